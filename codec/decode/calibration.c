#include "codec/decode/calibration.h"

#include "codec/base/maths.h"

#include <math.h>

enum { MAX_CHANNEL_LLR = 18 * LLR_UNIT, SURE_BITS = 7 };

/* What a typical value is worth before any has been checked: an error rate of about 0.05. */
#define UNCHECKED_BITS 4.25

typedef struct tally_sums {
    double count, errors, size, square; /* of the values times the true bits' signs */
    uint32_t sizes;                     /* how many different ones there are */
} tally_sums;

static tally_sums sum_sizes(const value_tally *tally, uint32_t first, uint32_t end,
                            bool *is_inverted)
{
    tally_sums sums = {0};
    for (uint32_t size = first; size < end; size++) {
        const double right = (double)tally->seen[size][0];
        const double wrong = (double)tally->seen[size][1];
        sums.count += right + wrong;
        sums.errors += wrong;
        sums.size += size * (right - wrong);
        sums.square += (double)size * size * (right + wrong);
        sums.sizes += right + wrong > 0;
    }
    *is_inverted = sums.size < 0;
    sums.errors = *is_inverted ? sums.count - sums.errors : sums.errors;
    sums.size = fabs(sums.size);
    return sums;
}

/* The most likely number of bits for each unit of size, by bisection on the likelihood's slope. */
static double fit_slope(const value_tally *tally, uint32_t first, uint32_t end, bool is_inverted)
{
    double low = 0;
    double high = 24;
    for (int round = 0; round < 22; round++) {
        const double slope = (low + high) / 2;
        const double ratio = maths_exp2(-slope);
        double odds = maths_exp2(-slope * first);
        double excess = 0;
        for (uint32_t size = first; size < end; size++) {
            const uint64_t *seen = tally->seen[size];
            excess += size * ((double)(seen[0] + seen[1]) * odds / (1 + odds) -
                              (double)seen[!is_inverted]);
            odds = odds > 1e-30 ? odds * ratio : 0;
        }
        if (excess > 0) {
            low = slope;
        } else {
            high = slope;
        }
    }
    return high;
}

/* Bursts and flipped bits make large values wrong far more often than noise would. */
static double fit_ceiling(const value_tally *tally, uint32_t first, uint32_t end, bool is_inverted,
                          double slope)
{
    double right = 1;
    double wrong = 0;
    double expected = 0;
    for (uint32_t size = first; size < end; size++) {
        if (slope * size >= SURE_BITS) {
            right += (double)tally->seen[size][is_inverted];
            wrong += (double)tally->seen[size][!is_inverted];
            expected += (double)tally->seen[size][is_inverted] * maths_exp2(-slope * size);
        }
    }
    return wrong > 2 * expected + 3 ? fmax(maths_log2(right / wrong), 1)
                                    : (double)MAX_CHANNEL_LLR / LLR_UNIT;
}

static void fit_sizes(const value_tally *tally, uint32_t first, uint32_t end, double typical_size,
                      calibration *result)
{
    bool is_inverted;
    const tally_sums sums = sum_sizes(tally, first, end, &is_inverted);
    double slope = UNCHECKED_BITS / typical_size;
    double ceiling = (double)MAX_CHANNEL_LLR / LLR_UNIT;
    if (sums.errors > 0) {
        slope = fit_slope(tally, first, end, is_inverted);
        ceiling = fit_ceiling(tally, first, end, is_inverted, slope);
    } else if (sums.count > 0) {
        slope = (double)FLAWLESS_LLR / LLR_UNIT * sums.count / sums.size;
    }
    for (uint32_t size = first; size < end; size++) {
        const int32_t llr = (int32_t)(fmin(slope * size, ceiling) * LLR_UNIT + 0.5);
        result->llr[size] = (int16_t)(is_inverted ? -llr : llr);
    }
}

calibration calibration_fit(const value_tally *tally, double typical_size)
{
    calibration result = {0};
    fit_sizes(tally, 1, HARD_SIZE, fmax(typical_size, 1), &result);
    fit_sizes(tally, HARD_SIZE, VALUE_SIZES, HARD_SIZE, &result);
    return result;
}

uint64_t calibration_checked(const value_tally *tally)
{
    bool is_inverted;
    return (uint64_t)sum_sizes(tally, 1, VALUE_SIZES, &is_inverted).count;
}

codec_channel calibration_channel(const value_tally *tally, bool is_sliced)
{
    bool is_inverted;
    const tally_sums soft = sum_sizes(tally, 1, HARD_SIZE, &is_inverted);
    if (!is_sliced && soft.sizes > 1 && soft.size > 0) {
        const double mean = soft.size / soft.count;
        const double variance = fmax(soft.square / soft.count - mean * mean, 1e-3);
        const double decibels = MATHS_DB_PER_OCTAVE * maths_log2(mean * mean / (2 * variance));
        return (codec_channel){CHANNEL_AWGN,
                               (int32_t)floor(fmin(fmax(decibels, -40), 40) * 100 + 0.5) *
                                   (CHANNEL_UNIT / 100)};
    }
    const tally_sums all = sum_sizes(tally, 1, VALUE_SIZES, &is_inverted);
    if (all.errors == 0) {
        return (codec_channel){CHANNEL_CLEAN, 0};
    }
    return (codec_channel){CHANNEL_BSC,
                           (int32_t)(fmin(all.errors / all.count, 0.5) * CHANNEL_UNIT + 0.5)};
}
