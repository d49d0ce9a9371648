/* Whatever reads as bytes becomes a frame: the search passes over those that hold nothing. Lines
 * that go on where the last one ended, as in a dump or in wrapped text, make one frame. */
#include "radio/link/log.h"

#include "radio/framing/budget.h"
#include "radio/link/page.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* In bytes: a shorter run is data only where it goes on from the line before. */
    SHORTEST_WORD = 12,
    SHORTEST_LIST = 8,
    /* A longer line is a frame of its own. */
    WIDEST_ROW = 60,
    LONGEST_FRAME = 1 << 15
};

typedef struct text_reader {
    const text_page *page;
    frame_list *list;
    buffer run; /* the bytes that were read last */
    /* The frame that is open. */
    text_run extent;
    frame_origin origin;
    size_t size;
    /* Its last row, if that was on the line before and as long as its first; else of size 0. */
    size_t row_size, row_column;
} text_reader;

static int hex_value(char letter)
{
    if (letter >= '0' && letter <= '9') {
        return letter - '0';
    }
    const int lower = letter | 0x20;
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

/* Of either alphabet. */
static int base64_value(char letter)
{
    if (letter >= 'A' && letter <= 'Z') {
        return letter - 'A';
    }
    if (letter >= 'a' && letter <= 'z') {
        return letter - 'a' + 26;
    }
    if (letter >= '0' && letter <= '9') {
        return letter - '0' + 52;
    }
    return letter == '+' || letter == '-' ? 62 : (letter == '/' || letter == '_' ? 63 : -1);
}

static bool is_alphanumeric(char letter)
{
    return base64_value(letter) >= 0 && base64_value(letter) < 62;
}

static size_t count_digits(const char *text)
{
    size_t count = 0;
    while (hex_value(text[count]) >= 0) {
        count++;
    }
    return count;
}

static void append_hex(buffer *bytes, const char *digits, size_t count)
{
    if (count == 1) {
        buffer_append_number(bytes, (uint64_t)hex_value(digits[0]), 1);
    }
    uint8_t *added = buffer_extend(bytes, count / 2);
    for (size_t i = 0; added != NULL && i < count / 2; i++) {
        added[i] = (uint8_t)(16 * hex_value(digits[2 * i]) + hex_value(digits[2 * i + 1]));
    }
}

/* Each reader gives the length of what it took from the start of a word, and appends its bytes. */

static size_t read_base64(const char *text, buffer *bytes)
{
    uint32_t bits = 0;
    size_t count = 0;
    size_t at = 0;
    for (; base64_value(text[at]) >= 0 || (text[at] == '\\' && text[at + 1] == '/'); at++) {
        if (text[at] != '\\') {
            bits = bits << 6 | (uint32_t)base64_value(text[at]);
            if (count++ % 4 != 0) {
                buffer_append_number(bytes, bits >> 2 * ((4 - count % 4) % 4), 1);
            }
        }
    }
    return at;
}

/* Short numbers in a list are decimal where one of them has three digits. */
static size_t read_decimals(const char *text, buffer *bytes)
{
    size_t end = 0;
    bool is_decimal = false;
    for (size_t at = 0;; at = end + strspn(text + end, ", ")) {
        const size_t count = strspn(text + at, "0123456789");
        const unsigned long value = count != 0 && count <= 3 ? strtoul(text + at, NULL, 10) : 256;
        if (value > UINT8_MAX || is_alphanumeric(text[at + count]) ||
            (count > 1 && text[at] == '0')) {
            break;
        }
        buffer_append_number(bytes, value, 1);
        is_decimal |= count == 3;
        end = at + count;
    }
    bytes->size = is_decimal && bytes->size >= 2 * SHORTEST_LIST ? bytes->size : 0;
    return bytes->size != 0 ? end : 0;
}

static size_t prefix_length(const char *text)
{
    return (text[0] == '0' || text[0] == '\\') && (text[1] | 0x20) == 'x' ? 2 : 0;
}

/* "c0 00", "C0:0", "0xc0, 0x00", "\xc0\x00", "c000 1f2e" and so on, with one separator throughout.
 * A dump may leave a wider gap in its middle, and leaves one before its column of letters. */
static size_t read_groups(const char *text, buffer *bytes)
{
    const size_t first = count_digits(text + prefix_length(text));
    const size_t width = first == 1 ? 2 : first;
    const char separator = text[prefix_length(text) + first];
    const bool is_list = width <= 8 && width % 2 == 0 && separator != '\0' &&
                         strchr(width == 2 ? " ,:-\\" : " ", separator) != NULL;
    size_t end = 0;
    for (size_t at = 0;;) {
        at += prefix_length(text + at);
        const size_t count = count_digits(text + at);
        if (count == 0 || count > width || (count % 2 != 0 && width > 2 && width <= 8) ||
            (is_alphanumeric(text[at + count]) && width <= 8)) {
            return end;
        }
        /* Only the last group is narrower; otherwise the first was an offset. */
        if (count < width && width > 2 && text[at + count] == ' ' &&
            hex_value(text[at + count + 1]) >= 0) {
            return end;
        }
        append_hex(bytes, text + at, count);
        end = at + count;
        if (!is_list || text[end] != separator) {
            return end;
        }
        at = end + (separator != '\\');
        at += text[at] == ' ' && (separator == ',' || (separator == ' ' && bytes->size == 8));
    }
}

/* Without options, hexdump and od -x write words of two bytes with the second first. */
static void undo_word_order(const char *line, size_t column, buffer *bytes)
{
    if (column != 8 || count_digits(line) != 7 || count_digits(line + column) != 4) {
        return;
    }
    for (size_t i = 0; i + 1 < bytes->size; i += 2) {
        const uint8_t first = bytes->bytes[i];
        bytes->bytes[i] = bytes->bytes[i + 1];
        bytes->bytes[i + 1] = first;
    }
}

static size_t read_run(text_reader *reader, const char *line, size_t column)
{
    reader->run.size = 0;
    if (reader->list->format == AIR_BASE64) {
        return read_base64(line + column, &reader->run);
    }
    if (hex_value(line[column]) < 0 && line[column] != '\\') {
        return 0;
    }
    const size_t decimals = read_decimals(line + column, &reader->run);
    if (decimals != 0) {
        return decimals;
    }
    const size_t length = read_groups(line + column, &reader->run);
    undo_word_order(line, column, &reader->run);
    return length;
}

static void close_frame(text_reader *reader)
{
    const size_t width = reader->page->width;
    frames_close(reader->list, reader->extent.start * width, reader->extent.end * width,
                 &reader->origin);
    reader->size = reader->row_size = 0;
}

/* The offset before the first row of a dump. */
static bool starts_anew(const char *line, size_t column)
{
    const size_t spaces = strspn(line, " ");
    const size_t zeros = strspn(line + spaces, "0");
    return zeros >= 3 && spaces + zeros < column && !is_alphanumeric(line[spaces + zeros]);
}

static void keep_run(text_reader *reader, text_run line, text_run data, bool goes_on)
{
    const size_t size = reader->run.size;
    if (!goes_on) {
        close_frame(reader);
        reader->extent.start = data.start;
        reader->origin = page_origin(reader->page, line, data);
    }
    buffer_append(&reader->list->bytes, reader->run.bytes, size);
    reader->extent.end = data.end;
    reader->size += size;
    /* Bare lines that could each be a packet are frames. */
    const bool is_row =
        size < AIR_MIN_PACKET ||
        (size <= WIDEST_ROW && reader->list->format == AIR_BASE64 && size % 3 == 0 && size >= 48);
    const bool is_full = !goes_on || size == reader->row_size;
    reader->row_size = is_row && is_full && reader->size < LONGEST_FRAME ? size : 0;
    reader->row_column = data.start - line.start;
}

/* A row of a dump has no station: what follows its bytes is the same as letters. */
static void read_line(text_reader *reader, text_run line)
{
    const char *text = reader->page->text + line.start;
    const size_t length = line.end - line.start;
    const size_t row_size = reader->row_size;
    bool has_data = false;
    for (size_t column = 0; column < length;) {
        const size_t taken = read_run(reader, text, column);
        const size_t size = reader->run.size;
        const bool goes_on = !has_data && column == reader->row_column && size != 0 &&
                             size <= row_size && !starts_anew(text, column);
        const bool is_list = taken > 2 * size + 2 && reader->list->format == AIR_HEX;
        if (goes_on || size >= (is_list ? SHORTEST_LIST : SHORTEST_WORD)) {
            keep_run(reader, line, (text_run){line.start + column, line.start + column + taken},
                     goes_on);
            has_data = true;
            if (reader->row_size != 0 && length - column - taken <= 2 * size + 8) {
                memset(reader->origin.station, 0, is_list ? sizeof reader->origin.station : 0);
                return;
            }
            if (goes_on) {
                return;
            }
        }
        column += taken;
        while (column < length && is_alphanumeric(text[column])) {
            column++;
        }
        column++;
    }
    reader->row_size = has_data ? reader->row_size : 0;
}

/* Spares the closer look at the lines of a binary file. */
static bool is_mostly_printable(const char *line, size_t length)
{
    size_t printable = 0;
    for (size_t i = 0; i < length; i++) {
        printable += (uint8_t)(line[i] - ' ') < 0x5F;
    }
    return 3 * printable >= 2 * length;
}

log_dialect log_dialect_of(const uint8_t *head, size_t size)
{
    text_page page;
    (void)page_open(head, size, &page);
    page_release(&page);
    return (log_dialect){.unit_size = page.width};
}

static void read_format(const uint8_t *bytes, size_t size, air_format format, frame_list *list)
{
    text_page page;
    text_reader reader = {.page = &page, .list = list};
    list->format = format;
    const bool is_open = page_open(bytes, size, &page);
    for (text_run line = {0, 0}; is_open && line.start < page.length; line.start = line.end + 1) {
        line.end = line.start + strcspn(page.text + line.start, "\n");
        if (line.end > line.start &&
            is_mostly_printable(page.text + line.start, line.end - line.start)) {
            read_line(&reader, line);
        }
    }
    close_frame(&reader);
    list->bytes.failed |= !is_open || reader.run.failed;
    buffer_release(&reader.run);
    page_release(&page);
}

void log_read_frames(const log_dialect *dialect, const uint8_t *bytes, size_t size,
                     air_format wanted, frame_list *list)
{
    size -= size % dialect->unit_size;
    read_format(bytes, size, wanted == AIR_ANY ? AIR_HEX : wanted, list);
    if (wanted == AIR_ANY && list->bytes.size < size / dialect->unit_size / 16) {
        frames_release(list);
        *list = (frame_list){0};
        read_format(bytes, size, AIR_BASE64, list);
    }
}
