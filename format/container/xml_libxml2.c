/* Parsing the XML header with libxml2. Only elements, text and comments get through: no handler
 * exists that could declare an entity or open another resource. */
#include "format/container/xml_parse.h"

#ifdef HAVE_XML

#include "codec/base/error.h"
#include "format/container/xml_session.h"

enum { FEED_SIZE = 1 << 16 };
/* How libxml2 lays out each attribute. */
enum { ATTRIBUTE_NAME, ATTRIBUTE_PREFIX, ATTRIBUTE_VALUE = 3, ATTRIBUTE_END, ATTRIBUTE_STRIDE };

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
        settle(work, has_namespace ? xml_draft_refuse_namespace(work->draft)
                                   : xml_draft_open(work->draft, (const char *)name, attributes,
                                                    (size_t)count));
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

jscc_status xml_parse_by_libxml2(const char *text, size_t size, xml_draft *draft)
{
    parse work = {.draft = draft};
    xml_session session;
    xml_session_begin(&session);
    const jscc_status status = run_parser(&work, text, size, &session);
    xml_session_end(&session);
    return status;
}

#endif
