/* A string of bytes under the (37,21) turbo code, with its own checks: what protects the packed
 * header, and anything small that has to be read before it. The codeword is endless. */
#ifndef CODEC_BLOCK_H
#define CODEC_BLOCK_H

#include "codec/base/error.h"

#include <stdint.h>

/* The length of the codeword at `expansion` eighths of a channel bit for each bit: 24 is rate 1/3.
 * It is a multiple of 16. */
uint32_t codec_block_bits(uint32_t size, uint32_t expansion);

/* Writes channel bits `offset` to `offset + count - 1`, packed with the first in the MSB. */
codec_status codec_block_encode(const uint8_t *bytes, uint32_t size, uint32_t offset,
                                uint32_t count, uint8_t *bits);

/* `soft` holds the first `count` channel bits on any scale and with either polarity; 0 is an
 * erasure. Gives CODEC_UNDECODABLE unless the checks hold. Time and memory are bounded by `count`,
 * whatever `size` claims. */
codec_status codec_block_decode(const float *soft, uint32_t count, uint32_t size, uint8_t *bytes);

#endif
