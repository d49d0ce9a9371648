#include "codec/transform/subbands.h"

#include "codec/base/maths.h"

uint32_t subbands_low_side(uint32_t side, uint32_t levels)
{
    return maths_divide_up(side, 1U << levels);
}

static uint32_t band_side(uint32_t side, uint32_t level, bool is_high)
{
    const uint32_t low = subbands_low_side(side, level);
    return is_high ? subbands_low_side(side, level - 1) - low : low;
}

subbands subbands_of(const codec_header *header)
{
    subbands bands = {.count = 1 + 3 * header->levels};
    for (uint32_t index = 0; index < bands.count; index++) {
        subband *band = &bands.band[index];
        band->level = index == 0 ? header->levels : header->levels - (index - 1) / 3;
        band->orientation = index == 0 ? BAND_LL : (orientation)(1 + (index - 1) % 3);
        band->width = band_side(header->format.width, band->level, band->orientation & BAND_HL);
        band->height = band_side(header->format.height, band->level, band->orientation & BAND_LH);
        band->offset = bands.component_size;
        bands.component_size += (size_t)band->width * band->height;
    }
    return bands;
}

uint32_t subbands_mirror(int32_t index, uint32_t side)
{
    const uint32_t distance = (uint32_t)(index < 0 ? -index : index);
    if (distance < side) {
        return distance;
    }
    const uint32_t period = side > 1 ? 2 * (side - 1) : 1;
    const uint32_t phase = distance % period;
    return phase < side ? phase : period - phase;
}
