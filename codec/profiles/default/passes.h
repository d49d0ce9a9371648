/* The default profile's source order: each plane of a block in four passes over every second
 * coefficient of every second row. */
#ifndef CODEC_PROFILES_DEFAULT_PASSES_H
#define CODEC_PROFILES_DEFAULT_PASSES_H

#include "codec/transform/blocks.h"

enum { MAX_THUMBNAIL_POSITIONS = 1 << 22 };

/* The coefficients of one pass: columns x, x + 2, ... of rows y, y + 2, ... of the subband. */
typedef struct pass_grid {
    uint32_t x, y, columns, rows;
    uint32_t parity; /* x % 2 + 2 * (y % 2) */
} pass_grid;

pass_grid passes_grid(const subbands *bands, const coefficient_block *block, uint32_t pass);
/* The pass that has the coefficient at this place of a subband. */
uint8_t passes_at(uint32_t band_orientation, uint32_t component, uint32_t x, uint32_t y);
void passes_count_positions(const codec_header *header, position_table positions);

#endif
