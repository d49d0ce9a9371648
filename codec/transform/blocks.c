#include "codec/transform/blocks.h"

#include "codec/base/maths.h"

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

static uint32_t blocks_floor(const codec_header *header, const subband *band, uint32_t component)
{
    if (!header->reversible) {
        return 0;
    }
    const uint32_t high_passes = (uint32_t)__builtin_popcount(band->orientation);
    return band->level - maths_min(high_passes, band->level) +
           (component == 0 && header_mixes_colour(header));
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

void blocks_list(const codec_header *header, const subbands *bands, coefficient_block *blocks)
{
    for (block_cursor cursor = {0}; blocks_next(header, bands, &cursor);) {
        *blocks++ = cursor.block;
    }
}
