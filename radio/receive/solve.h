/* Reads a coded header from barely enough sure bits. Its code is linear, so where a link only loses
 * bits, elimination needs about a fifth fewer of them than belief propagation does. */
#ifndef RADIO_RECEIVE_SOLVE_H
#define RADIO_RECEIVE_SOLVE_H

#include "codec/base/error.h"

#include <stdint.h>

/* In about nanoseconds; 0 where there is no point in trying. */
int64_t solve_work(const float *soft, uint32_t count, uint32_t size);
/* Like codec_block_decode(), with soft values on the scale of a track. */
jscc_status solve_block(const float *soft, uint32_t count, uint32_t size, uint8_t *bytes);

#endif
