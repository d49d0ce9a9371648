/* The likeliest errors that belief propagation has left, for the outer parity to decide on. */
#ifndef CODEC_CODE_SUSPECTS_H
#define CODEC_CODE_SUSPECTS_H

#include "codec/code/branch.h"
#include "codec/kernels/kernels.h"

enum { MAX_SUSPECT_BITS = 10, MAX_SUSPECTS = CODE_MAX_OUTER_BITS + 8 };

/* Bits that would be wrong together. */
typedef struct suspect {
    int32_t cost; /* the log-likelihood ratio against it */
    uint32_t count;
    uint32_t slots[MAX_SUSPECT_BITS];
} suspect;

/* The cheapest first; it starts zeroed. */
typedef struct suspect_list {
    uint32_t count;
    suspect items[MAX_SUSPECTS];
} suspect_list;

/* A full list keeps the cheaper ones. */
void suspects_add(suspect_list *list, const suspect *item);

/* Adds single bits, from the doubtful lanes of each group. */
void suspects_add_bits(suspect_list *list, const code_graph *graph, const int16_t *beliefs,
                       const uint16_t *doubts);

/* Adds short cycles of twice-repeated bits that cancel in every stage that they are folded into.
 * The channel says nothing about such a cycle. Belief propagation runs round it, counting the
 * priors again each time, and ends up sure of a guess; so its bits never look doubtful.
 * `ones` are the present decisions. False when memory runs out. */
bool suspects_add_cycles(suspect_list *list, const code_graph *graph,
                         const code_branch *const branches[CODE_MAIN_BRANCHES],
                         const int16_t *priors, const uint16_t *ones);

#endif
