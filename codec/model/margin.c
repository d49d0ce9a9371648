#include "codec/model/margin.h"

#include "codec/base/fixed.h"
#include "codec/base/maths.h"
#include "codec/code/block.h"
#include "codec/model/designs.h"

enum {
    /* From the worst channel, the capacity rises with the logarithm of the share, as quality does.
     * A bend above 1 makes the rise steepest at first, where it costs the fewest bits. */
    RISE_BEND = 1100,
    MARGIN_BITS = 40,
    /* The header's code is less efficient than the layers'. */
    HEADER_OVERHEAD = 1200,
    HEADER_LOW_RATE_OVERHEAD = 600,
    HEADER_DEVIATIONS = 5,
    /* In up to this many packets, the header is to be lost once in 250 times, by a receiver that
     * solves it from its bits with so little to spare. */
    MOST_FEW_PACKETS = 150,
    ARRIVAL_DEVIATIONS = 2652,
    SOLVED_OVERHEAD = 1030,
    SOLVED_SPARE_BITS = 16,
    /* The share of the payload that this may take in addition: about 0.12 dB. */
    MOST_FEW_PACKETS_MARGIN = 18
};

link_figures margin_link(codec_channel channel)
{
    const channel_moments moments = channel_moments_of(channel);
    return (link_figures){moments.capacity,
                          moments.dispersion / maths_max(moments.capacity / MILLE, 1),
                          channel.kind == CHANNEL_ERASURE || channel.kind == CHANNEL_CLEAN};
}

link_figures margin_link_for(link_figures best, link_figures worst, uint64_t part, uint64_t whole)
{
    if (part >= whole || worst.capacity >= best.capacity) {
        return best;
    }
    const int32_t octaves = fixed_log2(whole) - fixed_log2(part + 1);
    const int32_t log_distance = fixed_log2((uint64_t)octaves + 1) -
                                 fixed_log2((uint64_t)(fixed_log2(MILLE / MARGIN_WORST_SHARE)));
    const int32_t log_bent =
        log_distance < 0 ? fixed_multiply(log_distance, FIXED_ONE / MILLE * RISE_BEND) : 0;
    const int32_t bent = (int32_t)fixed_exp2(log_bent + FIXED_BITS * FIXED_ONE);
    const int32_t log_best = fixed_log2(best.capacity);
    return (link_figures){
        (uint32_t)fixed_exp2(log_best +
                             fixed_multiply(bent, fixed_log2(worst.capacity) - log_best)),
        (uint32_t)((int32_t)best.dispersion +
                   fixed_multiply(bent, (int32_t)(worst.dispersion - best.dispersion))),
        worst.only_erases && best.only_erases};
}

uint32_t margin_whole_groups(uint64_t channel_bits)
{
    return channel_bits < CODEC_MAX_CHANNEL_BITS
               ? maths_max(maths_divide_up((uint32_t)channel_bits, LANES), 1) * LANES
               : CODEC_MAX_CHANNEL_BITS;
}

uint32_t margin_column(link_figures link)
{
    return design_column(link.capacity / (CHANNEL_UNIT / 100), link.only_erases);
}

uint32_t margin_beyond_table(uint32_t load, link_figures link, uint32_t overhead_per_octave)
{
    const uint32_t lowest = design_column_bound(margin_column(link), false) * (CHANNEL_UNIT / 100);
    if (link.capacity >= lowest) {
        return load;
    }
    const int32_t octaves = fixed_log2(lowest) - fixed_log2(link.capacity);
    return load + (uint32_t)fixed_multiply((int32_t)per_mille(load, overhead_per_octave), octaves);
}

uint32_t margin_channel_bits(uint32_t load, uint32_t dispersion, uint32_t deviations,
                             link_figures link)
{
    const uint32_t spread = fixed_sqrt(per_mille(load, dispersion + link.dispersion));
    const uint64_t information = load + per_mille(spread, deviations) + MARGIN_BITS;
    return margin_whole_groups(information * CHANNEL_UNIT / link.capacity);
}

uint32_t margin_header_expansion(uint32_t size, link_figures worst, uint32_t least)
{
    const uint32_t poorness = MILLE - worst.capacity / MILLE;
    const uint32_t squared = per_mille(poorness, poorness);
    const uint32_t spread =
        fixed_sqrt((MARGIN_OWN_DISPERSION + worst.dispersion) * MILLE / (8 * size + 64));
    const uint32_t overhead = HEADER_OVERHEAD +
                              per_mille(HEADER_LOW_RATE_OVERHEAD, per_mille(squared, squared)) +
                              HEADER_DEVIATIONS * spread;
    return (uint32_t)maths_clamp(maths_divide_up(8 * overhead * MILLE, worst.capacity), least,
                                 MAX_HEADER_EXPANSION);
}

/* By the normal distribution, corrected for the binomial's skew. */
static uint32_t fewest_arrivals(uint32_t packets, uint32_t share)
{
    const uint32_t mean = packets * share;
    const uint32_t below =
        per_mille(fixed_sqrt(mean * (MILLE - share)), ARRIVAL_DEVIATIONS) + 2 * share;
    return (maths_max(mean + 3 * MILLE / 2, below + MILLE) - below) / MILLE;
}

uint32_t margin_for_few_packets(uint32_t expansion, uint32_t size, link_figures worst,
                                uint32_t packets, uint64_t payload)
{
    if (packets == 0 || packets > MOST_FEW_PACKETS || !worst.only_erases ||
        worst.capacity == CHANNEL_UNIT) {
        return expansion;
    }
    const uint32_t fewest = fewest_arrivals(packets, worst.capacity / MILLE);
    const uint32_t bits = codec_block_bits(size, 8);
    const uint32_t needed = per_mille(8 * size, SOLVED_OVERHEAD) + SOLVED_SPARE_BITS;
    const uint32_t wanted = maths_divide_up(8 * needed / fewest * packets, bits);
    const uint32_t affordable = expansion + per_mille(payload, 8 * MOST_FEW_PACKETS_MARGIN) / bits;
    return (uint32_t)maths_clamp(maths_min(wanted, affordable), expansion, MAX_HEADER_EXPANSION);
}
