/* Whatever reads as bytes becomes a frame: the search passes over those that hold nothing. Lines
 * that go on where the last one ended, as in a dump or in wrapped text, make one frame. */
#include "radio/link/log.h"

#include "radio/framing/budget.h"
#include "radio/link/letters.h"
#include "radio/link/page.h"

#include <string.h>

enum { HEADING_REACH = 2048, LONGEST_FRAME = 1 << 15 };
/* Serial numbers and timestamps have fewer letters than this. */
enum { SHORTEST_RUN = 19 };

/* Bytes that were read from a line. */
typedef struct spelled_run {
    const spelling *spelling;
    text_run letters;
    size_t size;
    size_t column, words_before;
} spelled_run;

typedef struct log_reader {
    log_page page;
    air_format wanted;
    frame_list *list;
    size_t sizes[AIR_FORMATS]; /* the bytes that each has spelled */
    buffer bytes;              /* those that were read last */
    /* The frame that is open, and its last row if the next line may go on from that. */
    text_run extent;
    frame_origin origin;
    size_t size;
    spelled_run row;
} log_reader;

static text_run line_at(const char *text)
{
    return (text_run){text, strchr(text, '\n')};
}

/* A byte order mark, or several letters of Latin-1. */
static bool starts_in(const log_dialect *dialect, const uint8_t *head, size_t size)
{
    enum { LETTERS = 8, BYTE_ORDER_MARK = 0xFEFF };
    bool fits = size >= LETTERS * dialect->unit_size;
    for (size_t i = 0; fits && i < LETTERS; i++) {
        const uint32_t unit = page_unit(dialect, head + i * dialect->unit_size);
        if (unit == BYTE_ORDER_MARK) {
            return true;
        }
        fits = unit >= '\t' && unit <= UINT8_MAX;
    }
    return fits;
}

log_dialect log_dialect_of(const uint8_t *head, size_t size)
{
    log_dialect dialect = {.unit_size = 4};
    while (dialect.unit_size > 1 && !starts_in(&dialect, head, size)) {
        dialect.unit_size /= dialect.is_big_endian ? 2 : 1;
        dialect.is_big_endian = !dialect.is_big_endian;
    }
    char letters[HEADING_REACH + 1] = "";
    for (size_t i = 0; i < HEADING_REACH && i < size / dialect.unit_size; i++) {
        letters[i] = page_letter(page_unit(&dialect, head + i * dialect.unit_size));
    }
    for (const char *text = letters; strchr(text, '\n') != NULL; text = line_at(text).end + 1) {
        if (origin_read_heading(line_at(text), &dialect)) {
            break;
        }
    }
    return dialect;
}

static spelled_run read_as(log_reader *reader, const spelling *way, spelled_run run)
{
    reader->bytes.size = 0;
    run.spelling = way;
    run.letters.end = way->read(way, run.letters.start, &reader->bytes);
    run.size = reader->bytes.size;
    return run;
}

/* In the spelling that reads the most letters. Its size is 0 if none reads enough. */
static spelled_run read_longest(log_reader *reader, spelled_run best)
{
    for (const spelling *way = spellings; way->read != NULL; way++) {
        if (reader->wanted == AIR_ANY || reader->wanted == way->format) {
            const spelled_run run = read_as(reader, way, best);
            const bool is_enough =
                run.size >= way->least_size && run.letters.end - run.letters.start >= SHORTEST_RUN;
            best = is_enough && run.letters.end > best.letters.end ? run : best;
        }
    }
    return best;
}

/* Without options, hexdump and od -x write words of two bytes with the second first. */
static void undo_word_order(const char *line, spelled_run run, uint8_t *bytes)
{
    if (run.column != 8 || strspn(line, "0123456789abcdef") != 7 ||
        strspn(run.letters.start, "0123456789abcdef") != 4) {
        return;
    }
    for (size_t i = 0; i + 1 < run.size; i += 2) {
        store_number(bytes + i, __builtin_bswap16((uint16_t)load_number(bytes + i, 2)), 2);
    }
}

static void close_frame(log_reader *reader)
{
    frames_close(reader->list, page_address(&reader->page, reader->extent.start),
                 page_address(&reader->page, reader->extent.end), &reader->origin);
    reader->size = 0;
}

