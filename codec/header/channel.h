/* The figures of a channel, in floating point. */
#ifndef CODEC_HEADER_CHANNEL_H
#define CODEC_HEADER_CHANNEL_H

#include "codec/header/capacity.h"

#define CHANNEL_MIN_CAPACITY ((double)CHANNEL_LEAST_CAPACITY / CHANNEL_UNIT)

/* In bits per channel use. */
double codec_channel_capacity(codec_channel channel);
/* The variance of the information in one channel use, in square bits. */
double codec_channel_dispersion(codec_channel channel);
/* The channel of this kind with that capacity, to three digits. A clean kind becomes a BSC. */
codec_channel codec_channel_with_capacity(codec_channel_kind kind, double capacity);
/* As channel_default_worst(). */
codec_channel codec_channel_default_worst(codec_channel channel);

#endif
