/* A capture read one way: as a row of symbols, in which streams and packets are looked for. */
#ifndef RADIO_SYMBOLS_ROW_H
#define RADIO_SYMBOLS_ROW_H

#include "radio/link/frames.h"
#include "radio/receive/state/store.h"
#include "radio/receive/state/window.h"

/* Zero bytes on both sides of the signs, so that searches need not mind the ends. */
enum { ROW_LEAD = 64, ROW_PADDING = 4096 };

typedef struct symbol_row {
    air_window *window;
    air_format format;
    int64_t count;
    uint8_t *signs; /* 1 for a positive symbol, the first in the MSB */
    float *values;  /* about zero; NULL for hard symbols */
    bool is_levelled;
    /* Where the symbols come from: the bytes of frames, or else samples in the window. */
    const frame_list *frames;
    size_t start, sample_bits;
} symbol_row;

/* Makes room for the signs, and for values if it `is_soft`. False if memory runs out. */
bool row_allocate(symbol_row *row, bool is_soft);
bool row_from_frames(air_window *window, const frame_list *list, symbol_row *row);
void row_release(symbol_row *row);

/* The byte of the window that holds a symbol, or the nearest. */
size_t row_address(const symbol_row *row, int64_t symbol);
frame_origin row_origin(const symbol_row *row, int64_t symbol);
/* Notes that these symbols are explained. Later searches, of this row too, find nothing there. */
void row_take(symbol_row *row, int64_t first, int64_t end);

static inline size_t row_size(const symbol_row *row)
{
    return (size_t)(row->count + 7) / 8;
}

/* Rare ways to send are looked for only in the usual types of sample, since each costs time. */
static inline bool row_is_usual(const symbol_row *row)
{
    return row->sample_bits <= 32 && row->format != AIR_INT16;
}

/* At least 57 signs from this symbol on, the first in the top bit. */
static inline uint64_t row_peek(const symbol_row *row, int64_t symbol)
{
    const uint8_t *at = row->signs - ROW_LEAD + (uint64_t)(symbol + 8 * ROW_LEAD) / 8;
    return ((uint64_t)at[0] << 56 | (uint64_t)at[1] << 48 | (uint64_t)at[2] << 40 |
            (uint64_t)at[3] << 32 | (uint64_t)at[4] << 24 | (uint64_t)at[5] << 16 |
            (uint64_t)at[6] << 8 | at[7])
           << ((uint64_t)symbol & 7);
}

#endif
