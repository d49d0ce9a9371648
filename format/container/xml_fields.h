/* The XML header's elements and attributes, and the fields that they stand for. The writer and the
 * reader both work from these tables. */
#ifndef FORMAT_CONTAINER_XML_FIELDS_H
#define FORMAT_CONTAINER_XML_FIELDS_H

#include "codec/header/header.h"
#include "format/base/number.h"

typedef enum xml_element {
    ELEMENT_ROOT,
    ELEMENT_PICTURE,
    ELEMENT_TRANSFORM,
    ELEMENT_OFFSETS,
    ELEMENT_ROTATION,
    ELEMENT_QUANTISER,
    ELEMENT_LINK,
    ELEMENT_MODEL,
    ELEMENT_ACTIVITY,
    ELEMENT_THUMBNAIL,
    ELEMENT_SEGMENT,
    ELEMENT_GROUP,
    ELEMENT_LAYERS,
    ELEMENT_LAYER,
    ELEMENT_CODEWORD,
    ELEMENT_ATTACHMENT,
    ELEMENT_RESIDUAL,
    ELEMENT_NONE
} xml_element;

typedef enum field_type {
    FIELD_UNSIGNED,
    FIELD_SIGNED,
    FIELD_WORD,
    FIELD_CHANNEL,
    FIELD_PSNR
} field_type;

typedef struct xml_field {
    const char *name;
    size_t offset, width; /* in the structure that the element stands for */
    field_type type;
    bool is_optional;         /* it is left out when it is zero */
    const char *const *words; /* of FIELD_WORD: by value, then NULL */
} xml_field;

typedef struct xml_rule {
    const char *name;
    xml_element parent;
    const xml_field *fields; /* ended by one without a name */
    bool is_required, may_repeat, has_text;
} xml_rule;

extern const xml_rule xml_rules[ELEMENT_NONE];

/* The version is looked at before all else. The step is there for people, and not in the tables. */
#define XML_VERSION_ATTRIBUTE "version"
#define XML_STEP_ATTRIBUTE "step"

enum { FIELD_TEXT_SIZE = NUMBER_SIZE };

/* False where the attribute is to be left out. */
bool xml_field_print(const xml_field *field, const void *record, char text[FIELD_TEXT_SIZE]);
bool xml_field_parse(const xml_field *field, const char *text, void *record);
/* A whole number within the range of int32_t or of uint32_t. */
bool xml_parse_integer(const char *text, int64_t *value);

#endif
