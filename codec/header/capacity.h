/* The channels that a picture can be planned for, and their figures in whole numbers. */
#ifndef CODEC_HEADER_CAPACITY_H
#define CODEC_HEADER_CAPACITY_H

#include <stdbool.h>
#include <stdint.h>

typedef enum codec_channel_kind {
    CHANNEL_CLEAN,
    CHANNEL_BSC,
    CHANNEL_AWGN,
    CHANNEL_ERASURE,
    /* A voice radio, by its SNR in 2,500 Hz. It is no channel of bits, and has no figures here. */
    CHANNEL_VOICE
} codec_channel_kind;

enum {
    CHANNEL_UNIT = 1000000,
    /* No picture is planned for a channel that carries less than this. */
    CHANNEL_LEAST_CAPACITY = CHANNEL_UNIT / 50,
    /* By default, a coarse picture survives down to this share of the channel's capacity. The
     * second keeps that clear of the least capacity, since the channel that comes back is rounded.
     */
    DEFAULT_WORST_PERCENT = 60,
    WORST_CLEARANCE_PERCENT = 110
};

typedef struct codec_channel {
    codec_channel_kind kind;
    /* The bit error rate, a ratio in dB or the share lost, times CHANNEL_UNIT; 0 when clean. */
    int32_t value;
} codec_channel;

/* The mean and the variance of the bits that one channel use carries, times CHANNEL_UNIT. */
typedef struct channel_moments {
    uint32_t capacity, dispersion;
} channel_moments;

/* An error rate of 0 to 0.5, -40 to 40 dB, or a lost share of 0 to 1. */
bool codec_channel_is_valid(codec_channel channel);
/* Exact for erasures, and within a few millionths otherwise. */
channel_moments channel_moments_of(codec_channel channel);
/* The worst channel of a kind with this capacity, to three digits. A clean kind becomes a BSC. */
codec_channel channel_with_capacity(codec_channel_kind kind, uint32_t capacity);
/* What a picture is to survive unless its sender says otherwise. */
codec_channel channel_default_worst(codec_channel channel);

#endif
