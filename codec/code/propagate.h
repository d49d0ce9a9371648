/* Belief propagation over one codeword. All soft values are log-likelihood ratios in LLR_UNIT. */
#ifndef CODEC_CODE_PROPAGATE_H
#define CODEC_CODE_PROPAGATE_H

#include "codec/base/arena.h"
#include "codec/code/graph.h"
#include "codec/kernels/kernels.h"

enum { PROPAGATE_MAX_ITERATIONS = 120 };

typedef struct code_problem {
    const code_graph *graph;
    /* The source model, as at most one of: a ratio for each position, where LLR_CERTAIN is a known
     * zero; or the Markov chain's `ones` for each source group. With neither, bits are uniform. */
    const int16_t *priors;
    const uint16_t *chain;
    /* The first channel bits; 0 for an erasure. The count is a multiple of LANES. */
    const int16_t *channel;
    uint32_t channel_count;
    uint32_t max_iterations;
    /* May be NULL. It is reset afterwards. */
    memory_arena *arena;
    /* Whether to go on by elimination where belief propagation stops short. An encoder's trials
     * do not, so that its files also suit decoders that lack it. */
    bool finishes;
} code_problem;

typedef struct code_solution {
    uint8_t *source; /* the caller's: the packed bits, right only if `checks_out` */
    /* The caller's, or NULL: each position's posterior ratio, meaningful only on failure. */
    int16_t *posteriors;
    bool checks_out;
    uint32_t iterations;
} code_solution;

/* False when memory runs out. */
bool code_propagate(const kernel_table *kernels, const code_problem *problem,
                    code_solution *solution);

#endif
