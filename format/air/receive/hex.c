/* Frames as text, one on each line: bare, or among the columns of an export. */
#include "format/air/receive/frames.h"

#include "codec/base/memory.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { SHORTEST_RUN = 4 * AIR_PACKET_FRAMING, ENCODING_SAMPLE = 1 << 16 };

static const char byte_order_mark[] = "\xEF\xBB\xBF";
static const char column_separators[] = "|,;\t";

/* Of a line. */
typedef struct text_run {
    size_t start, end;
} text_run;

static int digit_value(char letter)
{
    if (letter >= '0' && letter <= '9') {
        return letter - '0';
    }
    const int lower = letter | 0x20;
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (digit_value(text[count]) >= 0) {
        count++;
    }
    return count;
}

/* The length of "c0 00 ...", "c0:00:..." or "0xc0, 0x00, ...". */
static size_t count_spaced_pairs(const char *text)
{
    size_t end = 0;
    for (size_t at = 0;;) {
        at += text[at] == '0' && (text[at + 1] | 0x20) == 'x' ? 2 : 0;
        if (count_digits(text + at) != 2) {
            return end;
        }
        end = at + 2;
        at = end + strspn(text + end, " :,");
    }
}

static text_run longest_run(const char *line, size_t length, size_t (*measure)(const char *))
{
    text_run best = {0, 0};
    for (size_t at = 0; at + SHORTEST_RUN <= length; at++) {
        const size_t count = digit_value(line[at]) >= 0 ? measure(line + at) : 0;
        if (count >= SHORTEST_RUN && count > best.end - best.start) {
            best = (text_run){at, at + count};
        }
        at += count != 0 ? count : count_digits(line + at);
    }
    return best;
}

/* In a pattern, 9 stands for any digit, _ for a space or a T, and / for a slash or a hyphen. */
static bool starts_like(const char *text, const char *pattern)
{
    for (; *pattern != '\0'; text++, pattern++) {
        const char *allowed = *pattern == '9' ? "0123456789" : *pattern == '_' ? " T" : "/-";
        const bool fits = strchr("9_/", *pattern) != NULL
                              ? *text != '\0' && strchr(allowed, *text) != NULL
                              : *text == *pattern;
        if (!fits) {
            return false;
        }
    }
    return true;
}

/* A time without a zone is UTC, as in SatNOGS. */
static void find_time(const char *line, frame_origin *origin)
{
    static const char pattern[] = "9999/99/99_99:99:99";
    for (const char *at = line; *at != '\0'; at++) {
        if (starts_like(at, pattern)) {
            const char *zone = at + strlen(pattern);
            zone += *zone == '.' ? 1 + strspn(zone + 1, "0123456789") : 0;
            const bool has_zone = starts_like(zone, "+99:99") || starts_like(zone, "-99:99");
            (void)snprintf(origin->time, sizeof origin->time, "%.4s-%.2s-%.2sT%.8s%.6s", at, at + 5,
                           at + 8, at + 11, has_zone ? zone : "Z");
            return;
        }
    }
}

/* The column that starts at `text`, without spaces and quotes. Returns where it ends. */
static const char *read_column(const char *text, char *column, size_t size)
{
    text += strspn(text, " \"");
    const size_t width = strcspn(text, column_separators);
    size_t length = width;
    while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '"')) {
        length--;
    }
    if (length >= size) {
        /* It is cut between two UTF-8 characters. */
        for (length = size - 1; length > 0 && (text[length] & 0xC0) == 0x80;) {
            length--;
        }
    }
    (void)snprintf(column, size, "%.*s", (int)length, text);
    return text + width;
}

/* A date in any other form is ambiguous, and is kept as it is written. */
static void find_written_time(const char *line, size_t frame_start, frame_origin *origin)
{
    char column[sizeof origin->time];
    const char *end = read_column(line, column, sizeof column);
    const char *colon = strchr(column, ':');
    if (end < line + frame_start && colon != NULL && starts_like(colon, ":99")) {
        memcpy(origin->time, column, sizeof column);
    }
}

/* The first column after the frame that is a name, and neither a number nor a time. */
static void find_station(const char *rest, frame_origin *origin)
{
    static const char numeric[] = "0123456789+-.:/' TZEe\xC2\xA0";
    char *station = origin->station;
    for (rest += strcspn(rest, column_separators); *rest != '\0';) {
        rest = read_column(rest + 1, station, sizeof origin->station);
        if (station[strspn(station, numeric)] != '\0') {
            return;
        }
    }
    station[0] = '\0';
}

