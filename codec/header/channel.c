#include "codec/header/channel.h"

#include "codec/base/maths.h"

#include <math.h>

enum { NOISE_POINTS = 28 };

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

static moments moments_of(codec_channel channel)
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

double codec_channel_capacity(codec_channel channel)
{
    return fmax(moments_of(channel).mean, 0);
}

double codec_channel_dispersion(codec_channel channel)
{
    const moments sum = moments_of(channel);
    return fmax(sum.square - sum.mean * sum.mean, 0);
}

static bool carries(codec_channel channel, const void *capacity)
{
    return codec_channel_capacity(channel) >= *(const double *)capacity;
}

codec_channel codec_channel_with_capacity(codec_channel_kind kind, double capacity)
{
    return channel_worst_where(kind, carries, &capacity);
}

codec_channel codec_channel_default_worst(codec_channel channel)
{
    const double clearance = WORST_CLEARANCE_PERCENT / 100.0;
    const double least = CHANNEL_MIN_CAPACITY * clearance;
    const double capacity = codec_channel_capacity(channel);
    return capacity <= least * clearance
               ? channel
               : codec_channel_with_capacity(channel.kind,
                                             fmax(DEFAULT_WORST_PERCENT / 100.0 * capacity, least));
}
