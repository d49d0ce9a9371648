#include "codec/profiles/paper/estimator.h"

#include "codec/base/maths.h"

#include <math.h>

static double level_cost(const llr_tables *tables, const double seen[2], uint32_t level,
                         uint32_t level_bits)
{
    const int32_t llr = segment_level_llr(level, level_bits);
    return seen[0] * llr_cost(tables, llr, 0) + seen[1] * llr_cost(tables, llr, 1);
}

/* The last level at which the share of ones is not overrated, or the next if that is shorter. */
static uint16_t best_level(const llr_tables *tables, const double seen[2], uint32_t level_bits)
{
    uint32_t level = 0;
    for (uint32_t bit = 1U << (level_bits - 1); bit > 0; bit >>= 1) {
        const double one = llr_one(tables, segment_level_llr(level | bit, level_bits));
        level |= one * (seen[0] + seen[1]) >= seen[1] ? bit : 0;
    }
    if (seen[0] + seen[1] == 0) {
        return (uint16_t)(1U << (level_bits - 1));
    }
    const bool next_is_shorter =
        level + 1 < 1U << level_bits && level_cost(tables, seen, level + 1, level_bits) <
                                            level_cost(tables, seen, level, level_bits);
    return (uint16_t)(level + next_is_shorter);
}

static void add_counts(const segment_counts *counts, uint32_t first_stripe, uint32_t stripes,
                       uint32_t context, double seen[2])
{
    seen[0] = 0;
    seen[1] = 0;
    for (uint32_t stripe = first_stripe; stripe < first_stripe + stripes; stripe++) {
        seen[0] += counts->stripes[stripe].seen[context][0];
        seen[1] += counts->stripes[stripe].seen[context][1];
    }
}

codec_stripe_group grouping_fit(const segment_counts *counts, uint32_t first_stripe,
                                uint32_t stripes, uint32_t level_bits)
{
    codec_stripe_group group = {0};
    for (uint32_t stripe = first_stripe; stripe < first_stripe + stripes; stripe++) {
        group.active |= counts->stripes[stripe].has_one;
    }
    for (uint32_t context = 0; group.active && context < segment_contexts(counts->plane);
         context++) {
        double seen[2];
        add_counts(counts, first_stripe, stripes, context, seen);
        group.levels[context] = best_level(counts->tables, seen, level_bits);
    }
    return group;
}

static double run_bits(const segment_counts *counts, uint32_t first_stripe, uint32_t stripes,
                       const codec_stripe_group *group, uint32_t level_bits)
{
    double bits = 0;
    for (uint32_t context = 0; context < segment_contexts(counts->plane); context++) {
        double seen[2];
        add_counts(counts, first_stripe, stripes, context, seen);
        bits += level_cost(counts->tables, seen, group->levels[context], level_bits);
    }
    return bits;
}

double grouping_stripe_bits(const segment_counts *counts, uint32_t stripe,
                            const codec_stripe_group *group, uint32_t level_bits)
{
    return run_bits(counts, stripe, 1, group, level_bits);
}

double grouping_memoryless_bits(const segment_counts *counts, uint32_t first_stripe,
                                uint32_t stripes)
{
    double bits = 0;
    for (size_t context = 0; context < CONTEXT_COUNT; context++) {
        double seen[2] = {0, 0};
        for (uint32_t stripe = first_stripe; stripe < first_stripe + stripes; stripe++) {
            seen[0] += counts->stripes[stripe].seen_alone[context][0];
            seen[1] += counts->stripes[stripe].seen_alone[context][1];
        }
        for (size_t bit = 0; bit < 2; bit++) {
            bits += seen[bit] > 0 ? seen[bit] * maths_log2((seen[0] + seen[1]) / seen[bit]) : 0;
        }
    }
    return bits;
}

double grouping_total_bits(const segment_counts *counts, uint32_t stripes_per_group,
                           uint32_t level_bits)
{
    const uint32_t all = segment_stripes(counts->band);
    double bits = 0;
    for (uint32_t first = 0; first < all; first += stripes_per_group) {
        const uint32_t stripes = maths_min(stripes_per_group, all - first);
        const codec_stripe_group group = grouping_fit(counts, first, stripes, level_bits);
        bits += 1;
        if (group.active) {
            bits += segment_contexts(counts->plane) * level_bits +
                    run_bits(counts, first, stripes, &group, level_bits);
        }
    }
    return bits;
}

uint32_t grouping_best_size(const segment_counts *counts)
{
    const uint32_t all = segment_stripes(counts->band);
    uint32_t best = all;
    double least = INFINITY;
    /* The length is smooth in the size, so large sizes are tried more sparsely. */
    for (uint32_t size = all; size > 0; size -= 1 + size / 8) {
        const double bits =
            grouping_total_bits(counts, size, segment_level_bits(counts->band, size));
        if (bits < least) {
            least = bits;
            best = size;
        }
    }
    return best;
}
