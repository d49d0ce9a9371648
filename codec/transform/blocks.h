/* Subbands in square blocks. */
#ifndef CODEC_TRANSFORM_BLOCKS_H
#define CODEC_TRANSFORM_BLOCKS_H

#include "codec/transform/subbands.h"

enum { MIN_BLOCK_LOG2 = 4, MAX_BLOCK_LOG2 = 8 };

typedef struct coefficient_block {
    uint16_t x, y, width, height;
    uint8_t component, band;
    /* Lossless coefficients are shifted up by this, to line their planes up by importance. */
    uint8_t floor;
} coefficient_block;

/* Blocks go by subband, then component, then row, then column. Start with a zeroed block. */
typedef struct block_cursor {
    coefficient_block block;
    bool has_started;
} block_cursor;

uint32_t blocks_across(uint32_t side, uint32_t block_log2);
uint64_t blocks_count(const codec_header *header, const subbands *bands);
/* False past the last block. */
bool blocks_next(const codec_header *header, const subbands *bands, block_cursor *cursor);
/* Fills in all blocks_count() of them. */
void blocks_list(const codec_header *header, const subbands *bands, coefficient_block *blocks);

/* `plane` counts from 1, as in the header. */
static inline bool blocks_has_plane(const coefficient_block *block, uint32_t planes, uint32_t plane)
{
    return plane > block->floor && plane <= planes;
}

#endif
