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
    if (how == REWEIGH_CAP) {
        const int32_t cap = PRIOR_LIMIT + PRIOR_LIMIT * amount / FULL_AMOUNT;
        return (int32_t)maths_clamp(llr, -cap, cap);
    }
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

static bool try_reweighing(const kernel_table *kernels, const llr_tables *tables,
                           code_problem problem, const doubted_codeword *doubted,
                           int16_t *reweighed, code_solution *trial)
{
    const int16_t *priors = problem.priors;
    const uint32_t count = problem.graph->source_length;
    double entropy = doubted->entropy;
    problem.priors = reweighed;
    bool has_memory = true;
    for (uint32_t guess = 0; has_memory && !trial->checks_out && guess <= GUESSES &&
                             doubted->information >= LEAST_OVERHEAD * entropy;
         guess++) {
        /* Magnitudes first get the likeliest cure; a picture unlike any other needs less sureness.
         */
        const reweighing how = guess == 0 ? REWEIGH_ONES : REWEIGH_SURENESS;
        if ((guess > 0 || !doubted->is_sign) &&
            reweigh_priors(tables, priors, count, how, entropy, reweighed)) {
            has_memory = code_propagate(kernels, &problem, trial);
        }
        entropy *= guess > 0 ? NEXT_GUESS : 1;
    }
    return has_memory;
}

enum { LEARNING_ROUNDS = 9, LEARNING_ITERATIONS = 12, RATIOS = 2 * PRIOR_LIMIT / LLR_UNIT + 1 };

/* What a class counts of each value before it has seen any. */
#define FIRST_COUNT 0.3

/* Learning starts from the model's priors, or from ones that take all new coefficients alike. They
 * are made so timid that the information is this many times their entropy. */
static const struct {
    bool keeps_model;
    double surplus;
} learning_starts[] = {{true, 1.25}, {false, 1.35}, {false, 2}};

static bool is_old(const doubted_codeword *doubted, uint32_t position)
{
    return doubted->sign_priors != NULL && doubted->sign_priors[position] == LLR_CERTAIN;
}

static size_t class_at(const doubted_codeword *doubted, const int16_t *given, uint32_t position)
{
    const int64_t llr = maths_clamp(given[position], -PRIOR_LIMIT, PRIOR_LIMIT);
    return (size_t)(llr + PRIOR_LIMIT + LLR_UNIT / 2) / LLR_UNIT * 2 + is_old(doubted, position);
}

/* Positions to which the model gave about the same ratio get the share of ones found in them. */
static void learn_priors(const llr_tables *tables, const code_problem *problem,
                         const doubted_codeword *doubted, const int16_t *posteriors,
                         int16_t *learnt)
{
    const int16_t *given = problem->priors;
    double ones[2 * RATIOS] = {0};
    double all[2 * RATIOS] = {0};
    for (uint32_t i = 0; i < problem->graph->source_length; i++) {
        if (given[i] != LLR_CERTAIN) {
            ones[class_at(doubted, given, i)] += llr_one(tables, posteriors[i]);
            all[class_at(doubted, given, i)]++;
        }
    }
    int16_t ratios[2 * RATIOS];
    for (size_t i = 0; i < sizeof ratios / sizeof *ratios; i++) {
        const double odds = (all[i] - ones[i] + FIRST_COUNT) / (ones[i] + FIRST_COUNT);
        ratios[i] =
            (int16_t)maths_clamp((int64_t)(LLR_UNIT * maths_log2(odds)), -PRIOR_LIMIT, PRIOR_LIMIT);
    }
    for (uint32_t i = 0; i < problem->graph->source_length; i++) {
        learnt[i] =
            (int16_t)(given[i] == LLR_CERTAIN ? LLR_CERTAIN : ratios[class_at(doubted, given, i)]);
    }
}

/* Decoding and learning take turns, starting from the priors in `learnt`. */
static bool try_learning(const kernel_table *kernels, const llr_tables *tables,
                         const code_problem *problem, const doubted_codeword *doubted,
                         int16_t *learnt, code_solution *trial)
{
    code_problem brief = *problem;
    brief.priors = learnt;
    for (uint32_t round = 1; !trial->checks_out && round <= LEARNING_ROUNDS; round++) {
        if (round > 1) {
            learn_priors(tables, problem, doubted, trial->posteriors, learnt);
        }
        brief.max_iterations = round < LEARNING_ROUNDS
                                   ? maths_min(problem->max_iterations, LEARNING_ITERATIONS)
                                   : problem->max_iterations;
        if (!code_propagate(kernels, &brief, trial)) {
            return false;
        }
    }
    return true;
}

bool reweigh_codeword(const kernel_table *kernels, const llr_tables *tables, code_problem problem,
                      const doubted_codeword *doubted, code_solution *solution)
{
    const uint32_t count = problem.graph->source_length;
    if (problem.priors == NULL || doubted->information < LEAST_OVERHEAD * doubted->entropy) {
        return true;
    }
    int16_t *priors = codec_resize(NULL, count, 2 * sizeof *priors);
    if (priors == NULL) {
        return false;
    }
    /* The posteriors stay those of the model's own priors, which is what it expects back. */
    code_solution trial = {.source = solution->source, .posteriors = priors + count};
    bool has_memory = try_reweighing(kernels, tables, problem, doubted, priors, &trial);
    for (size_t start = 0; start < sizeof learning_starts / sizeof *learning_starts; start++) {
        const bool keeps_model = learning_starts[start].keeps_model;
        const double entropy = doubted->information / learning_starts[start].surplus;
        if (!has_memory || trial.checks_out || entropy < doubted->entropy ||
            (doubted->is_sign && !keeps_model)) {
            break;
        }
        for (uint32_t i = 0; i < count; i++) {
            priors[i] =
                (int16_t)(keeps_model ? problem.priors[i] : (is_old(doubted, i) ? 0 : PRIOR_LIMIT));
        }
        (void)reweigh_priors(tables, priors, count, REWEIGH_CAP, entropy, priors);
        has_memory = try_learning(kernels, tables, &problem, doubted, priors, &trial);
    }
    solution->checks_out = trial.checks_out;
    free(priors);
    return has_memory;
}
