/* What the paper's model knows after some planes, in the encoder and the decoder alike. */
#ifndef CODEC_MODEL_STRIPES_STATE_H
#define CODEC_MODEL_STRIPES_STATE_H

#include "codec/model/llr.h"
#include "codec/model/model.h"
#include "codec/model/stripes/segments.h"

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
    size_t map_origins[MAX_BANDS], maps_size;
    /* The expected magnitudes so far, in steps, and after the sign plane the values. */
    float *coefficients;
    /* The present layer. */
    stripe_run *runs;
    size_t run_count, length;
} stripe_model;

significance_map stripe_map(const stripe_model *model, uint32_t component, uint32_t band);

#endif
