/* What the paper's model knows after some planes, in the encoder and the decoder alike. */
#ifndef CODEC_PROFILES_PAPER_STATE_H
#define CODEC_PROFILES_PAPER_STATE_H

#include "codec/base/maths.h"
#include "codec/model/llr.h"
#include "codec/model/model.h"
#include "codec/profiles/paper/doubt.h"
#include "codec/profiles/paper/segments.h"

/* In 65536ths. No bit is quite sure, so that one wrong decision does not derail the planes below.
 */
enum { STRIPE_LEAST_CHANCE = 2 };

/* One stripe of an active group. */
typedef struct stripe_run {
    size_t start; /* its first position in the layer */
    uint32_t stripe;
    const codec_segment *segment;
    const codec_stripe_group *group;
} stripe_run;

typedef struct stripe_model {
    source_model base;
    subbands bands;
    context_tables contexts;
    llr_tables tables;
    uint8_t *significances;
    significance_doubt *doubts; /* in their place once a plane has failed; until then NULL */
    size_t map_origins[MAX_BANDS], maps_size;
    /* The expected magnitudes so far, in steps, and after the sign plane the values. */
    float *coefficients;
    /* The present layer. */
    stripe_run *runs;
    size_t run_count, length;
} stripe_model;

significance_map stripe_map(const stripe_model *model, uint32_t component, uint32_t band);
/* `place` counts the positions of the run. */
doubt_site stripe_doubt_site(const stripe_model *model, const stripe_run *run, uint32_t place);
/* The chance of a 1 in each context, in 65536ths. */
void stripe_chances(const stripe_model *model, const stripe_run *run,
                    uint16_t chances[CONTEXT_COUNT]);

static inline uint16_t stripe_bounded_chance(float chance)
{
    return (uint16_t)maths_clamp((int32_t)chance, STRIPE_LEAST_CHANCE, 65536 - STRIPE_LEAST_CHANCE);
}

/* The rows of a stripe that lie inside its subband. */
static inline uint32_t stripe_rows(const subband *band, uint32_t stripe)
{
    return maths_min(STRIPE_ROWS, band->height - stripe * STRIPE_ROWS);
}

static inline size_t stripe_run_length(const stripe_model *model, const stripe_run *run)
{
    return (size_t)STRIPE_ROWS * model->bands.band[run->segment->band].width;
}

#endif
