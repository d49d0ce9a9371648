/* Reading and validating the XML header: all that calls libxml2. Only elements, text and comments
 * get through, since no handler exists that could declare an entity or open another resource. */
#include "format/container/xml.h"

#include "codec/base/error.h"

#ifdef HAVE_XML

#include "codec/base/system/threads.h"
#include "format/base/text.h"
#include "format/container/xml_syntax.h"

#include <libxml/globals.h>
#include <libxml/parser.h>
#include <libxml/xmlschemas.h>
#include <libxml/xmlschemastypes.h>
#include <string.h>

enum { MAX_XML_SIZE = 64 << 20, FEED_SIZE = 1 << 16, MAX_ATTRIBUTES = 16 };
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

#define SPACES " \t\r\n"

/* The parser's events, end to end. Each is one of these letters and a terminated string. */
enum { OPENING = '<', ATTRIBUTE = '@', VALUE = '=', TEXT = '"', CLOSING = '/', NAMESPACE = ':' };

static void add_event(buffer *events, char kind, const xmlChar *text, ptrdiff_t length)
{
    uint8_t *event = buffer_extend(events, (size_t)length + 2);
    if (event != NULL) {
        event[0] = (uint8_t)kind;
        memcpy(event + 1, text, (size_t)length);
    }
}

static void on_open(void *events, const xmlChar *name, const xmlChar *prefix, const xmlChar *space,
                    int space_count, const xmlChar **spaces, int count, int defaulted,
                    const xmlChar **fields)
{
    (void)space;
    (void)spaces;
    (void)defaulted;
    add_event(events, prefix != NULL || space_count > 0 ? NAMESPACE : OPENING, name,
              xmlStrlen(name));
    for (; count-- > 0; fields += ATTRIBUTE_STRIDE) {
        add_event(events, fields[ATTRIBUTE_PREFIX] != NULL ? NAMESPACE : ATTRIBUTE,
                  fields[ATTRIBUTE_NAME], xmlStrlen(fields[ATTRIBUTE_NAME]));
        add_event(events, VALUE, fields[ATTRIBUTE_VALUE],
                  fields[ATTRIBUTE_END] - fields[ATTRIBUTE_VALUE]);
    }
}

static void on_close(void *events, const xmlChar *name, const xmlChar *prefix, const xmlChar *space)
{
    (void)prefix;
    (void)space;
    add_event(events, CLOSING, name, 0);
}

static void on_text(void *events, const xmlChar *text, int size)
{
    add_event(events, TEXT, text, size);
}

/* Lists the events up to the first fault, which the session notes, and then an empty string. */
static void run_parser(const char *text, size_t size, xml_session *session, buffer *events)
{
    xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC,
                             .startElementNs = on_open,
                             .endElementNs = on_close,
                             .characters = on_text,
                             .ignorableWhitespace = on_text};
    xml_session_begin(session);
    xmlParserCtxt *parser = xmlCreatePushParserCtxt(&handler, events, NULL, 0, NULL);
    events->failed |= parser == NULL;
    (void)xmlCtxtUseOptions(parser, XML_PARSE_NONET | XML_PARSE_IGNORE_ENC);
    for (size_t done = 0; done < size && !events->failed && session->status == JSCC_OK;) {
        const size_t part = size - done < FEED_SIZE ? size - done : FEED_SIZE;
        (void)xmlParseChunk(parser, text + done, (int)part, done + part == size);
        done += part;
    }
    xmlFreeParserCtxt(parser);
    xml_session_end(session);
    (void)buffer_extend(events, 1);
}

typedef struct xml_reader {
    xml_stream stream;
    const char *next; /* event */
    buffer text;      /* of the last list */
} xml_reader;

static const char *after(const char *event)
{
    return event + strlen(event) + 1;
}

static bool is_event(const char *event, char kind, const char *text)
{
    return event[0] == kind && strcmp(event + 1, text) == 0;
}

/* Passes over white space, and says whether the reader is then at this event. */
static bool comes_next(xml_reader *reader, char kind, const char *text)
{
    while (*reader->next == TEXT && reader->next[1 + strspn(reader->next + 1, SPACES)] == '\0') {
        reader->next = after(reader->next);
    }
    return reader->stream.status == JSCC_OK && is_event(reader->next, kind, text);
}

