#include "codec/model/trained/correction.h"

void correction_apply_magnitudes(const trained_walk *walk, const codec_layer *layer,
                                 const walk_piece *piece)
{
    const codec_layer own = *layer;
    if (own.gain == 0 && own.bias == 0 && own.refinement_gain == 0) {
        return;
    }
    int16_t *priors = walk->magnitude_priors + piece->start;
    const int16_t *signs = walk->sign_priors + piece->start;
    for (size_t i = 0; i < piece->length; i++) {
        const int16_t refinement = correct_balanced(priors[i], own.refinement_gain);
        const int16_t significance = correct_significance(priors[i], own.gain, own.bias);
        priors[i] = signs[i] == LLR_CERTAIN ? refinement : significance;
    }
}

void correction_apply_signs(const trained_walk *walk, const codec_layer *layer,
                            const walk_piece *piece)
{
    const int32_t gain = layer->gain;
    int16_t *priors = walk->sign_priors + piece->start;
    const uint8_t *bits = walk->magnitude_bits + piece->start;
    for (size_t i = 0; i < piece->length; i++) {
        const int16_t corrected = correct_balanced(priors[i], gain);
        priors[i] = (bits[i] != 0) & (priors[i] != LLR_CERTAIN) ? corrected : LLR_CERTAIN;
    }
}
