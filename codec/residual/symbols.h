/* Which coefficient of the residual each cell carries, and how strongly. The planned bits of all
 * codewords stand end to end, and symbol j rides on bit j of that row. */
#ifndef CODEC_RESIDUAL_SYMBOLS_H
#define CODEC_RESIDUAL_SYMBOLS_H

#include "codec/codec.h"

typedef struct symbol_map {
    uint32_t *lengths; /* the planned bits of each codeword */
    uint32_t count;    /* their sum; 0 where the residual has nothing to send */
    uint32_t *coefficients;
    const uint8_t *classes;            /* the caller's */
    float gains[RESIDUAL_MAX_CLASSES]; /* they include the residual's share of the power */
} symbol_map;

/* False when memory runs out. Release the map either way. */
bool symbol_map_open(symbol_map *map, const codec_header *header, const uint8_t *classes);
void symbol_map_release(symbol_map *map);
/* A symbol is its coefficient times this, which has a random sign. */
float symbol_gain(const symbol_map *map, uint32_t symbol);

/* The cells to send, as cells_as_spans() gives them. */
codec_span *residual_superpose(const codec_header *header, const codec_words *codewords,
                               const uint8_t *classes, const float *residual);

#endif
