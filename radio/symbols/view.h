/* The symbols of a row in the order and with the signs in which they were sent. */
#ifndef RADIO_SYMBOLS_VIEW_H
#define RADIO_SYMBOLS_VIEW_H

#include "radio/symbols/row.h"

typedef struct symbol_view {
    const symbol_row *row;
    /* Symbol n is stored as number ((n + phase) ^ swap) - phase: that reverses the bits of each
     * byte, or exchanges I and Q. */
    int64_t swap, phase;
    bool alternates; /* every other symbol is negated */
} symbol_view;

/* The number of ways to read a row: both bit orders, or every lock of a QPSK receiver. The first
 * takes it as it is. */
uint32_t view_arrangements(const symbol_row *row);
symbol_view view_of(const symbol_row *row, uint32_t arrangement);

/* From symbols to their places in the row, and back. */
static inline int64_t view_place(const symbol_view *view, int64_t symbol)
{
    return ((symbol + view->phase) ^ view->swap) - view->phase;
}

static inline int view_sign(const symbol_view *view, int64_t symbol)
{
    const symbol_row *row = view->row;
    const int64_t place = view_place(view, symbol);
    if (place < 0 || place >= row->count || (row->values != NULL && row->values[place] == 0)) {
        return 0;
    }
    const bool is_negated = view->alternates && (symbol & 1) != 0;
    return (row->signs[place >> 3] >> (7 - (place & 7)) & 1) != is_negated ? 1 : -1;
}

/* Hard symbols are -1 or 1. Those that do not exist are 0. */
void view_read(const symbol_view *view, int64_t first, uint32_t count, float *values);
void view_read_signs(const symbol_view *view, int64_t first, int64_t count, int16_t *signs);
/* A row like the view's, with its signs in order; and one of its middle alone, which tells whether
 * a rare way to read it is worth the time. False if memory runs out. Release the row in any case.
 */
bool view_arrange(const symbol_view *view, symbol_row *arranged);
bool view_sample(const symbol_view *view, symbol_row *sample);

#endif
