/* The symbols of a row in the order and with the signs in which they were sent. */
#ifndef RADIO_SYMBOLS_VIEW_H
#define RADIO_SYMBOLS_VIEW_H

#include "radio/symbols/row.h"

enum { VIEW_MAX_ARRANGEMENTS = 6 };

typedef struct symbol_view {
    const symbol_row *row;
    /* The row's values, or a levelled copy of them, and a factor for all. */
    const float *values;
    float scale;
    /* Symbol n is stored as number ((n + phase) ^ swap) - phase: that reverses the bits of each
     * byte, or exchanges I and Q. */
    int64_t swap, phase;
    bool alternates; /* every other symbol is negated */
} symbol_view;

/* The number of ways to resolve a row's ambiguity. The first takes it as it is. */
uint32_t view_arrangements(const symbol_row *row);
symbol_view view_of(const symbol_row *row, uint32_t arrangement);

/* From symbols to their places in the row, and back. */
static inline int64_t view_place(const symbol_view *view, int64_t symbol)
{
    return ((symbol + view->phase) ^ view->swap) - view->phase;
}

/* 0 for a symbol that is erased, or that does not exist. */
static inline int view_sign(const symbol_view *view, int64_t symbol)
{
    const symbol_row *row = view->row;
    const int64_t place = view_place(view, symbol);
    if (place < 0 || place >= row->count || (row->values != NULL && row->values[place] == 0)) {
        return 0;
    }
    const bool is_negated = view->alternates && (symbol & 1) != 0;
    return bits_get(row->signs, (size_t)place) != is_negated ? 1 : -1;
}

/* The same with its size, which is 1 for a hard symbol. */
static inline float view_value(const symbol_view *view, int64_t symbol)
{
    const float sign = (float)view_sign(view, symbol);
    return view->values != NULL && sign != 0
               ? sign * view->scale * __builtin_fabsf(view->values[view_place(view, symbol)])
               : sign;
}

void view_read_signs(const symbol_view *view, int64_t first, int64_t count, int16_t *signs);
/* A row of hard symbols, with the view's signs in order. False if memory runs out. Release the row
 * in any case. */
bool view_arrange(const symbol_view *view, symbol_row *arranged);

#endif
