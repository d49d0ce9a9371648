/* The format's one pseudo-random generator (SplitMix64), and a hash built on it. */
#ifndef CODEC_BASE_RANDOM_H
#define CODEC_BASE_RANDOM_H

#include "codec/base/bits.h"

#define RANDOM_INCREMENT UINT64_C(0x9E3779B97F4A7C15)

static inline uint64_t random_mix(uint64_t value)
{
    value = (value ^ (value >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    value = (value ^ (value >> 27)) * UINT64_C(0x94D049BB133111EB);
    return value ^ (value >> 31);
}

/* The state starts as the seed. */
static inline uint64_t random_next(uint64_t *state)
{
    *state += RANDOM_INCREMENT;
    return random_mix(*state);
}

static inline uint32_t random_below(uint64_t *state, uint32_t bound)
{
    return (uint32_t)(((random_next(state) >> 32) * bound) >> 32);
}

/* Tells honest data apart; it does not resist forgery. Chain calls through `seed`. */
static inline uint64_t random_hash(uint64_t seed, const uint8_t *bytes, size_t count)
{
    uint64_t hash = random_mix(seed + count + RANDOM_INCREMENT);
    size_t start = 0;
    for (; start + 8 <= count; start += 8) {
        hash = random_mix((hash ^ bits_load_word(bytes + start)) + RANDOM_INCREMENT);
    }
    if (start < count) {
        uint8_t last[8] = {0};
        memcpy(last, bytes + start, count - start);
        hash = random_mix((hash ^ bits_load_word(last)) + RANDOM_INCREMENT);
    }
    return hash;
}

#endif
