#include "format/container/denoise.h"

#include <math.h>

enum { BYTE_VALUES = 256, ROUNDS = 200 };
/* For every value, which keeps the ratios finite. */
#define PSEUDOCOUNT 0.01

/* Passes weights on the byte values through the channel, one bit at a time. */
static void spread(double weights[BYTE_VALUES], double error_rate)
{
    for (unsigned bit = 1; bit < BYTE_VALUES; bit <<= 1) {
        for (unsigned low = 0; low < BYTE_VALUES; low = (low + bit + 1) & ~bit) {
            const double moved = error_rate * (weights[low] - weights[low | bit]);
            weights[low] -= moved;
            weights[low | bit] += moved;
        }
    }
}

/* How often each value was written, by expectation-maximisation (Richardson-Lucy). */
static void estimate_written(const double *read, double error_rate, double *written)
{
    for (int value = 0; value < BYTE_VALUES; value++) {
        written[value] = 1;
    }
    for (int round = 0; round < ROUNDS; round++) {
        double ratio[BYTE_VALUES];
        for (int value = 0; value < BYTE_VALUES; value++) {
            ratio[value] = written[value];
        }
        spread(ratio, error_rate);
        for (int value = 0; value < BYTE_VALUES; value++) {
            ratio[value] = read[value] / ratio[value];
        }
        spread(ratio, error_rate);
        for (int value = 0; value < BYTE_VALUES; value++) {
            written[value] *= ratio[value];
        }
    }
}

static void make_table(const double *read, double error_rate, uint8_t *table)
{
    double weights[BYTE_VALUES];
    double sums[BYTE_VALUES];
    estimate_written(read, error_rate, weights);
    for (int value = 0; value < BYTE_VALUES; value++) {
        sums[value] = weights[value] * (value > INT8_MAX ? value - BYTE_VALUES : value);
    }
    spread(weights, error_rate);
    spread(sums, error_rate);
    for (int value = 0; value < BYTE_VALUES; value++) {
        table[value] = (uint8_t)lround(sums[value] / weights[value]);
    }
}

bool denoise_pieces(piece *pieces, size_t count, double bit_error_rate, buffer *store)
{
    double read[BYTE_VALUES];
    for (int value = 0; value < BYTE_VALUES; value++) {
        read[value] = PSEUDOCOUNT;
    }
    size_t total = 0;
    for (size_t i = 0; i < count; i++) {
        for (uint32_t bit = 0; pieces[i].is_soft && bit < pieces[i].count; bit++, total++) {
            read[pieces[i].bytes[bit]]++;
        }
    }
    if (total == 0 || bit_error_rate <= 0 || bit_error_rate >= 0.5) {
        return true;
    }
    uint8_t table[BYTE_VALUES];
    make_table(read, bit_error_rate, table);
    uint8_t *next = buffer_extend(store, total);
    for (size_t i = 0; next != NULL && i < count; i++) {
        if (pieces[i].is_soft) {
            for (uint32_t bit = 0; bit < pieces[i].count; bit++) {
                next[bit] = table[pieces[i].bytes[bit]];
            }
            pieces[i].bytes = next;
            next += pieces[i].count;
        }
    }
    return next != NULL;
}
