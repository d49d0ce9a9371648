/* A layer's few parameters, which correct the trained priors where they fit a picture badly. */
#ifndef CODEC_MODEL_TRAINED_CORRECTION_H
#define CODEC_MODEL_TRAINED_CORRECTION_H

#include "codec/model/trained/walk.h"

enum { CORRECTION_MIN = -8, CORRECTION_MAX = 7 };

static inline int16_t correction_bounded(int32_t llr)
{
    return (int16_t)(llr < -PRIOR_LIMIT ? -PRIOR_LIMIT : (llr > PRIOR_LIMIT ? PRIOR_LIMIT : llr));
}

/* The gain turns the ratio about two bits, near which most of the code length lies. */
static inline int16_t correct_significance(int32_t llr, int32_t gain, int32_t bias)
{
    return correction_bounded(llr + (((llr - 2 * LLR_UNIT) * gain) >> 4) + bias * (LLR_UNIT / 8));
}

/* For refinement bits and signs, whose ratios centre on zero. */
static inline int16_t correct_balanced(int32_t llr, int32_t gain)
{
    return correction_bounded(llr + ((llr * gain) >> 3));
}

/* Both work on one piece of the walk's step. */
void correction_apply_magnitudes(const trained_walk *walk, const codec_layer *layer,
                                 const walk_piece *piece);
/* Also makes the sign a known zero where the magnitude bit is 0. */
void correction_apply_signs(const trained_walk *walk, const codec_layer *layer,
                            const walk_piece *piece);

#endif
