/* A codeword's check bits: a CRC-32 that says whether it is right, and a light outer parity that
 * mends the last few bits when belief propagation leaves them wrong.
 *
 * `words` has a word for each group of the graph, with lane l in bit l. */
#ifndef CODEC_CODE_CHECKS_H
#define CODEC_CODE_CHECKS_H

#include "codec/code/graph.h"

/* Lays packed source bits out in groups and adds their check bits. */
void checks_seal(const code_graph *graph, const uint8_t *source, uint16_t *words);
/* 0 where the outer parity holds, or the code has none. */
uint64_t checks_syndrome(const code_graph *graph, const uint16_t *words);
/* The outer parity bits that a one in this slot turns over. */
uint64_t checks_outer_column(const code_graph *graph, uint32_t slot);

#endif
