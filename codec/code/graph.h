/* The one family of linear codes: repeat, interleave, fold, run a recursive code, puncture.
 * This file says which source bit feeds which channel bit. */
#ifndef CODEC_CODE_GRAPH_H
#define CODEC_CODE_GRAPH_H

#include "codec/base/arena.h"
#include "codec/header.h"
#include "codec/kernels/kernels.h"

enum { CODE_CRC_BITS = 32, CODE_MAX_OUTER_BITS = 64, CODE_MAIN_BRANCHES = 2 };

typedef struct code_graph {
    trellis_kind trellis;
    codec_code code;
    uint32_t source_length;
    /* Each lane holds a run of the source, as the Markov chain's decoder needs it. Otherwise each
     * group does. */
    bool runs_in_lanes;
    /* The source's groups come first, then two for the CRC, then the outer parity's. */
    uint32_t source_groups, groups;
    uint32_t systematic_bits;
    uint32_t steps; /* of each lane of each branch */
    uint32_t puncture_stride;
} code_graph;

typedef struct code_branch {
    uint32_t *first_edge; /* for each step, and one more */
    uint32_t *edges;      /* group * LANES + rotation */
} code_branch;

/* Consecutive channel bits that come from one branch, a step's LANES bits at a time. */
typedef struct code_cursor {
    uint32_t vector; /* the step's place in the codeword, past any systematic bits, over LANES */
    uint32_t vector_stride;
    uint32_t step, step_stride;
} code_cursor;

/* Multiples of this, modulo `count`, visit every index, and any run of them is spread evenly. */
uint32_t code_golden_stride(uint32_t count);
uint32_t code_outer_bits(const codec_code *code);
code_graph code_graph_of(trellis_kind trellis, bool runs_in_lanes, const codec_codeword *codeword);
/* The graph of one of a header's codewords. */
code_graph code_graph_in(codec_profile profile, const codec_codeword *codeword);

/* Where a source position lies, as group * LANES + lane. */
static inline uint32_t code_slot(const code_graph *graph, uint32_t position)
{
    return graph->runs_in_lanes
               ? position % graph->source_groups * LANES + position / graph->source_groups
               : position;
}

/* False when memory runs out. */
bool code_branch_build(const code_graph *graph, uint32_t number, memory_arena *arena,
                       code_branch *branch);

/* How many branches the first `channel_bits` bits reach into. */
uint32_t code_branches_within(const code_graph *graph, uint64_t channel_bits);
/* Visits a branch's steps in the order in which they are sent; there are graph->steps of them. */
code_cursor code_cursor_start(const code_graph *graph, uint32_t branch);

static inline void code_cursor_advance(const code_graph *graph, code_cursor *cursor)
{
    cursor->vector += cursor->vector_stride;
    cursor->step += cursor->step_stride;
    cursor->step -= cursor->step >= graph->steps ? graph->steps : 0;
}

#endif