static bool take_event(xml_reader *reader, char kind, const char *name)
{
    if (comes_next(reader, kind, kind == OPENING ? name : "")) {
        reader->next = after(reader->next);
    } else if (*reader->next == OPENING) {
        XML_REFUSE(&reader->stream, "has <%.40s> where it does not belong", reader->next + 1);
    } else if (*reader->next == TEXT) {
        XML_REFUSE(&reader->stream, "has text where it does not belong");
    } else if (*reader->next == NAMESPACE) {
        XML_REFUSE(&reader->stream, "has a namespace, which is not allowed");
    } else {
        XML_REFUSE(&reader->stream, "lacks <%s%s>", kind == CLOSING ? "/" : "", name);
    }
    return reader->stream.status == JSCC_OK;
}

static bool read_if_there(xml_stream *self, const xml_element *element, bool is_due)
{
    (void)is_due;
    return comes_next((xml_reader *)self, OPENING, element->name);
}

/* All the attributes are read despite a fault, so that a later version is known as such. */
static void read_open(xml_stream *self, const xml_element *element, void *record)
{
    xml_reader *reader = (xml_reader *)self;
    uint32_t given = 0; /* a bit for each field */
    const bool is_open = take_event(reader, OPENING, element->name);
    for (; is_open && *reader->next == ATTRIBUTE; reader->next = after(after(reader->next))) {
        const char *value = after(reader->next) + 1;
        const xml_field *field = element->fields;
        while (field->name != NULL && !is_event(reader->next, ATTRIBUTE, field->name)) {
            field++;
        }
        if (field->name == NULL) {
            XML_REFUSE(self, "has an unknown attribute in <%s>", element->name);
        } else if (!xml_field_parse(field, value, record)) {
            XML_REFUSE(self, "has a bad %s in <%s>: '%.40s'", field->name, element->name, value);
        }
        given |= 1U << (field - element->fields);
    }
    for (const xml_field *field = element->fields; field->name != NULL; field++, given >>= 1) {
        if (!field->is_optional && (given & 1) == 0) {
            XML_REFUSE(self, "lacks the %s of <%s>", field->name, element->name);
        }
    }
}

static void read_close(xml_stream *self, const xml_element *element)
{
    (void)take_event((xml_reader *)self, CLOSING, element->name);
}

static bool read_items(const xml_field *item, char *text, buffer *items)
{
    bool is_sound = true;
    char *rest;
    for (char *word = strtok_r(text, SPACES, &rest); word != NULL && is_sound;
         word = strtok_r(NULL, SPACES, &rest)) {
        if (item->type == FIELD_HEX) {
            is_sound = *hex_read(word, items) == '\0';
        } else {
            void *added = buffer_extend(items, item->width);
            is_sound = added != NULL && xml_field_parse(item, word, added);
        }
    }
    return is_sound;
}

static void read_leaf(xml_stream *self, const xml_element *element, void *record, buffer *items)
{
    xml_reader *reader = (xml_reader *)self;
    read_open(self, element, record);
    if (items != NULL && self->status == JSCC_OK) {
        buffer *text = &reader->text;
        text->size = items->size = 0;
        for (; *reader->next == TEXT; reader->next = after(reader->next)) {
            buffer_append(text, reader->next + 1, strlen(reader->next + 1));
        }
        if (buffer_extend(text, 1) != NULL &&
            !read_items(&element->item, (char *)text->bytes, items)) {
            XML_REFUSE(self, "has bad values in <%s>", element->name);
        }
        self->status = text->failed || items->failed ? JSCC_FAIL_MEMORY(self->error) : self->status;
    }
    read_close(self, element);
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
        if (assignments > MAX_ATTRIBUTES) {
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
    xml_session session;
    buffer events = {0};
    run_parser((const char *)text, size, &session, &events);
    xml_reader reader = {.stream = {.has = read_if_there,
                                    .open = read_open,
                                    .close = read_close,
                                    .leaf = read_leaf,
                                    .limits = &settings_or_defaults(settings)->runtime.limits,
                                    .error = error},
                         .next = events.failed ? "" : (const char *)events.bytes};
    codec_header header = {0};
    xml_walk_header(&reader.stream, &header);
    jscc_status status = reader.stream.status;
    if (events.failed) {
        status = JSCC_FAIL_MEMORY(error);
    } else if (header.version > CODEC_FORMAT_VERSION) {
        status = file_refuse_version(header.version, error);
    } else if (session.status != JSCC_OK && *reader.next == '\0') {
        status = JSCC_FAIL(error, session.status, "%s", session.cause.message);
    } else if (status == JSCC_OK) {
        status = file_from_header(&header, settings, file, error);
    }
    codec_header_release(&header);
    buffer_release(&reader.text);
    buffer_release(&events);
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
