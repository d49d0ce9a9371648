/* Offset and level are measured in blocks. Each block then takes the median of those around it,
 * which keeps a jump sharp and is blind to a burst. */
#include "radio/symbols/level.h"

#include "codec/base/memory.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum {
    CENTRE_BLOCK = 256,
    CENTRE_REACH = 6,
    IMBALANCE_BY_CHANCE = 32, /* two standard deviations in such a block */
    LEVEL_BLOCK = 128,
    LEVEL_REACH = 2,
    BURST_BLOCK = 2048,
    BURST_OVERLAP = 64,
    /* Sizes are sorted into these, by fractions of a level. */
    BINS_PER_LEVEL = 16,
    BINS = 8 * BINS_PER_LEVEL
};

/* An offset below this share of the root mean square may be the noise of its measurement. */
#define NEGLIGIBLE_OFFSET 0.07
/* For each symbol, the chance that a burst starts, and that it ends. */
#define BURST_STARTS 1e-3F
#define BURST_ENDS 2e-2F
#define BURST_LEVEL 2.5F
#define WORTH_IN_BURST 0.04F

typedef float block_measure(const float *values, size_t count);
typedef void block_change(float *values, size_t count, float measure);

static float median_of(const float *items, size_t count)
{
    float sorted[2 * CENTRE_REACH + 1] = {0};
    size_t held = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(items[i])) {
            size_t place = held++;
            for (; place > 0 && sorted[place - 1] > items[i]; place--) {
                sorted[place] = sorted[place - 1];
            }
            sorted[place] = items[i];
        }
    }
    return sorted[held / 2];
}

/* A block whose measure is NaN is silent. A short last block is measured with the symbols before
 * it, so blocks are changed only once those after them are measured. */
static void change_blocks(float *values, size_t count, size_t length, size_t reach,
                          block_measure *measure, block_change *change)
{
    float around[2 * CENTRE_REACH + 1];
    const size_t span = 2 * reach + 1;
    for (size_t i = 0; i < span; i++) {
        around[i] = NAN;
    }
    for (size_t block = 0; block * length < count + reach * length; block++) {
        const size_t ahead = block * length;
        const size_t taken = count < length ? count : length;
        around[block % span] =
            ahead < count ? measure(values + (ahead + taken < count ? ahead : count - taken), taken)
                          : NAN;
        if (block < reach) {
            continue;
        }
        const size_t first = (block - reach) * length;
        const size_t size = count - first < length ? count - first : length;
        if (isnan(around[(block - reach) % span])) {
            memset(values + first, 0, size * sizeof *values);
        } else {
            change(values + first, size, median_of(around, span));
        }
    }
}

/* Midway between the means above and below the mean: exact for clean symbols in any proportion.
 * Among values of both signs a zero is an erasure, which would pull one of the means its way. */
static float measure_centre(const float *values, size_t count)
{
    double total = 0;
    size_t positive = 0;
    size_t negative = 0;
    for (size_t i = 0; i < count; i++) {
        total += values[i];
        positive += values[i] > 0;
        negative += values[i] < 0;
    }
    const size_t heard = positive > 0 && negative > 0 ? positive + negative : count;
    const float mean = (float)(total / (double)heard);
    double upper = 0;
    size_t above = 0;
    for (size_t i = 0; i < count; i++) {
        upper += values[i] * (float)(values[i] > mean);
        above += values[i] > mean;
    }
    above -= mean < 0 ? count - heard : 0;
    if (above == 0 || above == heard) {
        return NAN;
    }
    return (float)((upper / (double)above + (total - upper) / (double)(heard - above)) / 2);
}

/* The geometric mean, which no impulse moves far, bounds the sizes that count. */
float level_measure(const float *values, size_t count)
{
    uint64_t logarithms = 0;
    size_t heard = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t bits;
        memcpy(&bits, &values[i], sizeof bits);
        logarithms += bits & INT32_MAX;
        heard += values[i] != 0;
    }
    if (heard == 0) {
        return NAN;
    }
    const uint32_t typical = (uint32_t)(logarithms / heard);
    float limit;
    memcpy(&limit, &typical, sizeof limit);
    limit *= 4;
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        const float size = fabsf(values[i]);
        sum += size < limit ? size : limit;
    }
    return (float)(sum / (double)heard);
}

/* What is sent has as many ones as zeros. The few largest of a decoder's exact ratios can feign an
 * offset, and taking that off would give one sign to all the small ones. */
