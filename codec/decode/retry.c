#include "codec/decode/retry.h"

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
