/* A window as text in any common encoding, and what its lines say beside their frames. */
#ifndef RADIO_LINK_PAGE_H
#define RADIO_LINK_PAGE_H

#include "radio/link/frames.h"

typedef struct text_page {
    size_t width; /* bytes in a code unit */
    uint32_t *units;
    /* A letter for each of them, then a zero. Lines end in '\n', and ASCII is itself. */
    char *text;
    size_t length;
    /* Where a heading names the column of the stations: its number from 1, and the separator. */
    size_t station_column;
    char separator[2];
} text_page;

/* Letters of a page. */
typedef struct text_run {
    size_t start, end;
} text_run;

/* False if memory runs out. Release it in any case. */
bool page_open(const uint8_t *input, size_t input_size, text_page *page);
void page_release(text_page *page);
/* Whether it is nearly all printable, in some alphabet. */
bool page_is_text(const text_page *page);
/* The time and the station of the frame at `data`, from its JSON object or else from its line. */
frame_origin page_origin(const text_page *page, text_run line, text_run data);

#endif
