#include "imageio/source/provenance.h"

#include "format/base/text.h"
#include "imageio/source/metadata.h"

#include <string.h>

#define KEY_PREFIX "jscc:"
#define OUR_START "<rdf:Description rdf:about=\"\" xmlns:jscc=\"urn:jscc:provenance\">"
#define OUR_END "</rdf:Description>"
#define RDF_END "</rdf:RDF>"

enum { FACT_COUNT = 5 };

static const char *const keys[FACT_COUNT] = {"jscc:sender", "jscc:station", "jscc:time",
                                             "jscc:identity", "jscc:complete"};

void provenance_list_stations(const jscc_file *file, buffer *names)
{
    for (size_t i = 0; jscc_file_capture(file, i) != NULL; i++) {
        const char *name = jscc_file_capture(file, i)->station;
        size_t first = 0;
        while (strcmp(jscc_file_capture(file, first)->station, name) != 0) {
            first++;
        }
        if (first == i && name[0] != '\0') {
            buffer_print(names, "%s%s", names->size > 0 ? ", " : "", name);
        }
    }
    buffer_append(names, "", 1);
}

/* Both of these replace what an earlier decode has said. */

static bool add_as_text(const char *const *values, jscc_picture *picture, jscc_error *error)
{
    buffer text = {0};
    const char *value = NULL;
    for (const char *key = NULL; (key = source_next_text(picture, key, &value)) != NULL;) {
        if (strncmp(key, KEY_PREFIX, strlen(KEY_PREFIX)) != 0) {
            source_add_text(&text, key, value);
        }
    }
    for (size_t i = 0; i < FACT_COUNT; i++) {
        if (values[i][0] != '\0') {
            source_add_text(&text, keys[i], values[i]);
        }
    }
    return source_take_item(picture, ITEM_TEXT, &text, error);
}

static void append_element(buffer *xml, const char *name, const char *text)
{
    buffer_print(xml, "<%s>", name);
    for (size_t length; *text != '\0'; text += length != 0 ? length : 1) {
        uint32_t code;
        length = utf8_next(text, &code);
        if (length == 0 || code < ' ' || code == 0xFFFE || code == 0xFFFF) {
            buffer_print(xml, "?");
        } else if (strchr("&<>", *text) != NULL) {
            buffer_print(xml, "&#%d;", *text);
        } else {
            buffer_append(xml, text, length);
        }
    }
    buffer_print(xml, "</%s>", name);
}

/* A packet of the picture's own that has no place for them stays as it is. */
static bool add_as_xmp(const char *const *values, jscc_picture *picture, jscc_error *error)
{
    static const char empty[] =
        "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\"><rdf:RDF xmlns:rdf=\""
        "http://www.w3.org/1999/02/22-rdf-syntax-ns#\">" RDF_END "</x:xmpmeta>";
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_XMP);
    const char *old = item != NULL ? (const char *)item->bytes : empty;
    const char *end = strstr(old, RDF_END);
    if (end == NULL) {
        return true;
    }
    const char *ours = strstr(old, OUR_START);
    const char *our_end = ours != NULL ? strstr(ours, OUR_END) : NULL;
    buffer xmp = {0};
    buffer_append(&xmp, old, (size_t)((our_end != NULL ? ours : end) - old));
    buffer_print(&xmp, OUR_START);
    for (size_t i = 0; i < FACT_COUNT; i++) {
        if (values[i][0] != '\0') {
            append_element(&xmp, keys[i], values[i]);
        }
    }
    buffer_print(&xmp, "%s", our_end != NULL ? our_end : OUR_END);
    buffer_print(&xmp, "%s", our_end != NULL ? "" : end);
    return source_take_item(picture, ITEM_XMP, &xmp, error);
}

bool provenance_add(const jscc_file *file, const jscc_report *report, const char *type,
                    jscc_picture *picture, jscc_error *error)
{
    const jscc_info *info = jscc_file_info(file);
    const bool has_history = info->capture_count > 0 || info->sender[0] != '\0';
    if ((report->complete && !has_history) || !word_is_among(type, "png tif tiff")) {
        return true;
    }
    buffer stations = {0};
    provenance_list_stations(file, &stations);
    const char *const values[FACT_COUNT] = {info->sender, (const char *)stations.bytes,
                                            jscc_file_first_heard(file, NULL), info->identity,
                                            report->complete ? "true" : "false"};
    const bool is_added =
        (!stations.failed || SOURCE_REFUSE_MEMORY(error)) &&
        (word_is_among(type, "png") ? add_as_text : add_as_xmp)(values, picture, error);
    buffer_release(&stations);
    return is_added;
}
