/* The plan for a link that varies. Quality grows with the logarithm of the bits that are decoded,
 * in any picture, so the choice needs none. */
#include "codec/codec.h"

#include "codec/base/maths.h"
#include "codec/planning/protect.h"

#include <math.h>

enum { CANDIDATES = 24, LINKS = 96, TIERS = 16 };

/* The share of the picture's bits that is left when the last tier is taken away. */
#define TIER_RATIO 0.78

static codec_channel between(codec_channel from, codec_channel to, double part)
{
    return (codec_channel){from.kind, from.value + (int32_t)(part * (to.value - from.value))};
}

/* In octaves of the bits that are decoded for each bit sent. */
static double mean_quality(codec_channel design, codec_channel worst, const double links[LINKS])
{
    const link_figures ends[2] = {margin_link(design), margin_link(worst)};
    double needs[TIERS];
    double cost = 0;
    double share = 1;
    for (uint32_t tier = 0; tier < TIERS; tier++) {
        needs[tier] = (double)protect_link_for(ends[0], ends[1], share).capacity / CHANNEL_UNIT;
        cost += share * (tier + 1 < TIERS ? 1 - TIER_RATIO : 1) / needs[tier];
        share *= TIER_RATIO;
    }
    uint32_t lost_tiers = 0;
    for (uint32_t link = 0; link < LINKS; link++) {
        for (uint32_t tier = 0; tier < TIERS && links[link] < needs[tier]; tier++) {
            lost_tiers++;
        }
    }
    return maths_log2(TIER_RATIO) * lost_tiers / LINKS - maths_log2(cost);
}

codec_channel codec_channel_for_range(codec_channel best, codec_channel worst)
{
    double links[LINKS];
    for (uint32_t link = 0; link < LINKS; link++) {
        links[link] = codec_channel_capacity(between(worst, best, (link + 0.5) / LINKS));
    }
    codec_channel choice = worst;
    double highest = mean_quality(worst, worst, links);
    for (uint32_t candidate = 1; candidate <= CANDIDATES; candidate++) {
        const codec_channel design = between(worst, best, (double)candidate / CANDIDATES);
        const double quality = mean_quality(design, worst, links);
        if (quality > highest) {
            highest = quality;
            /* Three digits are cheaper in the header. */
            choice = codec_channel_with_capacity(worst.kind, codec_channel_capacity(design));
        }
    }
    return choice;
}
