/* Source bits to channel bits. */
#ifndef CODEC_CODE_GENERATE_H
#define CODEC_CODE_GENERATE_H

#include "codec/code/graph.h"

size_t code_scratch_words(const code_graph *graph);
/* Writes channel bits `offset` to `offset + count - 1` of the endless codeword of `source`, whose
 * last byte is filled up with zeros. The source may lie in the scratch, past its first
 * graph->groups words. */
void code_generate_in(const code_graph *graph, const uint8_t *source, uint32_t offset,
                      uint32_t count, uint8_t *bits, uint16_t *scratch);

#endif
