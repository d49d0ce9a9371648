#include "codec/profiles/default/passes.h"

#include <string.h>

/* The first two passes make a checkerboard. Related subbands and components start elsewhere on
 * it, so that of two coefficients at one place, one is mostly known before the other. */
static const uint8_t pass_parities[CODEC_PASSES] = {0, 3, 1, 2};
static const uint8_t orientation_turns[4] = {0, 0, 1, 3};
static const uint8_t component_turns[4] = {0, 2, 1, 3};

pass_grid passes_grid(const subbands *bands, const coefficient_block *block, uint32_t pass)
{
    const uint32_t parity = (uint32_t)pass_parities[pass] ^
                            orientation_turns[bands->band[block->band].orientation] ^
                            component_turns[block->component % 4];
    return (pass_grid){.x = block->x + parity % 2,
                       .y = block->y + parity / 2,
                       .columns = (block->width + 1 - parity % 2) / 2,
                       .rows = (block->height + 1 - parity / 2) / 2,
                       .parity = parity};
}

uint8_t passes_at(uint32_t band_orientation, uint32_t component, uint32_t x, uint32_t y)
{
    static const uint8_t parity_passes[CODEC_PASSES] = {0, 2, 3, 1};
    return parity_passes[(x % 2 + y % 2 * 2) ^ orientation_turns[band_orientation] ^
                         component_turns[component % 4]];
}

void passes_count_positions(const codec_header *header, position_table positions)
{
    const subbands bands = subbands_of(header);
    memset(positions, 0, sizeof(position_table));
    block_cursor cursor = {0};
    for (size_t i = 0; blocks_next(header, &bands, &cursor); i++) {
        for (uint32_t pass = 0; header->block_planes[i] > 0 && pass < CODEC_PASSES; pass++) {
            const pass_grid grid = passes_grid(&bands, &cursor.block, pass);
            for (uint32_t plane = cursor.block.floor + 1U; plane <= header->block_planes[i];
                 plane++) {
                positions[plane][pass] += (uint64_t)grid.columns * grid.rows;
            }
        }
    }
}
