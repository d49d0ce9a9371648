/* The text of a log, and what it says beside its frames. */
#ifndef RADIO_LINK_PAGE_H
#define RADIO_LINK_PAGE_H

#include "format/base/buffer.h"
#include "radio/link/frames.h"

/* What only the head of a log tells. */
typedef struct log_dialect {
    /* Bytes in a code unit: 1, 2 or 4. A stretch has to start at a multiple of it. */
    size_t unit_size;
    bool is_big_endian;
    /* From the heading of a table. Columns count from 1, and are 0 where it names none. */
    char separator;
    size_t columns, time_column, station_column;
} log_dialect;

typedef struct log_page {
    const log_dialect *dialect;
    const uint8_t *input;
    /* A letter for each code unit that shows; ASCII is itself. Two '\n' come first, each line ends
     * in one, and a zero follows. */
    char *letters;
    uint32_t *addresses; /* of each letter in the input */
    size_t length, capacity;
} log_page;

/* Letters of a page. */
typedef struct text_run {
    const char *start, *end;
} text_run;

/* Leaves out binary data. Gives the first line, or NULL if memory runs out. Release it in any case.
 */
const char *page_open(log_page *page, const log_dialect *dialect, const uint8_t *input,
                      size_t size);
void page_release(log_page *page);
/* The code unit at this address, and the letter that stands for it. */
uint32_t page_unit(const log_dialect *dialect, const uint8_t *address);
char page_letter(uint32_t unit);

static inline uint32_t page_address(const log_page *page, const char *letter)
{
    return page->addresses[letter - page->letters];
}

/* ---- spelling.c ---- */

typedef struct spelling {
    air_format format;
    /* Appends the bytes that the text starts with, and returns where they end. */
    const char *(*read)(const struct spelling *self, const char *text, buffer *bytes);
    size_t least_size;        /* fewer bytes than this occur by chance */
    int base, digits;         /* of the numbers in a list */
    bool is_column;           /* each of them has a line, which ends in a comma */
    const char *open, *close; /* around the two digits of an escape */
} spelling;

/* Of two that read the same letters, the first is right. A row of zeros ends the table. */
extern const spelling spellings[];

/* Takes one letter off the text, or a backslash escape of C, JSON, Python or Rust, and gives its
 * code. */
uint32_t spelling_take_letter(const char **text);

/* ---- origin.c ---- */

/* If the line is the heading of a table, notes its columns and returns true. */
bool origin_read_heading(text_run line, log_dialect *dialect);
/* Of the frame at `data`, from its JSON object or else from its line. */
frame_origin origin_of(const log_page *page, text_run line, text_run data);

#endif