/* Spares the closer look at most lines of a binary file. */
static bool has_many_digits(const char *line, size_t length)
{
    size_t digits = 0;
    for (size_t i = 0; i < length; i++) {
        digits += (size_t)((uint8_t)(line[i] - '0') < 10) + ((uint8_t)((line[i] | 0x20) - 'a') < 6);
    }
    return digits >= SHORTEST_RUN && digits > length / 7;
}

static void read_line(const char *line, size_t length, size_t address, frame_list *list)
{
    if (!has_many_digits(line, length)) {
        return;
    }
    text_run run = longest_run(line, length, count_digits);
    if (run.end == 0) {
        run = longest_run(line, length, count_spaced_pairs);
    }
    if (run.end == 0) {
        return;
    }
    frame added = {.start = list->bytes.size, .address = address};
    for (size_t at = run.start; at + 1 < run.end; at++) {
        const int high = digit_value(line[at]);
        const int low = digit_value(line[at + 1]);
        if (high >= 0 && low >= 0) {
            buffer_append_number(&list->bytes, (uint64_t)(high << 4 | low), 1);
            at++;
        }
    }
    find_written_time(line, run.start, &added.origin);
    find_time(line, &added.origin);
    find_station(line + run.end, &added.origin);
    frames_close(list, &added);
}

/* Text that is mostly ASCII shows UTF-16 or UTF-32, and their byte order, by its zero bytes. */
typedef struct text_encoding {
    size_t width;
    bool is_big_endian;
} text_encoding;

static text_encoding find_encoding(const air_window *window)
{
    const size_t size = window->size < ENCODING_SAMPLE ? window->size : ENCODING_SAMPLE;
    size_t zeros[2] = {0, 0};
    for (size_t i = 0; i < size; i++) {
        zeros[i % 2] += window->bytes[i] == 0;
    }
    const size_t eighths = 8 * (zeros[0] + zeros[1]) / (size + 1);
    /* A stretch of zeros in a damaged file favours neither. */
    const bool is_wide =
        eighths >= 2 && (zeros[0] > zeros[1] + size / 8 || zeros[1] > zeros[0] + size / 8);
    return (text_encoding){!is_wide ? 1 : eighths >= 5 ? 4 : 2, zeros[0] > zeros[1]};
}

static uint32_t read_unit(const uint8_t *bytes, text_encoding encoding)
{
    uint32_t unit = 0;
    for (size_t i = 0; i < encoding.width; i++) {
        unit = unit << 8 | bytes[encoding.is_big_endian ? i : encoding.width - 1 - i];
    }
    return unit;
}

/* Returns its length. What lies outside the basic plane becomes a question mark. */
static size_t write_utf8(uint32_t code, char *text)
{
    if (code < 0x80 || code > 0xFFFF || (code >= 0xD800 && code < 0xE000)) {
        text[0] = (char)(code < 0x80 ? code : '?');
        return 1;
    }
    const size_t length = code < 0x800 ? 2 : 3;
    text[0] = (char)(length == 2 ? 0xC0 | code >> 6 : 0xE0 | code >> 12);
    for (size_t i = 1; i < length; i++) {
        text[i] = (char)(0x80 | (code >> 6 * (length - 1 - i) & 0x3F));
    }
    return length;
}

void frames_read_hex(const air_window *window, frame_list *list)
{
    const text_encoding encoding = find_encoding(window);
    char *line = codec_resize(NULL, window->size / 2 * 3 + 2, 1);
    size_t length = 0;
    size_t address = 0;
    for (size_t at = 0; line != NULL && at <= window->size; at += encoding.width) {
        const bool is_end = at + encoding.width > window->size;
        const uint32_t unit = is_end ? '\n' : read_unit(window->bytes + at, encoding);
        if (unit == '\n' || unit == '\r') {
            line[length] = '\0';
            const size_t mark = strncmp(line, byte_order_mark, 3) == 0 ? 3 : 0;
            read_line(line + mark, length - mark, address, list);
            length = 0;
            address = at + encoding.width;
        } else if (encoding.width == 1) {
            line[length] = (char)unit;
            length += unit != 0;
        } else if (unit != 0) {
            length += write_utf8(unit, line + length);
        }
    }
    list->bytes.failed |= line == NULL;
    free(line);
}
