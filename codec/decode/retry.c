#include "codec/decode/retry.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BURST_PLACES = 16, BURST_ITERATIONS = 30 };

/* Information over entropy: what is worth a retry, and what each kind leaves the decoder. */
#define LEAST_SURPLUS 1.45
#define SURPLUS_WHEN_DISTRUSTED 1.15
#define SURPLUS_BESIDE_BURST 1.25

/* Erases a stretch of this share of the codeword, at one place after another. */
static bool erase_bursts(const kernel_table *kernels, code_problem problem,
                         const heard_codeword *heard, double share, code_solution *solution)
{
    const uint32_t length = (uint32_t)(share * heard->count);
    int16_t *llrs = codec_resize(NULL, heard->count, sizeof *llrs);
    /* A wrong place says nothing new, so the posteriors stay as they are. */
    code_solution trial = {.source = solution->source};
    problem.channel = llrs;
    problem.max_iterations = maths_min(problem.max_iterations, BURST_ITERATIONS);
    bool has_memory = llrs != NULL;
    for (uint64_t place = 0; has_memory && !trial.checks_out && place < BURST_PLACES; place++) {
        memcpy(llrs, heard->llrs, heard->count * sizeof *llrs);
        memset(llrs + (heard->count - length) * place / (BURST_PLACES - 1), 0,
               length * sizeof *llrs);
        has_memory = code_propagate(kernels, &problem, &trial);
    }
    solution->checks_out = trial.checks_out;
    free(llrs);
    return has_memory;
}

/* Caps the ratios at those of the worst binary symmetric channel that the codeword could bear. */
static void distrust_channel(heard_codeword *heard, double entropy)
{
    const double capacity =
        fmax(SURPLUS_WHEN_DISTRUSTED * entropy / heard->planned_heard, CHANNEL_MIN_CAPACITY);
    const double error_rate =
        (double)codec_channel_with_capacity(CHANNEL_BSC, capacity).value / CHANNEL_UNIT;
    const int64_t cap = (int64_t)(LLR_UNIT * maths_log2((1 - error_rate) / (error_rate + 1e-6)));
    for (uint32_t i = 0; i < heard->count; i++) {
        heard->llrs[i] = (int16_t)maths_clamp(heard->llrs[i], -cap, cap);
    }
}

bool retry_codeword(const kernel_table *kernels, code_problem problem, heard_codeword *heard,
                    double entropy, code_solution *solution)
{
    if (heard->planned_information <= LEAST_SURPLUS * entropy) {
        return true;
    }
    /* All that the codeword can spare covers the most, but is too much for some codes. */
    const double spare = fmin(1 - SURPLUS_BESIDE_BURST * entropy / heard->information, 0.75);
    for (int quarters = 3; quarters <= 4; quarters++) {
        if (!erase_bursts(kernels, problem, heard, spare * quarters / 4, solution)) {
            return false;
        }
        if (solution->checks_out) {
            return true;
        }
    }
    distrust_channel(heard, entropy);
    return code_propagate(kernels, &problem, solution);
}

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
