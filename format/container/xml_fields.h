/* A field of the header as the text of an XML attribute, or of an item in a list. */
#ifndef FORMAT_CONTAINER_XML_FIELDS_H
#define FORMAT_CONTAINER_XML_FIELDS_H

#include "codec/header/header.h"
#include "format/base/number.h"

typedef enum field_type {
    FIELD_UNSIGNED,
    FIELD_SIGNED,
    FIELD_WORD,
    FIELD_CHANNEL,
    FIELD_PSNR,
    FIELD_STEP, /* what a step code stands for; it is there for people, and is not read */
    FIELD_HEX   /* only in lists, whose bytes then need nothing between them */
} field_type;

typedef struct xml_field {
    const char *name;
    size_t offset, width; /* in the structure that the element stands for */
    field_type type;
    bool is_optional;         /* it is left out when it is zero */
    const char *const *words; /* of FIELD_WORD: by value, then NULL */
} xml_field;

enum { FIELD_TEXT_SIZE = NUMBER_SIZE };

/* False where the attribute is to be left out. */
bool xml_field_print(const xml_field *field, const void *record, char text[FIELD_TEXT_SIZE]);
bool xml_field_parse(const xml_field *field, const char *text, void *record);

#endif
