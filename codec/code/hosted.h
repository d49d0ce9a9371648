/* The codes for callers that have a heap. */
#ifndef CODEC_CODE_HOSTED_H
#define CODEC_CODE_HOSTED_H

#include "codec/code/block.h"
#include "codec/code/generate.h"

/* As code_generate_in(). False when memory runs out. */
bool code_generate(const code_graph *graph, const uint8_t *source, uint32_t offset, uint32_t count,
                   uint8_t *bits);

/* As block_encode_in(). */
jscc_status codec_block_encode(const uint8_t *bytes, uint32_t size, uint32_t offset, uint32_t count,
                               uint8_t *bits);

/* `soft` holds the first `count` channel bits on any scale and with either polarity; 0 is an
 * erasure. Gives JSCC_ERROR_DAMAGED unless the checks hold. Time and memory are bounded by `count`,
 * whatever `size` claims. */
jscc_status codec_block_decode(const float *soft, uint32_t count, uint32_t size, uint8_t *bytes);

#endif
