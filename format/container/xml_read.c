/* Reading and validating the XML header: all that calls libxml2. Only elements, text and comments
 * get through, since no handler exists that could declare an entity or open another resource. */
#include "format/container/xml.h"

#include "codec/base/error.h"

#ifdef HAVE_XML

#include "codec/base/system/threads.h"
#include "format/container/xml_draft.h"

#include <libxml/globals.h>
#include <libxml/parser.h>
#include <libxml/xmlschemas.h>
#include <libxml/xmlschemastypes.h>
#include <string.h>

enum { MAX_XML_SIZE = 64 << 20, FEED_SIZE = 1 << 16 };
/* How libxml2 lays out each attribute. */
enum { ATTRIBUTE_NAME, ATTRIBUTE_PREFIX, ATTRIBUTE_VALUE = 3, ATTRIBUTE_END, ATTRIBUTE_STRIDE };

const bool xml_has_parser = true;

/* libxml2 keeps its error handlers and its last error in globals of each thread, which the rest of
 * the process uses too. A session borrows them, and puts them back. */
typedef struct xml_session {
    /* The first error that libxml2 raised, with JSCC_ERROR_DAMAGED or JSCC_ERROR_MEMORY. */
    jscc_status status;
    jscc_error cause;

    xmlStructuredErrorFunc structured_handler;
    xmlGenericErrorFunc generic_handler;
    void *structured_context, *generic_context;
    xmlError *last_error_home, last_error;
} xml_session;

#if LIBXML_VERSION >= 21200
typedef const xmlError raised_error;
#else
typedef xmlError raised_error;
#endif

static void keep_first_error(void *user, raised_error *raised)
{
    xml_session *session = user;
    if (session->status != JSCC_OK || raised->level < XML_ERR_ERROR) {
        return;
    }
    if (raised->code == XML_ERR_NO_MEMORY || raised->message == NULL) {
        session->status = JSCC_FAIL_MEMORY(&session->cause);
        return;
    }
    session->status =
        JSCC_FAIL(&session->cause, JSCC_ERROR_DAMAGED, "the XML header is wrong in line %d: %.*s",
                  raised->line, (int)strcspn(raised->message, "\n"), raised->message);
}

static void print_nothing(void *user, const char *format, ...)
{
    (void)user;
    (void)format;
}

static void xml_session_begin(xml_session *session)
{
    /* This may be repeated. Its opposite is never called: others may be using the library. */
    xmlInitParser();
    *session = (xml_session){.structured_handler = xmlStructuredError,
                             .structured_context = xmlStructuredErrorContext,
                             .generic_handler = xmlGenericError,
                             .generic_context = xmlGenericErrorContext,
                             .last_error_home = (xmlError *)xmlGetLastError()};
    if (session->last_error_home != NULL) {
        /* Moved, not copied, as the caller may still point at its strings. */
        session->last_error = *session->last_error_home;
        memset(session->last_error_home, 0, sizeof(xmlError));
    }
    xmlSetStructuredErrorFunc(session, keep_first_error);
    xmlSetGenericErrorFunc(NULL, print_nothing);
}

static void xml_session_end(xml_session *session)
{
    xmlResetLastError();
    if (session->last_error_home != NULL) {
        *session->last_error_home = session->last_error;
    }
    xmlSetStructuredErrorFunc(session->structured_context, session->structured_handler);
    xmlSetGenericErrorFunc(session->generic_context, session->generic_handler);
}

typedef struct parse {
    xmlParserCtxt *parser;
    xml_draft *draft;
    jscc_status status;
} parse;

static void settle(parse *work, jscc_status status)
{
    work->status = status;
    if (status != JSCC_OK) {
        xmlStopParser(work->parser);
    }
}

