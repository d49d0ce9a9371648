/* A codeword's check bits: a CRC-32 that says whether it is right, and a light outer parity that
 * mends the last few bits when belief propagation leaves them wrong.
 *
 * `words` has a word for each group of the graph, with lane l in bit l. */
#ifndef CODEC_CODE_CHECKS_H
#define CODEC_CODE_CHECKS_H

#include "codec/code/graph.h"

/* Lays packed source bits out in groups and adds their check bits. */
void checks_seal(const code_graph *graph, const uint8_t *source, uint16_t *words);
/* Packs the source bits and says whether the CRC holds. */
bool checks_open(const code_graph *graph, const uint16_t *words, uint8_t *source);
/* Solves the outer parity for the least reliable of the doubtful bits, and flips them as needed.
 * Only checks_open() can tell whether the result is right. */
void checks_mend(const code_graph *graph, const int32_t *beliefs, const uint16_t *doubts,
                 uint16_t *words);

#endif
