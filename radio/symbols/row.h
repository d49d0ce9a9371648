/* Input as a row of symbols, in which the air forms look for their units. */
#ifndef RADIO_SYMBOLS_ROW_H
#define RADIO_SYMBOLS_ROW_H

#include "radio/link/frames.h"

/* Zero bytes on both sides of the signs, so that searches need not mind the ends. */
enum { ROW_LEAD = 64, ROW_PADDING = 4096 };

/* Bytes of the input. */
typedef struct byte_range {
    size_t start, end;
} byte_range;

/* What a demodulator leaves open beside the polarity, and only a form's framing can tell. */
typedef enum row_ambiguity { ROW_IN_ORDER, ROW_ANY_BIT_ORDER, ROW_ANY_QPSK_LOCK } row_ambiguity;

typedef struct symbol_row {
    int64_t count;
    uint8_t *signs; /* 1 for a positive symbol, the first in the MSB */
    float *values;  /* about zero; NULL for hard symbols */
    bool has_llrs;  /* the values are log-likelihood ratios in nats */
    bool is_trial;  /* of a rare reading, which gets only the quick searches */
    row_ambiguity ambiguity;
    air_format format;
    /* The symbols are the bytes of these frames, or else lie evenly over `source`. */
    const frame_list *frames;
    byte_range source;
    /* Only units that start here are wanted. The rest of the input is their context. */
    byte_range own;
} symbol_row;

/* What a quick look at a row shows. */
typedef struct row_survey {
    size_t unbroken; /* about so many bytes lie in whole units */
    size_t framing;  /* a byte at which some framing is, be its unit whole or not; 0 for none */
    bool failed;     /* memory ran out */
} row_survey;

#define SCOPED_ROW RELEASED_BY(row_release) symbol_row

/* Each of these gives false if memory runs out. Release the row in any case. */

/* Makes room for `count` signs, and for values if it `is_soft`. */
bool row_allocate(symbol_row *row, bool is_soft);
bool row_from_frames(const frame_list *list, byte_range own, symbol_row *row);
void row_release(symbol_row *row);
/* Sets the signs from the values. */
void row_slice(symbol_row *row);

/* The byte of the input that holds a symbol, or the nearest. */
size_t row_address(const symbol_row *row, int64_t symbol);
bool row_owns(const symbol_row *row, int64_t symbol);
frame_origin row_origin(const symbol_row *row, int64_t symbol);

static inline size_t row_size(const symbol_row *row)
{
    return (size_t)(row->count + 7) / 8;
}

/* At least 57 signs from this symbol on, the first in the top bit. */
static inline uint64_t row_peek(const symbol_row *row, int64_t symbol)
{
    const uint8_t *at = row->signs - ROW_LEAD + (uint64_t)(symbol + 8 * ROW_LEAD) / 8;
    return __builtin_bswap64(bits_load_word(at)) << ((uint64_t)symbol & 7);
}

#endif
