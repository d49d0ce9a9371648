/* Source bits to channel bits. */
#ifndef CODEC_CODE_GENERATE_H
#define CODEC_CODE_GENERATE_H

#include "codec/code/graph.h"
#include "codec/kernels/shapes.h"

size_t code_scratch_words(const code_graph *graph);
/* Writes channel bits `offset` to `offset + count - 1` of the endless codeword of `source`, whose
 * last byte is filled up with zeros. The source may lie in the scratch, past its first
 * graph->groups words. */
void code_generate_in(const code_graph *graph, const uint8_t *source, uint32_t offset,
                      uint32_t count, uint8_t *bits, uint16_t *scratch);

/* The tail-biting recursive code of rate 1. */

/* Replaces the input of one circular trellis of LANES * `stages` stages by its output. Bit l of
 * word s is stage l * `stages` + s. Returns false if no state closes the circle, which can happen
 * only when `stages` is a multiple of the code's period. */
bool recursive_encode(trellis_shape shape, uint16_t *words, uint32_t stages);

#endif
