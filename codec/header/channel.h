/* The figures of capacity.h, for callers that have floating point. */
#ifndef CODEC_HEADER_CHANNEL_H
#define CODEC_HEADER_CHANNEL_H

#include "codec/header/capacity.h"

#define CHANNEL_MIN_CAPACITY ((double)CHANNEL_LEAST_CAPACITY / CHANNEL_UNIT)

/* In bits per channel use. */
static inline double codec_channel_capacity(codec_channel channel)
{
    return (double)channel_moments_of(channel).capacity / CHANNEL_UNIT;
}

/* As channel_with_capacity(). */
static inline codec_channel codec_channel_with_capacity(codec_channel_kind kind, double capacity)
{
    return channel_with_capacity(kind,
                                 capacity > 0 ? (uint32_t)(capacity * CHANNEL_UNIT + 0.5) : 0);
}

#endif
