/* The default profile's source order: subbands in blocks, and each plane of a block in four passes
 * over every second coefficient of every second row. */
#ifndef CODEC_MODEL_TRAINED_BLOCKS_H
#define CODEC_MODEL_TRAINED_BLOCKS_H

#include "codec/transform/subbands.h"

enum { MIN_BLOCK_LOG2 = 4, MAX_BLOCK_LOG2 = 8, MAX_THUMBNAIL_POSITIONS = 1 << 22 };

typedef struct coefficient_block {
    uint16_t x, y, width, height;
    uint8_t component, band;
    /* Lossless coefficients are shifted up by this, to line their planes up by importance. */
    uint8_t floor;
} coefficient_block;

/* The coefficients of one pass: columns x, x + 2, ... of rows y, y + 2, ... of the subband. */
typedef struct pass_grid {
    uint32_t x, y, columns, rows;
    uint32_t parity; /* x % 2 + 2 * (y % 2) */
} pass_grid;

/* Blocks go by subband, then component, then row, then column. Start with a zeroed block. */
typedef struct block_cursor {
    coefficient_block block;
    bool has_started;
} block_cursor;

uint32_t blocks_across(uint32_t side, uint32_t block_log2);
uint64_t blocks_count(const codec_header *header, const subbands *bands);
/* False past the last block. */
bool blocks_next(const codec_header *header, const subbands *bands, block_cursor *cursor);
/* All of them; NULL when memory runs out. */
coefficient_block *blocks_list(const codec_header *header, const subbands *bands);
uint32_t blocks_floor(const codec_header *header, const subband *band, uint32_t component);
pass_grid blocks_pass(const subbands *bands, const coefficient_block *block, uint32_t pass);

/* `plane` counts from 1, as in the header. */
static inline bool blocks_has_plane(const coefficient_block *block, uint32_t planes, uint32_t plane)
{
    return plane > block->floor && plane <= planes;
}

#endif
