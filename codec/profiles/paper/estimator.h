/* Maximum-likelihood parameters for a segment, and the group size that describes it shortest. */
#ifndef CODEC_PROFILES_PAPER_ESTIMATOR_H
#define CODEC_PROFILES_PAPER_ESTIMATOR_H

#include "codec/model/llr.h"
#include "codec/profiles/paper/segments.h"

/* How often each context met each bit in one stripe. Turned-over signs count under 0 to 4. */
typedef struct stripe_counts {
    uint32_t seen[CONTEXT_COUNT][2];
    uint32_t seen_alone[CONTEXT_COUNT][2]; /* as if the five bits before were zeros */
    bool has_one;
} stripe_counts;

typedef struct segment_counts {
    const llr_tables *tables;
    const subband *band;
    uint32_t plane;
    const stripe_counts *stripes;
} segment_counts;

codec_stripe_group grouping_fit(const segment_counts *counts, uint32_t first_stripe,
                                uint32_t stripes, uint32_t level_bits);
/* The code length of one stripe under its group's parameters. */
double grouping_stripe_bits(const segment_counts *counts, uint32_t stripe,
                            const codec_stripe_group *group, uint32_t level_bits);
/* A group's empirical entropy given upper planes alone. */
double grouping_memoryless_bits(const segment_counts *counts, uint32_t first_stripe,
                                uint32_t stripes);
/* The segment's code length with its parameters. */
double grouping_total_bits(const segment_counts *counts, uint32_t stripes_per_group,
                           uint32_t level_bits);
uint32_t grouping_best_size(const segment_counts *counts);

#endif
