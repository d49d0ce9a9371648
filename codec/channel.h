/* The channels that a picture can be planned for, and their capacities. */
#ifndef CODEC_CHANNEL_H
#define CODEC_CHANNEL_H

#include <stdbool.h>
#include <stdint.h>

typedef enum codec_channel_kind {
    CHANNEL_CLEAN,
    CHANNEL_BSC,
    CHANNEL_AWGN,
    CHANNEL_ERASURE
} codec_channel_kind;

enum { CHANNEL_UNIT = 1000000 };

typedef struct codec_channel {
    codec_channel_kind kind;
    /* The bit error rate, Es/N0 in dB or the share lost, times CHANNEL_UNIT; 0 when clean. */
    int32_t value;
} codec_channel;

/* No picture is planned for a channel that carries less than this. */
#define CHANNEL_MIN_CAPACITY 0.02

/* An error rate of 0 to 0.5, -40 to 40 dB, or a lost share of 0 to 1. */
bool codec_channel_is_valid(codec_channel channel);
/* In bits per channel use. */
double codec_channel_capacity(codec_channel channel);
/* The variance of the information in one channel use, in square bits. */
double codec_channel_dispersion(codec_channel channel);
/* The channel of this kind with that capacity, to three digits. A clean kind becomes a BSC. */
codec_channel codec_channel_with_capacity(codec_channel_kind kind, double capacity);

#endif
