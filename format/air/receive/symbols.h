/* The bytes of a capture, read as a row of symbols. */
#ifndef FORMAT_AIR_RECEIVE_SYMBOLS_H
#define FORMAT_AIR_RECEIVE_SYMBOLS_H

#include "format/air/receive/hits.h"

typedef struct symbol_view {
    const uint8_t *bytes;
    size_t skipped; /* bytes of the window before the first symbol */
    int64_t count;
    air_format format;
    /* Symbol n is stored as number ((n + phase) ^ swap) - phase: that reverses the bits of each
     * byte, or exchanges I and Q. */
    int64_t swap, phase;
    bool alternates; /* every other symbol is negated */
} symbol_view;

/* The number of ways to read this format: both bit orders, or every lock of a QPSK receiver. */
uint32_t symbols_arrangements(air_format format);
/* The view that a hit implies, and the symbol in it that was hit. */
symbol_view symbols_view(const air_window *window, const mark_hit *hit, uint32_t arrangement,
                         int64_t *symbol);

/* On the capture's own scale. Symbols that do not exist, or are not finite, are 0. */
void symbols_read(const symbol_view *view, int64_t first, uint32_t count, float *values);

/* Between symbols and bits of the window. */
int64_t symbols_address(const symbol_view *view, int64_t symbol);
int64_t symbols_at_address(const symbol_view *view, int64_t address);

#endif
