/* Two parsers, either of which turns the text of an XML header into the calls of a draft. They are
 * given only text that has passed xml_read_with()'s screen. */
#ifndef FORMAT_CONTAINER_XML_PARSE_H
#define FORMAT_CONTAINER_XML_PARSE_H

#include "format/container/xml_draft.h"

typedef jscc_status (*xml_parser)(const char *text, size_t size, xml_draft *draft);

/* Only with HAVE_XML. */
jscc_status xml_parse_by_libxml2(const char *text, size_t size, xml_draft *draft);
jscc_status xml_parse_by_scanning(const char *text, size_t size, xml_draft *draft);

/* As xml_read(), which chooses the parser. */
jscc_status xml_read_with(xml_parser parser, const uint8_t *text, size_t size,
                          const jscc_settings *settings, jscc_file **file, jscc_error *error);

#endif
