/* What the statistics of a block of bytes say about the samples that it may hold. */
#include "codec/base/memory.h"
#include "radio/detect/readings.h"

#include <math.h>

enum {
    VALUES = 256,
    /* A float's top byte has its sign and counts pairs of octaves. */
    EXPONENT_SPREAD = 7,
    LEAST_EXPONENT = 0x3F - 50,
    MOST_EXPONENT = 0x3F + 50,
    LEAST_SAMPLES = 16
};

/* Standard deviations from what random bytes show. */
#define SIGNIFICANT 5.0

typedef struct histogram {
    uint32_t of[VALUES];
    uint32_t total;
} histogram;

/* By how many standard deviations more pairs of bytes are equal than among random ones. */
static double unevenness(const histogram *seen)
{
    double pairs = 0;
    for (size_t value = 0; value < VALUES; value++) {
        pairs += seen->of[value] * (seen->of[value] - 1.0) / 2;
    }
    const double expected = (double)seen->total * seen->total / (2 * VALUES);
    return (pairs - expected) / (sqrt(expected) + 1);
}

/* The same for the difference between two sets of bytes of one size. */
static double difference(const histogram *a, const histogram *b)
{
    double sum = 0;
    double terms = 1;
    for (size_t value = 0; value < VALUES; value++) {
        const double both = a->of[value] + b->of[value];
        const double apart = (double)a->of[value] - b->of[value];
        sum += both != 0 ? apart * apart / both - 1 : 0;
        terms += both != 0;
    }
    return sum / sqrt(2 * terms);
}

/* The share of the bytes that are near one exponent. Zeros are left out, since they say nothing. */
static double share_of_exponents(const histogram *seen)
{
    uint32_t most = 0;
    uint32_t near = 0;
    for (size_t value = LEAST_EXPONENT; value <= MOST_EXPONENT; value++) {
        const size_t left = value - EXPONENT_SPREAD;
        near += seen->of[value] + seen->of[value | 0x80];
        near -= left >= LEAST_EXPONENT ? seen->of[left] + seen->of[left | 0x80] : 0;
        most = near > most ? near : most;
    }
    return most >= LEAST_SAMPLES ? (double)most / (seen->total - seen->of[0] - seen->of[0x80]) : 0;
}

static block_traits examine(const uint8_t *bytes, size_t size)
{
    histogram lanes[LANES] = {0};
    histogram parities[2] = {0};
    uint8_t any_bits = 0;
    for (size_t i = 0; i < size; i++) {
        lanes[i % LANES].of[bytes[i]]++;
        any_bits |= bytes[i];
    }
    for (size_t lane = 0; lane < LANES; lane++) {
        lanes[lane].total = (uint32_t)((size + LANES - 1 - lane) / LANES);
        parities[lane % 2].total += lanes[lane].total;
        for (size_t value = 0; value < VALUES; value++) {
            parities[lane % 2].of[value] += lanes[lane].of[value];
        }
    }
    const double uneven[2] = {unevenness(&parities[0]), unevenness(&parities[1])};
    block_traits traits = {.is_uneven = {uneven[0] > SIGNIFICANT, uneven[1] > SIGNIFICANT},
                           .has_two_kinds = difference(&parities[0], &parities[1]) > SIGNIFICANT,
                           .has_few_values = uneven[0] > (double)parities[0].total / 2,
                           .is_constant =
                               parities[0].of[bytes[0]] + parities[1].of[bytes[0]] == size,
                           .is_text = any_bits < 0x80};
    for (size_t lane = 0; lane < LANES; lane++) {
        const double share = share_of_exponents(&lanes[lane]);
        traits.zeros |=
            (uint8_t)((lanes[lane].of[0] + lanes[lane].of[0x80] == lanes[lane].total) << lane);
        traits.exponents |= (uint8_t)((share > 0.8) << lane);
        /* Integers can imitate the exponents, but not the even spread of the byte two below. */
        traits.is_noisy_floats |=
            share > 0.99 && unevenness(&lanes[(lane + LANES - 2) % LANES]) < SIGNIFICANT;
    }
    return traits;
}

block_traits *samples_examine(const uint8_t *bytes, size_t size)
{
    block_traits *traits = codec_alloc(size / SAMPLE_BLOCK + 1, sizeof *traits);
    for (size_t at = 0; at < size && traits != NULL; at += SAMPLE_BLOCK) {
        traits[at / SAMPLE_BLOCK] =
            examine(bytes + at, size - at < SAMPLE_BLOCK ? size - at : SAMPLE_BLOCK);
    }
    return traits;
}
