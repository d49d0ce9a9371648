#include "radio/link/page.h"

#include "codec/base/memory.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* What is said of a frame lies within this many letters of it. */
enum {
    ENCODING_SAMPLE = 1 << 16,
    REACH = 400,
    FOREIGN_LETTER = 0x80,
    NO_BREAK_SPACE = 0xA0,
    LONGEST_COLOUR = 24,
    HEADING_REACH = 2048,
    LONGEST_ROW = 1 << 14
};

static const char column_separators[] = "|,;\t";

/* The length of the word for a station that the text starts with, or 0. */
static size_t station_word(const char *text)
{
    static const char *const words[] = {"observer", "station_name", "station", "receiver",
                                        "gateway"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strncasecmp(text, words[i], strlen(words[i])) == 0) {
            return strlen(words[i]);
        }
    }
    return 0;
}

static void read_heading(text_page *page)
{
    size_t column = 1;
    char separator = '\0';
    for (size_t at = 0; at < page->length && at < HEADING_REACH; at++) {
        const char *text = page->text + at;
        const size_t length = at == 0 || !isalnum((uint8_t)text[-1]) ? station_word(text) : 0;
        const char next = text[length + strspn(text + length, "\" ")];
        const bool is_separated = next != '\0' && strchr(column_separators, next) != NULL;
        if (length != 0 && (is_separated || (next == '\n' && separator != '\0'))) {
            page->station_column = column;
            page->separator[0] = (char)(is_separated ? next : separator);
            return;
        }
        if (*text == '\n') {
            column = 1;
            separator = '\0';
        } else if (strchr(column_separators, *text) != NULL) {
            column++;
            separator = *text;
        } else if (isdigit((uint8_t)*text) && column > 1) {
            /* A row of data, in which the word would be a name. */
            at += strcspn(text, "\n") - 1;
        }
    }
}

static bool is_among(uint32_t unit, const char *letters)
{
    return unit != 0 && unit < FOREIGN_LETTER && strchr(letters, (int)unit) != NULL;
}

static bool is_word_unit(uint32_t unit)
{
    return unit < FOREIGN_LETTER && isalnum((int)unit);
}

/* The length of the terminal's colour code that these units start with, or 0. */
static size_t colour_length(const uint32_t *units)
{
    size_t length = 2;
    if (units[0] != '\x1B' || units[1] != '[') {
        return 0;
    }
    while (length < LONGEST_COLOUR && is_among(units[length], "0123456789;")) {
        length++;
    }
    return units[length] == 'm' ? length + 1 : 0;
}

static size_t without_zeros(const uint32_t *units, size_t count)
{
    while (count != 0 && units[count - 1] == 0) {
        count--;
    }
    return count;
}

/* Takes out what nobody sees: colours, the zeros that fill a column, and how a space is spelled.
 * Each line or JSON object is padded, so that the next keeps its place. */
static void tidy(text_page *page)
{
    uint32_t *units = page->units;
    size_t kept = 0;
    for (size_t at = 0; at <= page->length; at++) {
        uint32_t unit = at < page->length ? units[at] : '\n';
        const uint32_t last = kept != 0 ? units[kept - 1] : '\n';
        const size_t colour = colour_length(units + at);
        if (colour != 0) {
            at += colour - 1;
            if (is_word_unit(last) && is_word_unit(units[at + 1])) {
                units[kept++] = ' ';
            }
            continue;
        }
        if (unit == NO_BREAK_SPACE && (page->width > 1 || last < FOREIGN_LETTER || last == 0xC2)) {
            kept -= page->width == 1 && last == 0xC2;
            unit = ' ';
        }
        if (last == 0 && is_among(unit, column_separators)) {
            kept = without_zeros(units, kept);
        }
        while (kept < at && is_among(unit, "\n\r}")) {
            units[kept++] = unit == '}' ? ' ' : unit;
        }
        units[kept++] = unit;
    }
}

