/* The header holds numbers and fixed words alone, so writing it needs no escaping and no library.
 */
#include "format/base/text.h"
#include "format/container/xml.h"
#include "format/container/xml_syntax.h"

#include <string.h>

enum { ITEMS_PER_LINE = 32 };

typedef struct xml_writer {
    xml_stream stream;
    buffer *text;
    int depth;
} xml_writer;

static bool write_if_due(xml_stream *self, const xml_element *element, bool is_due)
{
    (void)self;
    (void)element;
    return is_due;
}

static void write_tag(const xml_writer *writer, const xml_element *element, const void *record,
                      const char *ending)
{
    buffer_print(writer->text, "%*s<%s", writer->depth, "", element->name);
    for (const xml_field *field = element->fields; field->name != NULL; field++) {
        char value[FIELD_TEXT_SIZE];
        if (xml_field_print(field, record, value)) {
            buffer_print(writer->text, " %s=\"%s\"", field->name, value);
        }
    }
    buffer_print(writer->text, "%s", ending);
}

static void write_open(xml_stream *self, const xml_element *element, void *record)
{
    xml_writer *writer = (xml_writer *)self;
    write_tag(writer, element, record, ">\n");
    writer->depth++;
}

static void write_close(xml_stream *self, const xml_element *element)
{
    xml_writer *writer = (xml_writer *)self;
    writer->depth--;
    buffer_print(writer->text, "%*s</%s>\n", writer->depth, "", element->name);
}

static void write_items(const xml_field *item, const buffer *items, buffer *text)
{
    for (size_t i = 0; i < items->size / item->width; i++) {
        const bool starts_line = i % ITEMS_PER_LINE == 0;
        buffer_append(text, "\n", starts_line && i > 0);
        if (item->type == FIELD_HEX) {
            hex_write(items->bytes + i, 1, text);
        } else {
            char value[FIELD_TEXT_SIZE];
            (void)xml_field_print(item, items->bytes + i * item->width, value);
            buffer_append(text, " ", !starts_line);
            buffer_append(text, value, strlen(value));
        }
    }
}

static void write_leaf(xml_stream *self, const xml_element *element, void *record, buffer *items)
{
    const xml_writer *writer = (const xml_writer *)self;
    /* Only a list without attributes is shortened when it is empty. */
    const bool has_text = items != NULL && (items->size != 0 || element->fields->name != NULL);
    write_tag(writer, element, record, has_text ? ">" : "/>\n");
    if (has_text) {
        write_items(&element->item, items, writer->text);
        buffer_print(writer->text, "</%s>\n", element->name);
    }
    writer->text->failed |= items != NULL && items->failed;
}

void xml_write(const codec_header *header, buffer *text)
{
    xml_writer writer = {.stream = {.has = write_if_due,
                                    .open = write_open,
                                    .close = write_close,
                                    .leaf = write_leaf},
                         .text = text};
    codec_header copy;
    buffer_print(text, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    writer.stream.status = codec_header_copy(&copy, header, NULL);
    if (writer.stream.status == JSCC_OK) {
        xml_walk_header(&writer.stream, &copy);
        codec_header_release(&copy);
    }
    text->failed |= writer.stream.status != JSCC_OK;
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
