/* Frames as text, one on each line: bare, or among the columns of an export. */
#include "format/air/receive/frames.h"

#include <stdio.h>
#include <string.h>

enum { SHORTEST_RUN = 4 * AIR_PACKET_FRAMING };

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

/* In a pattern, 9 stands for any digit and _ for a space or a T. */
static bool starts_like(const char *text, const char *pattern)
{
    for (; *pattern != '\0'; text++, pattern++) {
        const bool fits = *pattern == '9'   ? *text >= '0' && *text <= '9'
                          : *pattern == '_' ? *text == ' ' || *text == 'T'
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
    static const char pattern[] = "9999-99-99_99:99:99";
    for (const char *at = line; *at != '\0'; at++) {
        if (starts_like(at, pattern)) {
            const char *zone = at + strlen(pattern);
            zone += *zone == '.' ? 1 + strspn(zone + 1, "0123456789") : 0;
            const bool has_zone = starts_like(zone, "+99:99") || starts_like(zone, "-99:99");
            (void)snprintf(origin->time, sizeof origin->time, "%.10sT%.8s%.6s", at, at + 11,
                           has_zone ? zone : "Z");
            return;
        }
    }
}

/* The first column after the frame that is a name, and neither a number nor a time. */
static void find_station(const char *rest, frame_origin *origin)
{
    for (rest += strcspn(rest, column_separators); *rest != '\0';) {
        rest += 1 + strspn(rest + 1, " \"");
        const size_t width = strcspn(rest, column_separators);
        size_t length = width;
        while (length > 0 && (rest[length - 1] == ' ' || rest[length - 1] == '"')) {
            length--;
        }
        if (strspn(rest, "0123456789+-.:/ TZ") < length) {
            (void)snprintf(origin->station, sizeof origin->station, "%.*s", (int)length, rest);
            return;
        }
        rest += width;
    }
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
    find_time(line, &added.origin);
    find_station(line + run.end, &added.origin);
    frames_close(list, &added);
}

/* Leaving out zero bytes turns the ASCII part of UTF-16 and UTF-32 into ASCII. */
void frames_read_hex(const air_window *window, frame_list *list)
{
    buffer copy = {0};
    char *line = (char *)buffer_extend(&copy, window->size + 1);
    size_t length = 0;
    size_t address = 0;
    for (size_t at = 0; line != NULL && at <= window->size; at++) {
        const uint8_t byte = at < window->size ? window->bytes[at] : '\n';
        if (byte == '\n' || byte == '\r') {
            line[length] = '\0';
            read_line(line, length, address, list);
            length = 0;
            address = at + 1;
        } else if (byte != 0) {
            line[length++] = (char)byte;
        }
    }
    list->bytes.failed |= copy.failed;
    buffer_release(&copy);
}
