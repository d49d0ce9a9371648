#include "imageio/source/provenance.h"

#include "format/base/scoped.h"
#include "format/base/text.h"
#include "imageio/source/metadata.h"

#include <string.h>

#define KEY_PREFIX "jscc:"
#define OUR_START "<rdf:Description rdf:about=\"\" xmlns:jscc=\"urn:jscc:provenance\">"
#define OUR_END "</rdf:Description>"
#define RDF_END "</rdf:RDF>"
#define EMPTY_XMP                                                                                  \
    "<x:xmpmeta xmlns:x=\"adobe:ns:meta/\"><rdf:RDF xmlns:rdf=\""                                  \
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#\">" RDF_END "</x:xmpmeta>"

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

/* Both of these put `facts`, which may be none, in the place of any earlier ones. */
static bool replace_in_text(jscc_picture *picture, const buffer *facts, jscc_error *error)
{
    buffer text = {.failed = facts->failed};
    const char *value = NULL;
    for (const char *key = NULL; (key = source_next_text(picture, key, &value)) != NULL;) {
        if (strncmp(key, KEY_PREFIX, strlen(KEY_PREFIX)) != 0) {
            source_add_text(&text, key, value);
        }
    }
    buffer_append(&text, facts->bytes, facts->size);
    source_remove_item(picture, ITEM_TEXT);
    return source_take_item(picture, ITEM_TEXT, &text, error);
}

static bool replace_in_xmp(jscc_picture *picture, const buffer *facts, jscc_error *error)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_XMP);
    const char *old = item != NULL ? (const char *)item->bytes : EMPTY_XMP;
    const char *start = strstr(old, OUR_START);
    const char *end = start != NULL ? strstr(start, OUR_END) : NULL;
    if (end != NULL) {
        end += strlen(OUR_END);
    } else if (facts->size > 0) {
        start = end = strstr(old, RDF_END);
    }
    /* There is nothing to change, or the picture's own packet has no place for them. */
    if (end == NULL) {
        return true;
    }
    SCOPED_BUFFER xmp = {.failed = facts->failed};
    buffer_append(&xmp, old, (size_t)(start - old));
    if (facts->size > 0) {
        buffer_print(&xmp, OUR_START "%s" OUR_END, (const char *)facts->bytes);
    }
    buffer_print(&xmp, "%s", end);
    source_remove_item(picture, ITEM_XMP);
    return (!xmp.failed && strcmp((const char *)xmp.bytes, EMPTY_XMP) == 0) ||
           source_take_item(picture, ITEM_XMP, &xmp, error);
}

bool provenance_remove(jscc_picture *picture, jscc_error *error)
{
    return replace_in_xmp(picture, &(buffer){0}, error);
}

bool provenance_add(const jscc_file *file, const jscc_report *report, const char *type,
                    jscc_picture *picture, jscc_error *error)
{
    const jscc_info *info = jscc_file_info(file);
    const bool has_history = info->capture_count > 0 || info->sender[0] != '\0';
    if ((report->complete && !has_history) || !word_is_among(type, "png tif tiff")) {
        return true;
    }
    SCOPED_BUFFER stations = {0};
    provenance_list_stations(file, &stations);
    if (stations.failed) {
        return SOURCE_REFUSE_MEMORY(error);
    }
    const char *const facts[][2] = {{KEY_PREFIX "sender", info->sender},
                                    {KEY_PREFIX "station", (const char *)stations.bytes},
                                    {KEY_PREFIX "time", jscc_file_first_heard(file, NULL)},
                                    {KEY_PREFIX "identity", info->identity},
                                    {KEY_PREFIX "complete", report->complete ? "true" : "false"}};
    SCOPED_BUFFER text = {0};
    SCOPED_BUFFER xmp = {0};
    for (size_t i = 0; i < sizeof facts / sizeof *facts; i++) {
        const char *key = facts[i][0];
        const char *value = facts[i][1];
        if (value[0] != '\0' && word_is_among(type, "png")) {
            source_add_text(&text, key, value);
        } else if (value[0] != '\0') {
            buffer_print(&xmp, "<%s>", key);
            text_escape(&xmp, value, &text_as_markup);
            buffer_print(&xmp, "</%s>", key);
        }
    }
    return replace_in_text(picture, &text, error) && replace_in_xmp(picture, &xmp, error);
}
