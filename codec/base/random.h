/* The format's one pseudo-random generator (SplitMix64), and a hash built on it. */
#ifndef CODEC_BASE_RANDOM_H
#define CODEC_BASE_RANDOM_H

#include <stddef.h>
#include <stdint.h>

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
    for (size_t start = 0; start < count; start += 8) {
        uint64_t word = 0;
        for (size_t i = 0; i < 8 && start + i < count; i++) {
            word |= (uint64_t)bytes[start + i] << (8 * i);
        }
        hash = random_mix((hash ^ word) + RANDOM_INCREMENT);
    }
    return hash;
}

#endif
