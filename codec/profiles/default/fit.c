#include "codec/profiles/default/fit.h"

#include "codec/profiles/default/correction.h"

#include <string.h>

/* What a parameter other than zero costs in the header, which is protected more than the layer. */
#define PARAMETER_BITS 8.0

static size_t bin_of(int32_t llr)
{
    return (size_t)(llr + PRIOR_LIMIT + FIT_BIN_WIDTH / 2) / FIT_BIN_WIDTH;
}

void fit_count_piece(const trained_walk *walk, const walk_piece *piece, fit_counts *counts)
{
    const int16_t *magnitudes = walk->magnitude_priors + piece->start;
    const int16_t *signs = walk->sign_priors + piece->start;
    const uint8_t *bits = walk->magnitude_bits + piece->start;
    const size_t length = piece->length;
    for (size_t i = 0; i < length; i++) {
        const bool refines = signs[i] == LLR_CERTAIN;
        counts->seen[refines][bin_of(magnitudes[i])][bits[i]]++;
        if (bits[i] > refines) {
            counts->seen[ROLE_SIGN][bin_of(signs[i])][walk->sign_bits[piece->start + i]]++;
        }
    }
}

static double code_length(const llr_tables *tables, const fit_counts *counts, bit_role role,
                          int32_t gain, int32_t bias)
{
    const prior_correction terms = role == ROLE_SIGNIFICANCE
                                       ? correction_of_significance(gain, bias)
                                       : correction_of_balanced(gain);
    double bits = PARAMETER_BITS * ((gain != 0) + (bias != 0));
    for (int32_t bin = 0; bin < FIT_BINS; bin++) {
        const uint64_t *seen = counts->seen[role][bin];
        if (seen[0] + seen[1] > 0) {
            const int32_t llr = correction_apply(bin * FIT_BIN_WIDTH - PRIOR_LIMIT, terms);
            bits += (double)seen[0] * llr_cost(tables, llr, 0) +
                    (double)seen[1] * llr_cost(tables, llr, 1);
        }
    }
    return bits;
}

typedef struct fitted {
    int32_t gain, bias;
} fitted;

static fitted fit_role(const llr_tables *tables, const fit_counts *counts, bit_role role)
{
    const bool has_bias = role == ROLE_SIGNIFICANCE;
    fitted best = {0, 0};
    double least = code_length(tables, counts, role, 0, 0);
    for (int32_t gain = CORRECTION_MIN; gain <= CORRECTION_MAX; gain++) {
        for (int32_t bias = has_bias ? CORRECTION_MIN : 0; bias <= (has_bias ? CORRECTION_MAX : 0);
             bias++) {
            const double bits = code_length(tables, counts, role, gain, bias);
            if (bits < least) {
                least = bits;
                best = (fitted){gain, bias};
            }
        }
    }
    return best;
}

void fit_layers(const llr_tables *tables, fit_counts *counts, uint32_t threads,
                codec_layer *magnitudes, codec_layer *signs)
{
    for (uint32_t thread = 1; thread < threads; thread++) {
        for (size_t i = 0; i < (size_t)ROLE_COUNT * FIT_BINS * 2; i++) {
            counts->seen[i / 2 / FIT_BINS][i / 2 % FIT_BINS][i % 2] +=
                counts[thread].seen[i / 2 / FIT_BINS][i / 2 % FIT_BINS][i % 2];
        }
    }
    const fitted significance = fit_role(tables, counts, ROLE_SIGNIFICANCE);
    magnitudes->gain = significance.gain;
    magnitudes->bias = significance.bias;
    magnitudes->refinement_gain = fit_role(tables, counts, ROLE_REFINEMENT).gain;
    signs->gain = fit_role(tables, counts, ROLE_SIGN).gain;
    memset(counts, 0, threads * sizeof *counts);
}
