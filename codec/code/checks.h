/* A codeword's check bits: a CRC-32 that says whether it is right, and a light outer parity that
 * mends the last few bits when belief propagation leaves them wrong.
 *
 * `words` has a word for each group of the graph, with lane l in bit l. */
#ifndef CODEC_CODE_CHECKS_H
#define CODEC_CODE_CHECKS_H

#include "codec/code/suspects.h"

/* Lays packed source bits out in groups and adds their check bits. */
void checks_seal(const code_graph *graph, const uint8_t *source, uint16_t *words);
/* Packs the source bits and says whether the CRC holds. */
bool checks_open(const code_graph *graph, const uint16_t *words, uint8_t *source);
/* 0 where the outer parity holds, or the code has none. */
uint64_t checks_syndrome(const code_graph *graph, const uint16_t *words);
/* Flips those of the likeliest suspects that account for the syndrome; false if none do. Only
 * checks_open() can tell whether the result is right. */
bool checks_mend(const code_graph *graph, const suspect_list *suspects, uint64_t syndrome,
                 uint16_t *words);

/* Adds any two bits that together account for the syndrome. A turbo code's lightest codewords
 * differ in two source bits, and a decoder that has found the wrong one is sure of both. False
 * when memory runs out. */
bool checks_suspect_pairs(const code_graph *graph, uint64_t syndrome, suspect_list *suspects);

#endif
