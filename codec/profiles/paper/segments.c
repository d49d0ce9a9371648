#include "codec/profiles/paper/segments.h"

#include "codec/base/maths.h"
#include "codec/kernels/kernels.h"

enum { LEAST_LEVEL_BITS = 3 };

uint32_t segment_stripes(const subband *band)
{
    return band->width > 0 ? maths_divide_up(band->height, STRIPE_ROWS) : 0;
}

uint32_t segment_contexts(uint32_t plane)
{
    return plane == SIGN_PLANE ? CODEC_SIGN_CONTEXTS : CODEC_MAGNITUDE_CONTEXTS;
}

uint32_t segment_level_bits(const subband *band, uint32_t stripes_per_group)
{
    const uint64_t length = (uint64_t)stripes_per_group * STRIPE_ROWS * band->width;
    return maths_max((maths_bit_length(length - 1) + 1) / 2, LEAST_LEVEL_BITS);
}

int32_t segment_level_llr(uint32_t level, uint32_t level_bits)
{
    const int64_t levels = INT64_C(1) << level_bits;
    const int64_t offset = 2 * (int64_t)level + 1 - levels;
    const int64_t size = offset < 0 ? -offset : offset;
    return (int32_t)(LLR_UNIT * offset * (2 * levels + 12 * size) / (levels * levels));
}

uint32_t segment_group_stripes(const subband *band, const codec_segment *segment, uint32_t group)
{
    return maths_min(segment->stripes_per_group,
                     segment_stripes(band) - group * segment->stripes_per_group);
}

uint32_t segment_order(const codec_segment *segment)
{
    return ((CODEC_MAX_PLANES - segment->plane) * CODEC_MAX_COMPONENTS + segment->component) *
               MAX_BANDS +
           segment->band;
}
