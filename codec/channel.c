#include "codec/channel.h"

#include "codec/base/maths.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_DECIBELS = 40 * CHANNEL_UNIT, NOISE_POINTS = 28 };

/* The mean and the mean square of the information that one channel use carries. */
typedef struct moments {
    double mean, square;
} moments;

static void add_outcome(moments *sum, double probability, double information)
{
    sum->mean += probability * information;
    sum->square += probability * information * information;
}

static moments awgn_moments(double decibels)
{
    const double llr_mean = 4 * maths_exp2(decibels / MATHS_DB_PER_OCTAVE);
    const double llr_deviation = sqrt(2 * llr_mean);
    moments sum = {0, 0};
    double weights = 0;
    for (int point = -NOISE_POINTS; point <= NOISE_POINTS; point++) {
        const double noise = point / 4.0;
        const double weight = maths_exp2(-noise * noise / (2 * MATHS_LN2));
        const double llr = llr_mean + llr_deviation * noise;
        add_outcome(&sum, weight, 1 - maths_log2(1 + maths_exp2(-llr / MATHS_LN2)));
        weights += weight;
    }
    return (moments){sum.mean / weights, sum.square / weights};
}

static moments channel_moments(codec_channel channel)
{
    const double value = (double)channel.value / CHANNEL_UNIT;
    moments sum = {0, 0};
    if (channel.kind == CHANNEL_AWGN) {
        return awgn_moments(value);
    }
    if (channel.kind == CHANNEL_BSC && channel.value > 0) {
        add_outcome(&sum, value, 1 + maths_log2(value));
        add_outcome(&sum, 1 - value, 1 + maths_log2(1 - value));
    } else {
        add_outcome(&sum, 1 - value, 1);
    }
    return sum;
}

bool codec_channel_is_valid(codec_channel channel)
{
    switch (channel.kind) {
    case CHANNEL_CLEAN:
        return channel.value == 0;
    case CHANNEL_BSC:
        return channel.value >= 0 && channel.value <= CHANNEL_UNIT / 2;
    case CHANNEL_AWGN:
        return channel.value >= -MAX_DECIBELS && channel.value <= MAX_DECIBELS;
    case CHANNEL_ERASURE:
        return channel.value >= 0 && channel.value <= CHANNEL_UNIT;
    }
    return false;
}

double codec_channel_capacity(codec_channel channel)
{
    return fmax(channel_moments(channel).mean, 0);
}

double codec_channel_dispersion(codec_channel channel)
{
    const moments sum = channel_moments(channel);
    return fmax(sum.square - sum.mean * sum.mean, 0);
}

static int32_t round_to_three_digits(int32_t value)
{
    int32_t unit = 1;
    while (abs(value) / unit >= 1000) {
        unit *= 10;
    }
    return (value + (value < 0 ? -unit : unit) / 2) / unit * unit;
}

codec_channel codec_channel_with_capacity(codec_channel_kind kind, double capacity)
{
    codec_channel channel = {kind == CHANNEL_CLEAN ? CHANNEL_BSC : kind, 0};
    int32_t good = kind == CHANNEL_AWGN ? MAX_DECIBELS : 0;
    int32_t bad = kind == CHANNEL_AWGN      ? -MAX_DECIBELS
                  : kind == CHANNEL_ERASURE ? CHANNEL_UNIT
                                            : CHANNEL_UNIT / 2;
    const int32_t resolution = kind == CHANNEL_AWGN ? CHANNEL_UNIT / 100 : 1;
    while (abs(good - bad) > resolution) {
        channel.value = (good + bad) / 2 / resolution * resolution;
        *(codec_channel_capacity(channel) >= capacity ? &good : &bad) = channel.value;
    }
    channel.value = round_to_three_digits(good);
    return channel;
}
