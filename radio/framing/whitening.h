/* The pseudo-random bits that every part of an air form is XORed with, so that no picture gives
 * long runs and no stuck demodulator gives a picture. */
#ifndef RADIO_FRAMING_WHITENING_H
#define RADIO_FRAMING_WHITENING_H

#include "codec/base/random.h"

typedef enum whitening_use { WHITEN_PAYLOAD = 1, WHITEN_SIGNAL, WHITEN_PACKET } whitening_use;

static inline uint64_t whitening_word(whitening_use use, uint64_t index)
{
    return random_mix(((uint64_t)use << 32 | index) * RANDOM_INCREMENT);
}

/* Negates the values, which start at this position of the payload, where its whitening has a 1. */
static inline void whiten_payload(int8_t *values, uint64_t first, size_t count)
{
    for (size_t done = 0; done < count;) {
        const uint64_t word = whitening_word(WHITEN_PAYLOAD, (first + done) / 64);
        for (uint64_t bit = (first + done) % 64; bit < 64 && done < count; bit++, done++) {
            values[done] = (int8_t)(values[done] * (1 - 2 * (int)(word >> bit & 1)));
        }
    }
}

#endif
