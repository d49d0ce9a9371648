#include "codec/model/trained/blocks.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/transform/colour.h"

/* The first two passes make a checkerboard. Related subbands and components start elsewhere on
 * it, so that of two coefficients at one place, one is mostly known before the other. */
static const uint8_t pass_parities[CODEC_PASSES] = {0, 3, 1, 2};
static const uint8_t orientation_turns[4] = {0, 0, 1, 3};
static const uint8_t component_turns[4] = {0, 2, 1, 3};

uint32_t blocks_across(uint32_t side, uint32_t block_log2)
{
    return maths_divide_up(side, 1U << block_log2);
}

uint64_t blocks_count(const codec_header *header, const subbands *bands)
{
    uint64_t count = 0;
    for (uint32_t band = 0; band < bands->count; band++) {
        count += (uint64_t)blocks_across(bands->band[band].width, header->block_log2) *
                 blocks_across(bands->band[band].height, header->block_log2);
    }
    return count * header->format.components;
}

uint32_t blocks_floor(const codec_header *header, const subband *band, uint32_t component)
{
    if (!header->reversible) {
        return 0;
    }
    const uint32_t high_passes = (uint32_t)__builtin_popcount(band->orientation);
    return band->level - maths_min(high_passes, band->level) +
           (component == 0 && colour_is_mixed(header));
}

bool blocks_next(const codec_header *header, const subbands *bands, block_cursor *cursor)
{
    coefficient_block *block = &cursor->block;
    const uint32_t side = 1U << header->block_log2;
    uint32_t x = cursor->has_started ? block->x + side : 0;
    uint32_t y = block->y;
    cursor->has_started = true;
    while (block->band < bands->count) {
        const subband *band = &bands->band[block->band];
        if (x >= band->width) {
            x = 0;
            y += side;
        }
        if (y < band->height && band->width > 0) {
            block->x = (uint16_t)x;
            block->y = (uint16_t)y;
            block->width = (uint16_t)maths_min(side, band->width - x);
            block->height = (uint16_t)maths_min(side, band->height - y);
            block->floor = (uint8_t)blocks_floor(header, band, block->component);
            return true;
        }
        y = 0;
        if (++block->component == header->format.components) {
            block->component = 0;
            block->band++;
        }
    }
    return false;
}

coefficient_block *blocks_list(const codec_header *header, const subbands *bands)
{
    coefficient_block *blocks = codec_alloc(blocks_count(header, bands), sizeof *blocks);
    block_cursor cursor = {0};
    for (size_t i = 0; blocks != NULL && blocks_next(header, bands, &cursor); i++) {
        blocks[i] = cursor.block;
    }
    return blocks;
}

pass_grid blocks_pass(const subbands *bands, const coefficient_block *block, uint32_t pass)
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