static bool upsets_balance(const float *values, size_t count, float centre)
{
    int before = 0;
    int after = 0;
    for (size_t i = 0; i < count; i++) {
        if (values[i] != 0) {
            before += values[i] > 0 ? 1 : -1;
            after += values[i] > centre ? 1 : -1;
        }
    }
    return abs(after) > abs(before) + IMBALANCE_BY_CHANCE;
}

static void subtract(float *values, size_t count, float centre)
{
    double squares = 0;
    for (size_t i = 0; i < count; i++) {
        squares += (double)values[i] * values[i];
    }
    if (fabsf(centre) > NEGLIGIBLE_OFFSET * sqrt(squares / (double)count) &&
        !upsets_balance(values, count, centre)) {
        for (size_t i = 0; i < count; i++) {
            values[i] -= centre;
        }
    }
}

void level_centre(float *values, size_t count)
{
    change_blocks(values, count, CENTRE_BLOCK, CENTRE_REACH, measure_centre, subtract);
}

static void divide(float *values, size_t count, float level)
{
    const float most = (float)(BINS - 1) / BINS_PER_LEVEL;
    for (size_t i = 0; i < count; i++) {
        values[i] = level > 0 ? level_clip(values[i] / level, most) : 0;
    }
}

static size_t bin_of(float value)
{
    return (size_t)(fabsf(value) * BINS_PER_LEVEL + 0.5F);
}

/* How much likelier each size is in a burst than outside, where sizes gather around the level as
 * closely as half of these do. */
static void burst_odds(const float *values, size_t count, float odds[BINS])
{
    size_t away[BINS] = {0};
    for (size_t i = 0; i < count; i++) {
        away[bin_of(fabsf(values[i]) - 1)]++;
    }
    size_t median = 0;
    for (size_t within = away[0]; 2 * within < count; within += away[median]) {
        median++;
    }
    const float deviation = 1.5F * ((float)median + 0.5F) / BINS_PER_LEVEL + 0.05F;
    for (size_t bin = 0; bin < BINS; bin++) {
        const float size = (float)bin / BINS_PER_LEVEL;
        const float off = (size - 1) / deviation;
        const float quiet = 0.4F / deviation * expf(-fminf(off * off / 2, 20)) + 1e-4F;
        odds[bin] = 0.64F * BURST_LEVEL / (BURST_LEVEL * BURST_LEVEL + size * size) / quiet;
    }
}

/* The odds of a burst one symbol further on. */
static float carry(float odds)
{
    return (odds * (1 - BURST_ENDS) + BURST_STARTS) / (odds * BURST_ENDS + 1 - BURST_STARTS);
}

/* A Markov chain of two states. `ahead` more values may be looked at. Returns the odds with which
 * the next block starts. */
static float turn_down_bursts(float *values, size_t count, size_t ahead, float before)
{
    float odds[BINS];
    float forward[BURST_BLOCK];
    burst_odds(values, count, odds);
    for (size_t i = 0; i < count; i++) {
        forward[i] = before * (values[i] != 0 ? odds[bin_of(values[i])] : 1);
        before = carry(forward[i]);
    }
    const float usual = BURST_STARTS / BURST_ENDS;
    float after = usual;
    for (size_t i = count + ahead; i-- > 0;) {
        const float own = values[i] != 0 ? odds[bin_of(values[i])] : 1;
        if (i < count) {
            const float both = forward[i] * after / usual;
            values[i] *= both > 0.05F ? (1 + WORTH_IN_BURST * both) / (1 + both) : 1;
        }
        after = carry(after * own);
    }
    return before;
}

float *level_follow(const float *heard, size_t count)
{
    float *values = codec_resize(NULL, count, sizeof *values);
    if (values == NULL) {
        return NULL;
    }
    memcpy(values, heard, count * sizeof *values);
    change_blocks(values, count, LEVEL_BLOCK, LEVEL_REACH, level_measure, divide);
    float odds = BURST_STARTS / BURST_ENDS;
    for (size_t first = 0; first < count; first += BURST_BLOCK) {
        const size_t size = count - first < BURST_BLOCK ? count - first : BURST_BLOCK;
        const size_t left = count - first - size;
        odds = turn_down_bursts(values + first, size, left < BURST_OVERLAP ? left : BURST_OVERLAP,
                                odds);
    }
    return values;
}
