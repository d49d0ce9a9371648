/* Source bits to channel bits. */
#ifndef CODEC_CODE_GENERATE_H
#define CODEC_CODE_GENERATE_H

#include "codec/code/graph.h"

/* Writes channel bits `offset` to `offset + count - 1` of the endless codeword of `source`, whose
 * last byte is filled up with zeros. False when memory runs out. */
bool code_generate(const code_graph *graph, const uint8_t *source, uint32_t offset, uint32_t count,
                   uint8_t *bits);

#endif
