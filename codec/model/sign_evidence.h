/* A sign bit is 1 only for a coefficient that is both non-zero and negative. Where the magnitudes
 * are in doubt, it is therefore evidence about them too. `nonzero` is the chance that they gave,
 * and `negative` is the model's chance that a non-zero coefficient is negative. */
#ifndef CODEC_MODEL_SIGN_EVIDENCE_H
#define CODEC_MODEL_SIGN_EVIDENCE_H

/* The chance that the coefficient is non-zero after all, if its sign bit is 0. */
static inline float sign_nonzero_unless_negative(float nonzero, float negative)
{
    const float positive = nonzero * (1 - negative);
    return positive > 0 ? positive / (positive + (1 - nonzero)) : nonzero;
}

/* The expected sign, from -1 to 1, where the sign bit is 1 with the posterior chance `one`. */
static inline float sign_expected(float nonzero, float negative, float one)
{
    return (1 - one) * sign_nonzero_unless_negative(nonzero, negative) - one;
}

#endif
