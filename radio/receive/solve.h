/* Reads a coded header from barely enough sure bits. Its code is linear, so where a link only loses
 * bits, elimination needs about a fifth fewer of them than belief propagation does. */
#ifndef RADIO_RECEIVE_SOLVE_H
#define RADIO_RECEIVE_SOLVE_H

#include "codec/base/error.h"

#include <stdint.h>

/* Patterns of bits, end to end, of which any may have been added to the codeword. */
typedef struct solve_choices {
    const uint8_t *patterns;
    uint32_t count;
} solve_choices;

/* In about nanoseconds; 0 where there is no point in trying. */
int64_t solve_work(const float *llrs, uint32_t count, uint32_t size, uint32_t choices);
/* Like codec_block_decode(), with LLRs on the scale of a track. */
jscc_status solve_block(const float *llrs, uint32_t count, uint32_t size, solve_choices choices,
                        uint8_t *bytes);

#endif
