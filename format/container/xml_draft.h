/* A header as it grows from the XML parser's events. Each call gives JSCC_ERROR_DAMAGED for what
 * does not belong there; ranges are left to the codec's validator. */
#ifndef FORMAT_CONTAINER_XML_DRAFT_H
#define FORMAT_CONTAINER_XML_DRAFT_H

#include "format/container/xml_fields.h"
#include "format/file/file.h"

enum { XML_MAX_ATTRIBUTES = 16 };

typedef struct xml_attribute {
    const char *name;
    char value[FIELD_TEXT_SIZE];
} xml_attribute;

/* A value that is too long becomes one that no field accepts. */
xml_attribute xml_attribute_of(const char *name, const char *value, size_t length);

typedef struct xml_draft {
    const jscc_settings *settings;
    jscc_error *error;
    xml_element open; /* ELEMENT_NONE at the start */
    uint32_t seen;    /* a bit for each element */
    buffer text;      /* of the open element */
    codec_header header;
    buffer blocks, thumbnail, segments, groups, layers, codewords, attachment; /* its arrays */
} xml_draft;

void xml_draft_release(xml_draft *draft);

jscc_status xml_draft_open(xml_draft *draft, const char *name, const xml_attribute *attributes,
                           size_t count);
jscc_status xml_draft_text(xml_draft *draft, const char *text, size_t size);
jscc_status xml_draft_close(xml_draft *draft);
jscc_status xml_draft_finish(xml_draft *draft, jscc_file **file);

#endif
