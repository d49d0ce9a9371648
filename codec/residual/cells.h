/* Where a picture has a residual, each channel bit goes out in a cell: a real number that is the
 * bit, as plus or minus a fixed amplitude, with one symbol of the residual added. Cells have a mean
 * power of 1. Two receptions carry the same symbols, so it is cells that add up, and not bits. */
#ifndef CODEC_RESIDUAL_CELLS_H
#define CODEC_RESIDUAL_CELLS_H

#include "codec/codec.h"

typedef struct cell {
    float value;
    float precision; /* one over the variance of its noise; 0 where it was not heard */
} cell;

/* As a reception holds it: the value in a soft span of its codeword, and the precision in one of
 * that codeword's number plus CODEC_PRECISIONS. Alone, the value serves as a soft bit. */
typedef struct stored_cell {
    int8_t value, precision;
} stored_cell;

/* It is stored as the highest precision, INT8_MAX. */
#define CELL_NOISELESS 1e4F

stored_cell cell_store(cell heard);
cell cell_load(stored_cell stored);
/* Adds independent evidence of the same cell. */
void cell_add(cell *sum, cell heard);

/* The share of a cell's power that its symbol has, and the amplitude of its bit. */
float cells_residual_power(const codec_header *header);
float cells_bit_amplitude(const codec_header *header);

/* The cells of all codewords. */
typedef struct cell_table {
    uint32_t words;
    size_t *starts; /* of each codeword's cells, and then their end */
    cell *cells;
} cell_table;

/* With `lengths[i]` unheard cells for codeword i. False when memory runs out. Release the table
 * either way. */
bool cell_table_open(cell_table *table, uint32_t words, const uint32_t *lengths);
void cell_table_release(cell_table *table);

static inline uint32_t cell_table_length(const cell_table *table, uint32_t word)
{
    return (uint32_t)(table->starts[word + 1] - table->starts[word]);
}

bool cells_are_in(const codec_reception *heard);
/* The sum of those receptions that hold cells; otherwise as cell_table_open(). */
bool cells_gather(cell_table *table, const codec_header *header, const codec_reception *receptions,
                  size_t count);

/* Each of these gives spans, with their bytes in the same block. free() it. NULL without memory. */

/* Two for each codeword, as a reception stores them. */
codec_span *cells_as_spans(const cell_table *table);
/* One for each codeword: soft values of the bits, to which the symbols are more noise. */
codec_span *cells_as_soft_bits(const cell_table *table, float residual_power);

#endif
