/* Checking the XML header against the schema. */
#include "codec/base/error.h"
#include "format/container/xml.h"

#ifdef HAVE_XML

#include "codec/base/system/threads.h"
#include "format/container/xml_session.h"

#include <libxml/xmlschemas.h>
#include <libxml/xmlschemastypes.h>

/* libxml2 builds its table of types on first use, without a lock of its own. */
static void prepare_types(void)
{
    system_process_lock();
    (void)xmlSchemaInitTypes();
    system_process_unlock();
}

/* The text is our own, or has passed xml_read(). 0 if it is valid, as in libxml2. */
static int validate(const buffer *text)
{
    const int options = XML_PARSE_NONET | XML_PARSE_IGNORE_ENC | XML_PARSE_HUGE;
    prepare_types();
    xmlSchemaParserCtxt *parser =
        xmlSchemaNewMemParserCtxt((const char *)xml_schema, (int)xml_schema_size);
    xmlSchema *schema = parser != NULL ? xmlSchemaParse(parser) : NULL;
    xmlSchemaValidCtxt *validator = schema != NULL ? xmlSchemaNewValidCtxt(schema) : NULL;
    xmlDoc *document =
        xmlReadMemory((const char *)text->bytes, (int)text->size, NULL, NULL, options);
    const int result =
        validator != NULL && document != NULL ? xmlSchemaValidateDoc(validator, document) : -1;
    xmlFreeDoc(document);
    xmlSchemaFreeValidCtxt(validator);
    xmlSchemaFree(schema);
    xmlSchemaFreeParserCtxt(parser);
    return result;
}

static jscc_status check_text(const buffer *text, jscc_error *error)
{
    xml_session session;
    xml_session_begin(&session);
    const int result = validate(text);
    xml_session_end(&session);
    if (result == 0) {
        return JSCC_OK;
    }
    return session.status != JSCC_OK ? JSCC_FAIL(error, session.status, "%s", session.cause.message)
                                     : JSCC_FAIL_MEMORY(error);
}

#else

/* Without libxml2, what xml_read() asks of the elements, attributes and values is the whole check.
 */
static jscc_status check_text(const buffer *text, jscc_error *error)
{
    (void)text;
    (void)error;
    return JSCC_OK;
}

#endif

jscc_status jscc_file_validate_xml(const jscc_file *file, jscc_error *error)
{
    if (file->xml.size > 0) {
        return check_text(&file->xml, error);
    }
    if (file->was_read) {
        return JSCC_FAIL(error, JSCC_ERROR_DAMAGED, "the file has no usable XML header");
    }
    buffer text = {0};
    xml_write(&file->header, &text);
    const jscc_status status = text.failed ? JSCC_FAIL_MEMORY(error) : check_text(&text, error);
    buffer_release(&text);
    return status;
}