/* Text that is mostly ASCII shows UTF-16 or UTF-32, and their byte order, by its zero bytes. */
bool page_open(const uint8_t *input, size_t input_size, text_page *page)
{
    const size_t size = input_size < ENCODING_SAMPLE ? input_size : ENCODING_SAMPLE;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < size; i++) {
        zeros[i % 2] += input[i] == 0;
    }
    const size_t eighths = 8 * (zeros[0] + zeros[1]) / (size + 1);
    /* A stretch of zeros in a damaged file favours neither. */
    const bool is_wide =
        eighths >= 2 && (zeros[0] > zeros[1] + size / 8 || zeros[1] > zeros[0] + size / 8);
    const size_t width = !is_wide ? 1 : (eighths >= 5 ? 4 : 2);
    const size_t length = input_size / width;
    *page = (text_page){.width = width,
                        .units = codec_alloc(length + 1, sizeof *page->units),
                        .text = codec_alloc(length + 1, 1),
                        .length = length};
    if (page->units == NULL || page->text == NULL) {
        return false;
    }
    for (size_t byte = 0; byte < width; byte++) {
        const uint8_t *bytes = input + (zeros[0] > zeros[1] ? byte : width - 1 - byte);
        for (size_t i = 0; i < length; i++) {
            page->units[i] = page->units[i] << 8 | bytes[i * width];
        }
    }
    tidy(page);
    for (size_t i = 0; i < length; i++) {
        const uint32_t unit = page->units[i];
        page->text[i] = (char)(unit == '\r' || unit == 0 ? '\n'
                               : unit > FOREIGN_LETTER   ? FOREIGN_LETTER
                                                         : unit);
    }
    read_heading(page);
    return true;
}

void page_release(text_page *page)
{
    free(page->units);
    free(page->text);
}

bool page_is_text(const text_page *page)
{
    size_t controls = 0;
    size_t foreign = 0;
    for (size_t i = 0; i < page->length; i++) {
        const uint32_t unit = page->units[i];
        controls += unit < '\t' || (unit > '\r' && unit < ' ');
        foreign += unit >= FOREIGN_LETTER;
    }
    return controls <= page->length / 50 && foreign <= page->length / 4;
}

static size_t utf8_length(uint8_t first)
{
    return first < 0x80   ? 1
           : first < 0xC2 ? 0
           : first < 0xE0 ? 2
           : first < 0xF0 ? 3
           : first < 0xF5 ? 4
                          : 0;
}

static bool is_utf8(const text_page *page, text_run run)
{
    size_t owed = 0;
    for (size_t at = run.start; at < run.end; at++) {
        const uint8_t byte = (uint8_t)page->units[at];
        if (owed != 0 ? (byte & 0xC0) != 0x80 : utf8_length(byte) == 0) {
            return false;
        }
        owed = (owed != 0 ? owed : utf8_length(byte)) - 1;
    }
    return owed == 0;
}

