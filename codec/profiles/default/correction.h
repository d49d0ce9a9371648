/* A layer's few parameters, which correct the trained priors where they fit a picture badly. */
#ifndef CODEC_PROFILES_DEFAULT_CORRECTION_H
#define CODEC_PROFILES_DEFAULT_CORRECTION_H

#include "codec/profiles/default/walk.h"

enum { CORRECTION_MIN = -8, CORRECTION_MAX = 7 };

static inline int16_t correction_bounded(int32_t llr)
{
    return (int16_t)(llr < -PRIOR_LIMIT ? -PRIOR_LIMIT : (llr > PRIOR_LIMIT ? PRIOR_LIMIT : llr));
}

/* The gain turns the ratio about two bits, near which most of the code length lies. */
static inline prior_correction correction_of_significance(int32_t gain, int32_t bias)
{
    return (prior_correction){2 * LLR_UNIT, gain, bias * (LLR_UNIT / 8)};
}

/* For refinement bits and signs, whose ratios centre on zero. */
static inline prior_correction correction_of_balanced(int32_t gain)
{
    return (prior_correction){0, 2 * gain, 0};
}

/* What the kernels do to one ratio. */
static inline int16_t correction_apply(int32_t llr, prior_correction terms)
{
    return correction_bounded(llr + (((llr - terms.pivot) * terms.gain) >> CORRECTION_SHIFT) +
                              terms.bias);
}

/* Corrects the priors of one layer of the walk's round. For signs, the magnitude bits must be set.
 */
void correction_apply_layer(const trained_walk *walk, const codec_layer *layer);

#endif
