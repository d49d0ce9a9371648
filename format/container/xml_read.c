/* The text of an XML header to a file. */
#include "codec/base/error.h"
#include "format/container/xml.h"
#include "format/container/xml_parse.h"

enum { MAX_XML_SIZE = 64 << 20 };

/* Refuses what is never in a header and what would cost the parser more than linear time. */
static const char *screen(const uint8_t *text, size_t size)
{
    if (size > MAX_XML_SIZE) {
        return "is longer than 64 MiB";
    }
    size_t assignments = 0;
    for (size_t i = 0; i < size; i++) {
        if (text[i] == '\0' || text[i] > '~') {
            return "is not ASCII text";
        }
        assignments = text[i] == '<' ? 0 : assignments + (text[i] == '=');
        if (assignments > XML_MAX_ATTRIBUTES) {
            return "has an element with too many attributes";
        }
        if (text[i] == '&') {
            return "has an entity or a character reference, which is not allowed";
        }
        if (text[i] == '<' && size - i > 2 && text[i + 1] == '!' && text[i + 2] != '-') {
            return "has a document type or CDATA, which is not allowed";
        }
        if (text[i] == '<' && size - i > 1 && text[i + 1] == '?' && i > 0) {
            return "has a processing instruction, which is not allowed";
        }
    }
    return NULL;
}

jscc_status xml_read_with(xml_parser parser, const uint8_t *text, size_t size,
                          const jscc_settings *settings, jscc_file **file, jscc_error *error)
{
    *file = NULL;
    const char *fault = screen(text, size);
    if (fault != NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_DAMAGED, "the XML header %s", fault);
    }
    xml_draft draft;
    xml_draft_init(&draft, settings, error);
    jscc_status status = parser((const char *)text, size, &draft);
    if (status == JSCC_OK) {
        status = xml_draft_finish(&draft, file);
    }
    xml_draft_release(&draft);
    return status;
}

jscc_status xml_read(const uint8_t *text, size_t size, const jscc_settings *settings,
                     jscc_file **file, jscc_error *error)
{
#ifdef HAVE_XML
    return xml_read_with(xml_parse_by_libxml2, text, size, settings, file, error);
#else
    return xml_read_with(xml_parse_by_scanning, text, size, settings, file, error);
#endif
}