/* Whether it stands below the last row, and is no longer. */
static bool continues_row(const spelled_run *row, spelled_run run)
{
    return run.size != 0 && run.size <= row->size &&
           (run.column == row->column || run.words_before == row->words_before);
}

static void keep_run(log_reader *reader, text_run line, spelled_run run, const spelled_run *row)
{
    /* A line that could be a packet is a frame, unless it has a width that base64 is cut to. */
    const air_format format = run.spelling->format;
    const bool is_wrapped =
        format == AIR_BASE64 && run.size >= 48 && run.size <= 60 && run.size % 3 == 0;
    const bool is_short = run.size < AIR_MIN_PACKET;
    const bool goes_on = continues_row(row, run);
    if (!goes_on) {
        close_frame(reader);
        reader->extent.start = run.letters.start;
        /* What follows a short row is its bytes again as letters. */
        const text_run known = {line.start, is_short ? run.letters.end : line.end};
        reader->origin = origin_of(&reader->page, known, run.letters);
    }
    undo_word_order(line.start, run, reader->bytes.bytes);
    buffer_append(&reader->list->bytes, reader->bytes.bytes, run.size);
    reader->extent.end = run.letters.end;
    reader->size += run.size;
    reader->sizes[format] += run.size;
    const bool is_full = !goes_on || run.size == row->size;
    const bool is_row = (is_short || is_wrapped) && is_full && reader->size < LONGEST_FRAME;
    reader->row = is_row ? run : (spelled_run){0};
}

/* A time of day is one word, so that its seconds do not start a list. */
static size_t word_length(const char *text)
{
    size_t length = 0;
    while (is_alphanumeric(text[length])) {
        length++;
    }
    const bool is_clock =
        length >= 2 && text[length] == ':' && strspn(text + length, "0123456789:") == 6;
    return is_clock ? length + 6 : length;
}

/* At a word, at the first of the marks that spellings start with, or within quotes or a new line.
 */
static bool may_start_data(const char *text)
{
    static const char marks[] = "+-/_\\";
    return is_alphanumeric(*text) || (is_one_of(*text, marks) && !is_one_of(text[-1], marks)) ||
           is_one_of(text[-1], "\n'\"");
}

/* Returns where it stopped, which is past the line if a frame goes on beyond it. */
static const char *read_line(log_reader *reader, text_run line)
{
    spelled_run row = reader->row;
    size_t words = 0;
    reader->row = (spelled_run){0};
    const char *at = line.start;
    while (at < line.end) {
        if (!may_start_data(at)) {
            at++;
            continue;
        }
        const spelled_run here = {
            .letters = {at, at}, .column = (size_t)(at - line.start), .words_before = words};
        spelled_run run = read_longest(reader, here);
        if (row.size != 0 && run.size <= row.size) {
            /* A short row may read in several ways, or be too short to count on its own. */
            const spelled_run alike = read_as(reader, row.spelling, here);
            run = continues_row(&row, alike) && alike.letters.end >= run.letters.end ? alike : run;
        }
        if (run.size != 0) {
            keep_run(reader, line, read_as(reader, run.spelling, run), &row);
            row = (spelled_run){0};
            at = run.letters.end;
        } else if (is_alphanumeric(*at)) {
            at += word_length(at);
            words++;
        } else {
            at++;
        }
    }
    return at;
}

void log_read_frames(const log_dialect *dialect, const uint8_t *bytes, size_t size,
                     air_format wanted, frame_list *list)
{
    log_reader reader = {.wanted = wanted, .list = list};
    const char *text = page_open(&reader.page, dialect, bytes, size);
    if (text != NULL) {
        reader.extent = (text_run){text, text};
        while (*(text += strspn(text, "\n")) != '\0') {
            text = read_line(&reader, line_at(text));
        }
        close_frame(&reader);
    }
    list->format = reader.sizes[AIR_BASE64] > reader.sizes[AIR_HEX] ? AIR_BASE64 : AIR_HEX;
    list->bytes.failed |= text == NULL || reader.bytes.failed;
    buffer_release(&reader.bytes);
    page_release(&reader.page);
}
