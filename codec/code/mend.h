/* The decoder's use of the check bits: it lists the likeliest errors that belief propagation has
 * left, and the outer parity decides on them. */
#ifndef CODEC_CODE_MEND_H
#define CODEC_CODE_MEND_H

#include "codec/code/branch.h"
#include "codec/code/checks.h"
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

/* Packs the source bits and says whether the CRC holds. */
bool checks_open(const code_graph *graph, const uint16_t *words, uint8_t *source);
/* Flips those of the likeliest suspects that account for the syndrome; false if none do. Only
 * checks_open() can tell whether the result is right. */
bool checks_mend(const code_graph *graph, const suspect_list *suspects, uint64_t syndrome,
                 uint16_t *words);

/* Adds any two bits that together account for the syndrome. A turbo code's lightest codewords
 * differ in two source bits, and a decoder that has found the wrong one is sure of both. False
 * when memory runs out. */
bool checks_suspect_pairs(const code_graph *graph, uint64_t syndrome, suspect_list *suspects);

#endif