/* Where Windows-1252 differs from Latin-1. */
static uint32_t from_windows(uint32_t byte)
{
    static const uint16_t codes[32] = {
        0x20AC, '?',    0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, '?',    0x017D, '?',    '?',    0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, '?',    0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? codes[byte - 0x80] : byte;
}

/* A code unit, which JSON may spell with a backslash. */
static uint32_t take_unit(const text_page *page, text_run *run, bool has_escapes)
{
    const char *text = page->text + run->start;
    if (!has_escapes || text[0] != '\\' || run->start + 1 == run->end) {
        return page->units[run->start++];
    }
    uint32_t unit = 0;
    size_t length = 2;
    for (; text[1] == 'u' && length < 6 && run->start + length < run->end; length++) {
        unit = unit << 4 | (((uint32_t)text[length] & 15) + (text[length] > '9' ? 9 : 0));
    }
    run->start += length;
    return text[1] == 'u'                     ? unit & 0xFFFF
           : strchr("bfnrt", text[1]) != NULL ? ' '
                                              : (uint32_t)text[1] & 0x7F;
}

static uint32_t take_code(const text_page *page, text_run *run, bool is_utf8_text, bool has_escapes)
{
    const bool is_byte = page->width == 1 && page->text[run->start] != '\\';
    uint32_t code = take_unit(page, run, has_escapes);
    if (is_byte && is_utf8_text && code >= 0x80) {
        const size_t length = utf8_length((uint8_t)code);
        code &= 0x7FU >> length;
        for (size_t i = 1; i < length && run->start < run->end; i++) {
            code = code << 6 | (page->units[run->start++] & 0x3F);
        }
    } else if (is_byte) {
        code = from_windows(code);
    } else if (code >> 10 == 0xD800 >> 10 && run->start < run->end) {
        code = 0x10000 + ((code & 0x3FF) << 10 | (take_unit(page, run, has_escapes) & 0x3FF));
    }
    if (code < ' ' || code == NO_BREAK_SPACE) {
        return ' ';
    }
    return code > 0x10FFFF || code >> 11 == 0xD800 >> 11 ? '?' : code;
}

/* As UTF-8 without spaces around it, cut between two characters if need be. Bytes that are no UTF-8
 * are Windows-1252. */
static void copy_text(const text_page *page, text_run run, bool has_escapes, char *text,
                      size_t size)
{
    const bool is_utf8_text = page->width == 1 && is_utf8(page, run);
    memset(text, 0, size);
    size_t used = 0;
    while (run.start < run.end) {
        const uint32_t code = take_code(page, &run, is_utf8_text, has_escapes);
        const size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
        if (used + length >= size) {
            break;
        }
        if (code == 0xFEFF || (code == ' ' && used == 0)) {
            continue;
        }
        text[used++] = (char)(length == 1 ? code : 0xF00U >> length | code >> 6 * (length - 1));
        for (size_t i = length - 1; i-- > 0;) {
            text[used++] = (char)(0x80 | (code >> 6 * i & 0x3F));
        }
        /* CSV doubles a quote within quotes. */
        run.start += code == '"' && !has_escapes && page->text[run.start] == '"';
    }
    while (used != 0 && text[used - 1] == ' ') {
        text[--used] = '\0';
    }
}

/* In a pattern, 9 stands for any digit, _ for a space or a T, and / for a slash or a hyphen. */
static bool starts_like(const char *text, const char *pattern)
{
    for (; *pattern != '\0'; text++, pattern++) {
        const bool fits = *pattern == '9'   ? *text >= '0' && *text <= '9'
                          : *pattern == '_' ? *text == ' ' || *text == 'T'
                          : *pattern == '/' ? *text == '/' || *text == '-'
                                            : *text == *pattern;
        if (!fits) {
            return false;
        }
    }
    return true;
}

/* A time without a zone is UTC, as in SatNOGS. */
static bool find_time(const text_page *page, text_run run, frame_origin *origin)
{
    static const char pattern[] = "9999/99/99_99:99:99";
    for (const char *at = page->text + run.start; at < page->text + run.end; at++) {
        if (starts_like(at, pattern)) {
            origin->time = instant_parse(at);
            return true;
        }
    }
    return false;
}

/* Takes a column off `rest`, and gives it without the spaces and quotes around it. */
static text_run take_column(const text_page *page, text_run *rest, const char *separators)
{
    const char *text = page->text;
    text_run column = {rest->start, rest->start};
    for (bool is_quoted = false;
         column.end < rest->end && (is_quoted || strchr(separators, text[column.end]) == NULL);
         column.end++) {
        is_quoted ^= text[column.end] == '"';
    }
    rest->start = column.end + 1;
    while (column.start < column.end && text[column.start] == ' ') {
        column.start++;
    }
    while (column.start < column.end && text[column.end - 1] == ' ') {
        column.end--;
    }
    /* A line may end within the quotes. */
    if (column.start < column.end && text[column.start] == '"') {
        column.start++;
        column.end -= column.start < column.end && text[column.end - 1] == '"';
    }
    return column;
}

/* Neither a number nor a time, nor what programs write in place of one. */
static bool is_name(const char *text)
{
    static const char *const gaps[] = {"nan", "inf", "infinity", "n/a", "na", "null", "none"};
    const char *word = text + strspn(text, "+-");
    for (size_t i = 0; i < sizeof gaps / sizeof *gaps; i++) {
        if (strcasecmp(word, gaps[i]) == 0) {
            return false;
        }
    }
    const bool is_error_cell = text[0] == '#' && strpbrk(text, "!?/") != NULL;
    return !is_error_cell && text[strspn(text, "0123456789+-.,:/' TZEe")] != '\0';
}

/* The first column after the frame that is a name. */
static void find_station(const text_page *page, text_run rest, frame_origin *origin)
{
    while (rest.start < rest.end && strchr(column_separators, page->text[rest.start]) == NULL) {
        rest.start++;
    }
    const char separator[] = {page->text[rest.start++], '\0'};
    while (rest.start < rest.end) {
        char *station = origin->station;
        copy_text(page, take_column(page, &rest, separator), false, station,
                  sizeof origin->station);
        if (is_name(station)) {
            return;
        }
    }
    memset(origin->station, 0, sizeof origin->station);
}

/* The value of a member that names a station. */
static bool find_member(const text_page *page, text_run run, frame_origin *origin)
{
    const char *text = page->text;
    for (size_t at = run.start; at < run.end; at++) {
        const size_t length = text[at] == '"' ? station_word(text + at + 1) : 0;
        if (length == 0 || text[at + 1 + length] != '"') {
            continue;
        }
        const size_t quote = at + length + 2 + strspn(text + at + length + 2, " :");
        text_run value = {quote + 1, quote + 1};
        while (value.end < run.end && text[value.end] != '"') {
            value.end += text[value.end] == '\\' && value.end + 1 < run.end ? 2 : 1;
        }
        if (text[quote] == '"') {
            copy_text(page, value, true, origin->station, sizeof origin->station);
            return true;
        }
    }
    return false;
}

/* How far the object around `from` goes in this direction, within reach. */
static size_t object_edge(const text_page *page, size_t from, bool goes_back)
{
    int depth = 0;
    size_t at = from;
    for (size_t hop = 0; hop < REACH && depth >= 0 && at != (goes_back ? 0 : page->length); hop++) {
        const char letter = page->text[goes_back ? --at : at++];
        depth += (goes_back ? -1 : 1) * ((letter == '{') - (letter == '}'));
    }
    return at;
}

static bool is_member_value(const text_page *page, text_run data)
{
    size_t at = data.start;
    while (at > 0 && data.start - at < 8 && strchr(" \"[", page->text[at - 1]) != NULL) {
        at--;
    }
    return at >= 2 && page->text[at - 1] == ':' && page->text[at - 2] == '"';
}

frame_origin page_origin(const text_page *page, text_run line, text_run data)
{
    frame_origin origin = {0};
    const bool is_json = is_member_value(page, data);
    text_run before = {data.start - line.start > REACH ? data.start - REACH : line.start,
                       data.start};
    text_run after = {data.end, line.end - data.end > REACH ? data.end + REACH : line.end};
    if (is_json) {
        before.start = object_edge(page, data.start, true);
        after.end = object_edge(page, data.end, false);
    }
    if (!find_time(page, before, &origin)) {
        (void)find_time(page, after, &origin);
    }
    if (!is_json && page->station_column != 0 && line.end - line.start < LONGEST_ROW &&
        data.end - data.start > (line.end - line.start) / 16) {
        text_run column = {0, 0};
        for (size_t i = 0; i < page->station_column; i++) {
            column = line.start < line.end ? take_column(page, &line, page->separator)
                                           : (text_run){0, 0};
        }
        copy_text(page, column, false, origin.station, sizeof origin.station);
    } else if (!is_json) {
        find_station(page, after, &origin);
    } else if (!find_member(page, before, &origin)) {
        (void)find_member(page, after, &origin);
    }
    return origin;
}
