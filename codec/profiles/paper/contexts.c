#include "codec/profiles/paper/contexts.h"

#include "codec/base/maths.h"

enum { FIRST_REFINEMENT_CONTEXT = 9, LATER_REFINEMENT_CONTEXT = 11 };

/* Table D.1 of the JPEG 2000 standard, from the significant neighbours in each direction. */
static uint32_t significance_context(orientation band, uint32_t horizontal, uint32_t vertical,
                                     uint32_t diagonal)
{
    if (band == BAND_HH) {
        const uint32_t straight = horizontal + vertical;
        return diagonal >= 3 ? 8 : 3 * diagonal + maths_min(straight, diagonal == 2 ? 1 : 2);
    }
    const uint32_t along = band == BAND_HL ? vertical : horizontal;
    const uint32_t across = band == BAND_HL ? horizontal : vertical;
    if (along > 0) {
        return along == 2 ? 8 : (across > 0 ? 7 : 5 + (diagonal > 0));
    }
    return across > 0 ? 2 + across : maths_min(diagonal, 2);
}

/* Tables D.2 and D.3. Each contribution is -1, 0 or 1. */
static uint32_t sign_context(int32_t horizontal, int32_t vertical)
{
    const int32_t context = 3 * horizontal + vertical;
    return (uint32_t)(context >= 0 ? context : CODEC_SIGN_CONTEXTS - context);
}

static uint32_t count_in(uint32_t neighbours, uint32_t mask)
{
    return (uint32_t)__builtin_popcount(neighbours & mask);
}

static int32_t sign_of(uint32_t neighbours, uint32_t neighbour)
{
    return (neighbours & neighbour << SIGN_SHIFT) != 0 ? -1 : (neighbours & neighbour) != 0;
}

void contexts_init(context_tables *tables)
{
    for (uint32_t index = 0; index < 256; index++) {
        for (uint32_t band = BAND_LL; band <= BAND_HH; band++) {
            uint8_t(*contexts)[256] = tables->magnitude[band];
            contexts[INSIGNIFICANT][index] =
                (uint8_t)significance_context((orientation)band, count_in(index, 0x24),
                                              count_in(index, 0x11), count_in(index, 0xCA));
            contexts[NEWLY_SIGNIFICANT][index] = (uint8_t)(FIRST_REFINEMENT_CONTEXT + (index != 0));
            contexts[REFINED][index] = LATER_REFINEMENT_CONTEXT;
            contexts[ABSENT][index] = CONTEXT_KNOWN_ZERO;
        }
        tables->sign[index] = (uint8_t)sign_context(sign_of(index, WEST), sign_of(index, NORTH));
    }
}