static void on_open(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *space,
                    int space_count, const xmlChar **spaces, int count, int defaulted,
                    const xmlChar **fields)
{
    (void)space;
    (void)spaces;
    (void)defaulted;
    parse *work = user;
    xml_attribute attributes[XML_MAX_ATTRIBUTES];
    bool has_namespace = prefix != NULL || space_count > 0;
    count = count < XML_MAX_ATTRIBUTES ? count : XML_MAX_ATTRIBUTES;
    for (int i = 0; i < count; i++, fields += ATTRIBUTE_STRIDE) {
        const size_t length = (size_t)(fields[ATTRIBUTE_END] - fields[ATTRIBUTE_VALUE]);
        attributes[i] = xml_attribute_of((const char *)fields[ATTRIBUTE_NAME],
                                         (const char *)fields[ATTRIBUTE_VALUE], length);
        has_namespace |= fields[ATTRIBUTE_PREFIX] != NULL;
    }
    if (work->status == JSCC_OK) {
        settle(work,
               has_namespace
                   ? JSCC_FAIL(work->draft->error, JSCC_ERROR_DAMAGED,
                               "the XML header has a namespace, which is not allowed")
                   : xml_draft_open(work->draft, (const char *)name, attributes, (size_t)count));
    }
}

static void on_close(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *space)
{
    (void)name;
    (void)prefix;
    (void)space;
    parse *work = user;
    if (work->status == JSCC_OK) {
        settle(work, xml_draft_close(work->draft));
    }
}

/* Stopping the parser here would free input that it goes on to use. */
static void on_text(void *user, const xmlChar *text, int size)
{
    parse *work = user;
    if (work->status == JSCC_OK) {
        work->status = xml_draft_text(work->draft, (const char *)text, (size_t)size);
    }
}

static jscc_status run_parser(parse *work, const char *text, size_t size,
                              const xml_session *session)
{
    xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC,
                             .startElementNs = on_open,
                             .endElementNs = on_close,
                             .characters = on_text,
                             .ignorableWhitespace = on_text};
    work->parser = xmlCreatePushParserCtxt(&handler, work, NULL, 0, NULL);
    if (work->parser == NULL) {
        return JSCC_FAIL_MEMORY(work->draft->error);
    }
    (void)xmlCtxtUseOptions(work->parser, XML_PARSE_NONET | XML_PARSE_IGNORE_ENC);
    bool is_sound = true;
    for (size_t done = 0; done < size && is_sound && work->status == JSCC_OK;) {
        const size_t part = size - done < FEED_SIZE ? size - done : FEED_SIZE;
        is_sound = xmlParseChunk(work->parser, text + done, (int)part, done + part == size) == 0;
        done += part;
    }
    xmlFreeParserCtxt(work->parser);
    if (work->status != JSCC_OK) {
        return work->status;
    }
    if (session->status != JSCC_OK) {
        return JSCC_FAIL(work->draft->error, session->status, "%s", session->cause.message);
    }
    return is_sound ? JSCC_OK
                    : JSCC_FAIL(work->draft->error, JSCC_ERROR_DAMAGED,
                                "the XML header is not well formed");
}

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

jscc_status xml_read(const uint8_t *text, size_t size, const jscc_settings *settings,
                     jscc_file **file, jscc_error *error)
{
    *file = NULL;
    const char *fault = screen(text, size);
    if (fault != NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_DAMAGED, "the XML header %s", fault);
    }
    xml_draft draft = {.settings = settings, .error = error, .open = ELEMENT_NONE};
    xml_session session;
    xml_session_begin(&session);
    jscc_status status = run_parser(&(parse){.draft = &draft}, (const char *)text, size, &session);
    xml_session_end(&session);
    if (status == JSCC_OK) {
        status = xml_draft_finish(&draft, file);
    }
    xml_draft_release(&draft);
    return status;
}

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

const bool xml_has_parser = false;

jscc_status xml_read(const uint8_t *text, size_t size, const jscc_settings *settings,
                     jscc_file **file, jscc_error *error)
{
    (void)text;
    (void)size;
    (void)settings;
    *file = NULL;
    return JSCC_FAIL(error, JSCC_ERROR_DAMAGED, "this build has no libxml2 to read the XML header");
}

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
