/* The XML header, which spec/jscc.xsd describes. */
#ifndef FORMAT_CONTAINER_XML_H
#define FORMAT_CONTAINER_XML_H

#include "format/file/file.h"

/* The text of the schema, which the build takes from spec/jscc.xsd. */
extern const unsigned char xml_schema[];
extern const size_t xml_schema_size;

/* False in a build without libxml2, which takes the header from a coded one. */
extern const bool xml_has_parser;

void xml_write(const codec_header *header, buffer *text);
/* A file without receptions. JSCC_ERROR_DAMAGED for text that is not a valid header. */
jscc_status xml_read(const uint8_t *text, size_t size, const jscc_settings *settings,
                     jscc_file **file, jscc_error *error);

#endif
