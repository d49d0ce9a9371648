/* Parsing the XML header with libxml2. Only elements, text and comments get through: no handler
 * exists that could declare an entity or open another resource. */
#include "format/base/error.h"
#include "format/container/xml.h"
#include "format/container/xml_draft.h"
#include "format/container/xml_session.h"

#include <string.h>

enum { MAX_XML_SIZE = 64 << 20, MAX_ATTRIBUTES = 16, FEED_SIZE = 1 << 16 };
/* How libxml2 lays out each attribute. */
enum { ATTRIBUTE_NAME, ATTRIBUTE_PREFIX, ATTRIBUTE_VALUE = 3, ATTRIBUTE_END, ATTRIBUTE_STRIDE };

typedef struct parse {
    xmlParserCtxt *parser;
    xml_draft draft;
    jscc_status status;
} parse;

static void settle(parse *work, jscc_status status)
{
    work->status = status;
    if (status != JSCC_OK) {
        xmlStopParser(work->parser);
    }
}

static void refuse(parse *work, const char *what)
{
    if (work->status == JSCC_OK) {
        settle(work, FORMAT_FAIL(work->draft.error, JSCC_ERROR_DAMAGED,
                                 "the XML header has %s, which is not allowed", what));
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
    xml_attribute attributes[MAX_ATTRIBUTES];
    bool has_namespace = prefix != NULL || space_count > 0;
    count = count < MAX_ATTRIBUTES ? count : MAX_ATTRIBUTES;
    for (int i = 0; i < count; i++, fields += ATTRIBUTE_STRIDE) {
        const size_t length = (size_t)(fields[ATTRIBUTE_END] - fields[ATTRIBUTE_VALUE]);
        attributes[i] = (xml_attribute){(const char *)fields[ATTRIBUTE_NAME], "(too long)"};
        if (length < FIELD_TEXT_SIZE) {
            memcpy(attributes[i].value, fields[ATTRIBUTE_VALUE], length);
            attributes[i].value[length] = '\0';
        }
        has_namespace |= fields[ATTRIBUTE_PREFIX] != NULL;
    }
    if (has_namespace) {
        refuse(work, "a namespace");
    } else if (work->status == JSCC_OK) {
        settle(work, xml_draft_open(&work->draft, (const char *)name, attributes, (size_t)count));
    }
}

static void on_close(void *user, const xmlChar *name, const xmlChar *prefix, const xmlChar *space)
{
    (void)name;
    (void)prefix;
    (void)space;
    parse *work = user;
    if (work->status == JSCC_OK) {
        settle(work, xml_draft_close(&work->draft));
    }
}

/* Stopping the parser here would free input that it goes on to use. */
static void on_text(void *user, const xmlChar *text, int size)
{
    parse *work = user;
    if (work->status == JSCC_OK) {
        work->status = xml_draft_text(&work->draft, (const char *)text, (size_t)size);
    }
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
        return FORMAT_FAIL_MEMORY(work->draft.error);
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
        return FORMAT_FAIL(work->draft.error, session->status, "%s", session->cause.message);
    }
    return is_sound ? JSCC_OK
                    : FORMAT_FAIL(work->draft.error, JSCC_ERROR_DAMAGED,
                                  "the XML header is not well formed");
}

jscc_status xml_read(const uint8_t *text, size_t size, const jscc_settings *settings,
                     jscc_file **file, jscc_error *error)
{
    *file = NULL;
    const char *fault = screen(text, size);
    if (fault != NULL) {
        return FORMAT_FAIL(error, JSCC_ERROR_DAMAGED, "the XML header %s", fault);
    }
    parse work = {0};
    xml_draft_init(&work.draft, settings, error);
    xml_session session;
    xml_session_begin(&session);
    jscc_status status = run_parser(&work, (const char *)text, size, &session);
    xml_session_end(&session);
    if (status == JSCC_OK) {
        status = xml_draft_finish(&work.draft, file);
    }
    xml_draft_release(&work.draft);
    return status;
}
