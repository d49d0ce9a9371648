/* The header holds numbers and fixed words alone, so writing it needs no escaping and no library.
 */
#include "codec/base/error.h"
#include "format/base/text.h"
#include "format/container/xml.h"
#include "format/container/xml_fields.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { ITEMS_PER_LINE = 32 };

static void put(buffer *text, const char *words)
{
    buffer_append(text, words, strlen(words));
}

static void indent(buffer *text, xml_element element)
{
    for (; xml_rules[element].parent != ELEMENT_NONE; element = xml_rules[element].parent) {
        put(text, " ");
    }
}

/* `ending` closes the tag. */
static void open_tag(buffer *text, xml_element element, const void *record, const char *ending)
{
    char value[FIELD_TEXT_SIZE];
    indent(text, element);
    buffer_print(text, "<%s", xml_rules[element].name);
    if (element == ELEMENT_QUANTISER) {
        number_print_millionths(llround(codec_step(record) * NUMBER_MILLION), value);
        buffer_print(text, " %s=\"%s\"", XML_STEP_ATTRIBUTE, value);
    }
    for (const xml_field *field = xml_rules[element].fields; field->name != NULL; field++) {
        if (xml_field_print(field, record, value)) {
            buffer_print(text, " %s=\"%s\"", field->name, value);
        }
    }
    put(text, ending);
}

static void close_tag(buffer *text, xml_element element)
{
    if (!xml_rules[element].has_text) {
        indent(text, element);
    }
    buffer_print(text, "</%s>\n", xml_rules[element].name);
}

static void put_item(buffer *text, size_t index, int64_t value)
{
    char item[NUMBER_SIZE];
    (void)snprintf(item, sizeof item, "%" PRId64, value);
    put(text, index == 0 ? "" : index % ITEMS_PER_LINE == 0 ? "\n" : " ");
    put(text, item);
}

static void write_bytes(buffer *text, xml_element element, const codec_header *header,
                        const uint8_t *bytes, size_t size)
{
    open_tag(text, element, header, ">");
    for (size_t i = 0; i < size; i++) {
        put(text, i > 0 && i % ITEMS_PER_LINE == 0 ? "\n" : "");
        hex_write(&bytes[i], 1, text);
    }
    close_tag(text, element);
}

static void write_transform(buffer *text, const codec_header *header)
{
    open_tag(text, ELEMENT_TRANSFORM, header, ">\n");
    open_tag(text, ELEMENT_OFFSETS, header, ">");
    for (uint32_t i = 0; i < header->format.components; i++) {
        put_item(text, i, header->offsets[i]);
    }
    close_tag(text, ELEMENT_OFFSETS);
    if (header_mixes_colour(header)) {
        open_tag(text, ELEMENT_ROTATION, header, ">");
        for (size_t i = 0; i < 4; i++) {
            put_item(text, i, header->rotation[i]);
        }
        close_tag(text, ELEMENT_ROTATION);
    }
    close_tag(text, ELEMENT_TRANSFORM);
}

static void write_segment(buffer *text, const codec_header *header, const codec_segment *segment)
{
    const size_t contexts = segment->plane == 0 ? CODEC_SIGN_CONTEXTS : CODEC_MAGNITUDE_CONTEXTS;
    open_tag(text, ELEMENT_SEGMENT, segment, ">\n");
    for (uint32_t i = 0; i < segment->group_count; i++) {
        const codec_stripe_group *group = &header->groups[segment->first_group + i];
        open_tag(text, ELEMENT_GROUP, group, group->active ? ">" : "/>\n");
        if (group->active) {
            for (size_t context = 0; context < contexts; context++) {
                put_item(text, context, group->levels[context]);
            }
            close_tag(text, ELEMENT_GROUP);
        }
    }
    close_tag(text, ELEMENT_SEGMENT);
}

static void write_model(buffer *text, const codec_header *header)
{
    open_tag(text, ELEMENT_MODEL, header, ">\n");
    if (header->block_count > 0 || header->block_log2 > 0) {
        open_tag(text, ELEMENT_ACTIVITY, header, ">");
        for (uint32_t i = 0; i < header->block_count; i++) {
            put_item(text, i, header->block_planes[i]);
        }
        close_tag(text, ELEMENT_ACTIVITY);
    }
    if (header->thumbnail_planes > 0 || header->thumbnail_size > 0) {
        write_bytes(text, ELEMENT_THUMBNAIL, header, header->thumbnail, header->thumbnail_size);
    }
    for (uint32_t i = 0; i < header->segment_count; i++) {
        write_segment(text, header, &header->segments[i]);
    }
    close_tag(text, ELEMENT_MODEL);
}

static void write_layers(buffer *text, const codec_header *header)
{
    open_tag(text, ELEMENT_LAYERS, header, ">\n");
    for (uint32_t i = 0; i < header->layer_count; i++) {
        const codec_layer *layer = &header->layers[i];
        open_tag(text, ELEMENT_LAYER, layer, ">\n");
        for (uint32_t word = 0; word < layer->codeword_count; word++) {
            open_tag(text, ELEMENT_CODEWORD, &header->codewords[layer->first_codeword + word],
                     "/>\n");
        }
        close_tag(text, ELEMENT_LAYER);
    }
    close_tag(text, ELEMENT_LAYERS);
}

void xml_write(const codec_header *header, buffer *text)
{
    put(text, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    open_tag(text, ELEMENT_ROOT, header, ">\n");
    open_tag(text, ELEMENT_PICTURE, header, "/>\n");
    write_transform(text, header);
    open_tag(text, ELEMENT_QUANTISER, header, "/>\n");
    open_tag(text, ELEMENT_LINK, header, "/>\n");
    write_model(text, header);
    write_layers(text, header);
    if (header->attachment_size > 0) {
        write_bytes(text, ELEMENT_ATTACHMENT, header, header->attachment, header->attachment_size);
    }
    if (header_has_residual(header)) {
        open_tag(text, ELEMENT_RESIDUAL, header, ">");
        for (uint32_t i = 0; i < header_residual_classes(header); i++) {
            put_item(text, i, header->residual.variances[i]);
        }
        close_tag(text, ELEMENT_RESIDUAL);
    }
    close_tag(text, ELEMENT_ROOT);
}

jscc_status jscc_file_xml(const jscc_file *file, char **xml, jscc_error *error)
{
    buffer text = {0};
    xml_write(&file->header, &text);
    if (buffer_extend(&text, 1) == NULL) {
        buffer_release(&text);
    }
    *xml = (char *)text.bytes;
    return *xml != NULL ? JSCC_OK : JSCC_FAIL_MEMORY(error);
}
