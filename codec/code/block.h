/* A string of bytes under the (37,21) turbo code, with its own checks: what protects the packed
 * header, and anything small that has to be read before it. The codeword is endless. */
#ifndef CODEC_CODE_BLOCK_H
#define CODEC_CODE_BLOCK_H

#include "codec/code/graph.h"

/* The codeword starts again after this many times the block's own bits: at lower rates, further
 * branches do worse than repetition. */
enum { BLOCK_PERIOD = 10 };

code_graph block_graph(uint32_t size);
/* The source and the two branches take turns, so that any stretch of the codeword has some of
 * each. Gives the place of a channel bit in the code's own order. */
uint32_t block_unshuffle(const code_graph *graph, uint32_t stride, uint32_t offset);

/* The length of the codeword at `expansion` eighths of a channel bit for each bit: 24 is rate 1/3.
 * It is a multiple of 16. */
uint32_t codec_block_bits(uint32_t size, uint32_t expansion);

size_t block_scratch_words(uint32_t size);
/* Writes channel bits `offset` to `offset + count - 1`, packed with the first in the MSB. */
void block_encode_in(const uint8_t *bytes, uint32_t size, uint32_t offset, uint32_t count,
                     uint8_t *bits, uint16_t *scratch);

#endif
