#include "codec/header/capacity.h"

#include "codec/base/fixed.h"
#include "codec/base/maths.h"

enum {
    MAX_DECIBELS = 40 * CHANNEL_UNIT,
    /* Above this, noise costs less than a millionth. It still flips a bit of a large picture now
     * and then, so only a channel above the second figure counts as clean. */
    QUIET_DECIBELS = 12 * CHANNEL_UNIT,
    CLEAN_DECIBELS = 15 * CHANNEL_UNIT,
    /* Normal noise is summed in quarters of a standard deviation, this far to either side. */
    NOISE_POINTS = 24,
    /* These are in FIXED_ONE. */
    LOG2_OF_E = 24204406,
    LOG2_OF_LOG2_OF_E = 8871228,
    /* And this one in its square. */
    OCTAVES_PER_MICRODECIBEL = 93503963
};

bool codec_channel_is_valid(codec_channel channel)
{
    switch (channel.kind) {
    case CHANNEL_CLEAN:
        return channel.value == 0;
    case CHANNEL_BSC:
        return channel.value >= 0 && channel.value <= CHANNEL_UNIT / 2;
    case CHANNEL_AWGN:
    case CHANNEL_VOICE:
        return channel.value >= -MAX_DECIBELS && channel.value <= MAX_DECIBELS;
    case CHANNEL_ERASURE:
        return channel.value >= 0 && channel.value <= CHANNEL_UNIT;
    }
    return false;
}

/* Weighted sums of information, in FIXED_ONE. */
typedef struct outcome_sums {
    int64_t weight, information, square;
} outcome_sums;

static void add_outcome(outcome_sums *sums, int64_t weight, int32_t information)
{
    sums->weight += weight;
    sums->information += weight * information;
    sums->square += weight * ((int64_t)information * information >> FIXED_BITS);
}

static void add_noise(outcome_sums *sums, int32_t decibels)
{
    /* The log-likelihood ratio, in bits, is normal: its mean is 4 Es/N0 log2(e). */
    const int32_t log_mean = (int32_t)((int64_t)decibels * OCTAVES_PER_MICRODECIBEL >> FIXED_BITS) +
                             2 * FIXED_ONE + LOG2_OF_LOG2_OF_E;
    const int64_t mean = (int64_t)fixed_exp2(log_mean + FIXED_BITS * FIXED_ONE);
    const int64_t deviation = (int64_t)fixed_exp2((log_mean + FIXED_ONE + LOG2_OF_LOG2_OF_E) / 2 +
                                                  FIXED_BITS * FIXED_ONE);
    for (int32_t point = -NOISE_POINTS; point <= NOISE_POINTS; point++) {
        const int32_t most = 30 * FIXED_ONE;
        const int32_t llr = (int32_t)maths_clamp(mean + deviation * point / 4, -most, most);
        add_outcome(sums,
                    (int64_t)fixed_exp2(FIXED_BITS * FIXED_ONE - LOG2_OF_E / 32 * point * point),
                    FIXED_ONE + most - fixed_log2(fixed_exp2(most) + fixed_exp2(most - llr)));
    }
}

channel_moments channel_moments_of(codec_channel channel)
{
    const int32_t value = channel.value;
    outcome_sums sums = {0};
    if (channel.kind == CHANNEL_AWGN) {
        add_noise(&sums, value < QUIET_DECIBELS ? value : QUIET_DECIBELS);
    } else if (channel.kind == CHANNEL_BSC && value > 0) {
        const int32_t certain = fixed_log2(CHANNEL_UNIT / 2);
        add_outcome(&sums, value, fixed_log2((uint64_t)value) - certain);
        add_outcome(&sums, CHANNEL_UNIT - value,
                    fixed_log2((uint64_t)(CHANNEL_UNIT - value)) - certain);
    } else {
        add_outcome(&sums, value, 0);
        add_outcome(&sums, CHANNEL_UNIT - value, FIXED_ONE);
    }
    const uint32_t mean =
        sums.information > 0 ? (uint32_t)((uint64_t)sums.information / (uint64_t)sums.weight) : 0;
    const uint32_t square = (uint32_t)((uint64_t)sums.square / (uint64_t)sums.weight);
    const uint32_t least_square = (uint32_t)fixed_multiply((int32_t)mean, (int32_t)mean);
    const uint32_t capacity = (uint32_t)(fixed_multiply((int32_t)mean, 2 * CHANNEL_UNIT) + 1) / 2;
    const bool has_noise = channel.kind == CHANNEL_AWGN && value < CLEAN_DECIBELS;
    return (channel_moments){
        maths_min(capacity, has_noise ? CHANNEL_UNIT - 1 : CHANNEL_UNIT),
        (uint32_t)fixed_multiply((int32_t)(maths_max(square, least_square) - least_square),
                                 CHANNEL_UNIT)};
}

static int32_t round_to_three_digits(int32_t value)
{
    int32_t unit = 1;
    while (value / unit >= 1000 || value / unit <= -1000) {
        unit *= 10;
    }
    return (value + (value < 0 ? -unit : unit) / 2) / unit * unit;
}

codec_channel channel_with_capacity(codec_channel_kind kind, uint32_t capacity)
{
    codec_channel channel = {kind == CHANNEL_CLEAN ? CHANNEL_BSC : kind, 0};
    int32_t good = kind == CHANNEL_AWGN ? MAX_DECIBELS : 0;
    int32_t bad = kind == CHANNEL_AWGN      ? -MAX_DECIBELS
                  : kind == CHANNEL_ERASURE ? CHANNEL_UNIT
                                            : CHANNEL_UNIT / 2;
    const int32_t resolution = kind == CHANNEL_AWGN ? CHANNEL_UNIT / 100 : 1;
    while (good - bad > resolution || bad - good > resolution) {
        channel.value = (good + bad) / 2 / resolution * resolution;
        if (channel_moments_of(channel).capacity >= capacity) {
            good = channel.value;
        } else {
            bad = channel.value;
        }
    }
    channel.value = round_to_three_digits(good);
    return channel;
}

codec_channel channel_default_worst(codec_channel channel)
{
    const uint32_t least = CHANNEL_LEAST_CAPACITY * WORST_CLEARANCE_PERCENT / 100;
    const uint32_t capacity = channel_moments_of(channel).capacity;
    const uint32_t wanted = maths_max(capacity * DEFAULT_WORST_PERCENT / 100, least);
    return capacity <= least * WORST_CLEARANCE_PERCENT / 100
               ? channel
               : channel_with_capacity(channel.kind, wanted);
}
