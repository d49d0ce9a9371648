/* The parser of builds without libxml2. Elements, attributes, text and comments are all of XML that
 * the format allows in a header, so they are all that it knows. */
#include "codec/base/error.h"
#include "format/container/xml_parse.h"

#include <string.h>

#define SPACES " \t\r\n"
#define NAME_LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.:"

enum { NAME_SIZE = 48 };

typedef struct scanner {
    const char *start, *at, *end;
    xml_draft *draft;
} scanner;

typedef struct attribute_list {
    xml_attribute items[XML_MAX_ATTRIBUTES];
    char names[XML_MAX_ATTRIBUTES][NAME_SIZE];
    size_t count;
} attribute_list;

static jscc_status refuse(const scanner *scan, const char *fault)
{
    size_t line = 1;
    for (const char *letter = scan->start; letter < scan->at; letter++) {
        line += *letter == '\n';
    }
    return JSCC_FAIL(scan->draft->error, JSCC_ERROR_DAMAGED,
                     "the XML header is wrong in line %zu: %s", line, fault);
}

static bool take(scanner *scan, const char *words)
{
    const size_t length = strlen(words);
    const bool is_next =
        (size_t)(scan->end - scan->at) >= length && memcmp(scan->at, words, length) == 0;
    scan->at += is_next ? length : 0;
    return is_next;
}

/* Passes the letters that are in the set, or those that are not, and counts them. */
static size_t take_run(scanner *scan, const char *set, bool are_in_set)
{
    const char *first = scan->at;
    while (scan->at < scan->end && (strchr(set, *scan->at) != NULL) == are_in_set) {
        scan->at++;
    }
    return (size_t)(scan->at - first);
}

static bool take_spaces(scanner *scan)
{
    return take_run(scan, SPACES, true) > 0;
}

/* A longer name is cut, and is then still none of the header's. */
static bool take_name(scanner *scan, char name[NAME_SIZE])
{
    const char *first = scan->at;
    const size_t length = take_run(scan, NAME_LETTERS, true);
    const size_t kept = length < NAME_SIZE ? length : NAME_SIZE - 1;
    memcpy(name, first, kept);
    name[kept] = '\0';
    return length > 0;
}

static bool take_value(scanner *scan, const char *name, xml_attribute *attribute)
{
    (void)take_spaces(scan);
    const bool has_sign = take(scan, "=");
    (void)take_spaces(scan);
    const char *stops = take(scan, "\"") ? "<\"" : take(scan, "'") ? "<'" : NULL;
    if (!has_sign || stops == NULL) {
        return false;
    }
    const char *first = scan->at;
    *attribute = xml_attribute_of(name, first, take_run(scan, stops, false));
    return take(scan, stops + 1);
}

static bool take_attributes(scanner *scan, attribute_list *list)
{
    for (list->count = 0; take_spaces(scan) && list->count < XML_MAX_ATTRIBUTES; list->count++) {
        char *name = list->names[list->count];
        if (!take_name(scan, name)) {
            break;
        }
        if (!take_value(scan, name, &list->items[list->count])) {
            return false;
        }
    }
    return true;
}

static jscc_status read_declaration(scanner *scan)
{
    attribute_list list;
    const bool is_sound = take_attributes(scan, &list) && list.count > 0 &&
                          strcmp(list.items[0].name, "version") == 0 && take(scan, "?>");
    return is_sound ? JSCC_OK : refuse(scan, "the declaration is malformed");
}

static jscc_status read_comment(scanner *scan)
{
    while (scan->at < scan->end && !take(scan, "--")) {
        scan->at++;
    }
    return take(scan, ">") ? JSCC_OK : refuse(scan, "a comment does not end");
}

static jscc_status read_start_tag(scanner *scan)
{
    char name[NAME_SIZE];
    attribute_list list;
    if (!take_name(scan, name) || !take_attributes(scan, &list)) {
        return refuse(scan, "a tag is malformed");
    }
    const bool is_empty = take(scan, "/");
    if (!take(scan, ">")) {
        return refuse(scan, "a tag does not end");
    }
    bool has_namespace = strchr(name, ':') != NULL;
    for (size_t i = 0; i < list.count; i++) {
        has_namespace |= strchr(list.names[i], ':') != NULL || strcmp(list.names[i], "xmlns") == 0;
    }
    if (has_namespace) {
        return xml_draft_refuse_namespace(scan->draft);
    }
    const jscc_status status = xml_draft_open(scan->draft, name, list.items, list.count);
    return status == JSCC_OK && is_empty ? xml_draft_close(scan->draft) : status;
}

static jscc_status read_end_tag(scanner *scan)
{
    const xml_element open = scan->draft->open;
    char name[NAME_SIZE];
    if (!take_name(scan, name) || open == ELEMENT_NONE || strcmp(name, xml_rules[open].name) != 0) {
        return refuse(scan, "an end tag does not match the open element");
    }
    (void)take_spaces(scan);
    return take(scan, ">") ? xml_draft_close(scan->draft) : refuse(scan, "a tag does not end");
}

static jscc_status read_next(scanner *scan)
{
    if (take(scan, "<!--")) {
        return read_comment(scan);
    }
    if (take(scan, "</")) {
        return read_end_tag(scan);
    }
    if (take(scan, "<")) {
        return read_start_tag(scan);
    }
    const char *first = scan->at;
    return xml_draft_text(scan->draft, first, take_run(scan, "<", false));
}

jscc_status xml_parse_by_scanning(const char *text, size_t size, xml_draft *draft)
{
    scanner scan = {text, text, text + size, draft};
    for (; scan.at < scan.end; scan.at++) {
        if (*scan.at < ' ' && strchr(SPACES, *scan.at) == NULL) {
            return refuse(&scan, "there is a control character");
        }
    }
    scan.at = text;
    jscc_status status = take(&scan, "<?xml") ? read_declaration(&scan) : JSCC_OK;
    while (status == JSCC_OK && scan.at < scan.end) {
        status = read_next(&scan);
    }
    return status == JSCC_OK && draft->open != ELEMENT_NONE
               ? refuse(&scan, "it ends inside an element")
               : status;
}
