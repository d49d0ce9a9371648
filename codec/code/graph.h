/* The one kind of linear code, which generalises repeat-accumulate and turbo codes: repeat,
 * interleave, fold, run a recursive code, puncture.
 * This file says which source bit feeds which channel bit. */
#ifndef CODEC_CODE_GRAPH_H
#define CODEC_CODE_GRAPH_H

#include "codec/base/maths.h"
#include "codec/base/random.h"
#include "codec/header/header.h"
#include "codec/kernels/shapes.h"

enum {
    CODE_CRC_BITS = 32,
    CODE_MAX_OUTER_BITS = 64,
    CODE_MAIN_BRANCHES = 2,
    CODE_SEEDS = 4,
    CODE_GROUP_KINDS = 64,
    /* Further branches are wanted where the channel is poor, and light folding is what lets
     * decoding start there: they hold this share of a main branch's copies. */
    CODE_FURTHER_EIGHTHS = 3
};

/* 2^32 over the golden ratio: multiples of it spread evenly, however many are taken. */
#define CODE_GOLDEN_FRACTION 0x9E3779B9U
#define CODE_ROOT_TWO_FRACTION 0x6A09E667U

typedef struct code_family {
    trellis_kind trellis;
    /* Each lane holds a run of the source, as the Markov chain's decoder needs it. Otherwise each
     * group does. */
    bool runs_in_lanes;
} code_family;

typedef struct code_graph {
    trellis_kind trellis;
    bool runs_in_lanes;
    codec_code code;
    uint32_t source_length;
    /* The source's groups come first, then two for the CRC, then the outer parity's. */
    uint32_t source_groups, groups;
    uint32_t systematic_bits;
    uint32_t stages; /* of each lane of each branch */
    uint32_t puncture_stride;
    uint32_t scattered_words; /* at the start of the codeword */
} code_graph;

/* Consecutive channel bits that come from one branch, a stage's LANES bits at a time. */
typedef struct code_cursor {
    uint32_t vector; /* the stage's place in the codeword, past any systematic bits, over LANES */
    uint32_t vector_stride;
    uint32_t stage, stage_stride;
} code_cursor;

/* Multiples of this, modulo `count`, visit every index, and any run of them is spread evenly. */
uint32_t code_golden_stride(uint32_t count);
uint32_t code_outer_bits(const codec_code *code);
code_graph code_graph_of(code_family family, const codec_codeword *codeword);
/* Of one of this header's codewords. */
code_graph code_graph_in(const codec_header *header, code_family family,
                         const codec_codeword *codeword);

/* Where a bit of a scattered word is sent: each of the 16 goes to another part of the codeword. */
static inline uint32_t code_scatter(const code_graph *graph, uint32_t word, uint32_t lane)
{
    return (lane + (word * word * CODE_GOLDEN_FRACTION >> 28)) % LANES * graph->scattered_words +
           word;
}

/* Where a source position lies, as group * LANES + lane. */
static inline uint32_t code_slot(const code_graph *graph, uint32_t position)
{
    return graph->runs_in_lanes
               ? position % graph->source_groups * LANES + position / graph->source_groups
               : position;
}

/* An edge is one copy of a group, rotated. A branch's edges are made group by group, and shuffled
 * as they are made: each new one takes a place among those so far, whose edge moves to the end. */
typedef struct code_shuffle {
    uint64_t random;
    bool is_main;
    uint32_t further_branches;        /* before this one */
    uint8_t copies[CODE_GROUP_KINDS]; /* of a group in a main branch, by its kind */
} code_shuffle;

/* No branch has more edges than this. */
uint32_t code_most_edges(const code_graph *graph);
void code_shuffle_start(code_shuffle *shuffle, const code_graph *graph, uint32_t branch);

/* How many copies of a group the branch holds. */
static inline uint32_t code_copies(const code_shuffle *shuffle, uint32_t group)
{
    const uint32_t copies = shuffle->copies[(group * CODE_GOLDEN_FRACTION) >> 26];
    if (shuffle->is_main) {
        return copies;
    }
    const uint32_t share = CODE_FURTHER_EIGHTHS * copies;
    const uint32_t before =
        ((group * CODE_ROOT_TWO_FRACTION) >> 29) + shuffle->further_branches * share;
    return (before % 8 + share) / 8;
}

/* Gives the place of the edge that makes `count`, times LANES, plus its rotation. */
static inline __attribute__((always_inline)) uint32_t code_draw_edge(uint64_t *random,
                                                                     uint32_t count)
{
    const uint64_t draw = random_next(random);
    return maths_high_product((uint32_t)(draw >> 32), count) * LANES + (uint32_t)draw % LANES;
}

/* Deals a branch's edges out to its stages, in proportion to their weights. */
typedef struct code_dealer {
    uint32_t doped_32nds, total_weight;
    uint32_t whole[2], rest[2]; /* the edges that a plain stage and a doped one are due */
    uint32_t stage, owed, dealt;
} code_dealer;

code_dealer code_dealer_start(const code_graph *graph, uint32_t edge_count);
/* Gives the end of the next stage's edges. */
uint32_t code_deal(code_dealer *dealer);

/* How many branches the first `channel_bits` bits reach into. */
uint32_t code_branches_within(const code_graph *graph, uint64_t channel_bits);
/* Visits a branch's stages in the order in which they are sent; there are graph->stages of them. */
code_cursor code_cursor_start(const code_graph *graph, uint32_t branch);

static inline void code_cursor_advance(const code_graph *graph, code_cursor *cursor)
{
    cursor->vector += cursor->vector_stride;
    cursor->stage += cursor->stage_stride;
    cursor->stage -= cursor->stage >= graph->stages ? graph->stages : 0;
}

#endif
