#include "codec/decode/reweigh.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
    BIN_WIDTH = 8,
    BINS = 2 * PRIOR_LIMIT / BIN_WIDTH + 1,
    /* A ratio from here on is that of an unlikely one, and takes the whole of a shift. */
    UNLIKELY_FROM = 3 * LLR_UNIT,
    /* An amount runs from minus this to plus this. */
    FULL_AMOUNT = 256
};

/* Less than this is within the error of an estimate. */
#define LEAST_MISMATCH 0.03
/* What a code needs beyond the entropy, at the least; and how much higher each next guess is. */
#define LEAST_OVERHEAD 1.06
#define NEXT_GUESS 1.2
enum { GUESSES = 3 };

static int32_t reweighed_llr(int32_t llr, reweighing how, int32_t amount)
{
    const int32_t moved = how == REWEIGH_ONES ? (int32_t)maths_clamp(llr, 0, UNLIKELY_FROM) : llr;
    return (int32_t)maths_clamp(llr + moved * amount / FULL_AMOUNT, -PRIOR_LIMIT, PRIOR_LIMIT);
}

static double expected_entropy(const llr_tables *tables, const uint32_t *counts, reweighing how,
                               int32_t amount)
{
    double entropy = 0;
    for (int32_t bin = 0; bin < BINS; bin++) {
        const int32_t llr = reweighed_llr(bin * BIN_WIDTH - PRIOR_LIMIT, how, amount);
        entropy += counts[bin] *
                   (llr_cost(tables, llr, 0) + (double)llr_one(tables, llr) * llr / LLR_UNIT);
    }
    return entropy;
}

bool reweigh_priors(const llr_tables *tables, const int16_t *priors, uint32_t count, reweighing how,
                    double entropy, int16_t *reweighed)
{
    uint32_t counts[BINS] = {0};
    for (uint32_t i = 0; i < count; i++) {
        if (priors[i] != LLR_CERTAIN) {
            counts[(maths_clamp(priors[i], -PRIOR_LIMIT, PRIOR_LIMIT) + PRIOR_LIMIT +
                    BIN_WIDTH / 2) /
                   BIN_WIDTH]++;
        }
    }
    if (fabs(expected_entropy(tables, counts, how, 0) - entropy) <= LEAST_MISMATCH * entropy) {
        return false;
    }
    int32_t amount = -FULL_AMOUNT;
    for (int32_t move = FULL_AMOUNT; move > 0; move /= 2) {
        amount += expected_entropy(tables, counts, how, amount + move) >= entropy ? move : 0;
    }
    for (uint32_t i = 0; i < count; i++) {
        reweighed[i] = (int16_t)(priors[i] == LLR_CERTAIN ? LLR_CERTAIN
                                                          : reweighed_llr(priors[i], how, amount));
    }
    return true;
}

bool reweigh_codeword(const kernel_table *kernels, const llr_tables *tables, code_problem problem,
                      bool is_sign, double entropy, double information, code_solution *solution)
{
    const int16_t *priors = problem.priors;
    const uint32_t count = problem.graph->source_length;
    if (priors == NULL || information < LEAST_OVERHEAD * entropy) {
        return true;
    }
    int16_t *reweighed = codec_resize(NULL, count, sizeof *reweighed);
    /* The posteriors stay those of the model's own priors, which is what it expects back. */
    code_solution trial = {.source = solution->source};
    problem.priors = reweighed;
    bool has_memory = reweighed != NULL;
    for (uint32_t guess = 0; has_memory && !trial.checks_out && guess <= GUESSES &&
                             information >= LEAST_OVERHEAD * entropy;
         guess++) {
        /* Magnitudes first get the likeliest cure; a picture unlike any other needs less sureness.
         */
        const reweighing how = guess == 0 ? REWEIGH_ONES : REWEIGH_SURENESS;
        if ((guess > 0 || !is_sign) &&
            reweigh_priors(tables, priors, count, how, entropy, reweighed)) {
            has_memory = code_propagate(kernels, &problem, &trial);
        }
        entropy *= guess > 0 ? NEXT_GUESS : 1;
    }
    solution->checks_out = trial.checks_out;
    free(reweighed);
    return has_memory;
}
