/* The parts of the simulated channels. */
#ifndef RADIO_CHANNEL_CHANNELS_H
#define RADIO_CHANNEL_CHANNELS_H

#include "format/file/file.h"

#include <stddef.h>
#include <stdint.h>

/* ---- packet_loss.c ---- */

typedef struct packet_loss {
    uint32_t codeword_count; /* the coded header included */
    uint64_t *starts;        /* where each codeword starts in `lost`, and where the last ends */
    uint8_t *lost;           /* a bit for each channel bit */
} packet_loss;

/* Loses the nearest whole number of packets, chosen at random. Release it on failure too. */
jscc_status packet_loss_draw(packet_loss *loss, const jscc_file *file, double share,
                             uint64_t *random, jscc_error *error);
void packet_loss_release(packet_loss *loss);

/* False for a bit that only a top-up carries. */
bool packet_loss_covers(const packet_loss *loss, uint32_t codeword, uint32_t offset);
bool packet_loss_has_lost(const packet_loss *loss, uint32_t codeword, uint32_t offset);

/* ---- sideband.c ---- */

/* Two paths of equal power, as in ITU-R F.1487 for middle latitudes. */
typedef enum voice_fading {
    VOICE_FADING_NONE,
    VOICE_FADING_GOOD,     /* 0.5 ms apart, with a Doppler spread of 0.1 Hz */
    VOICE_FADING_MODERATE, /* 1 ms and 0.5 Hz */
    VOICE_FADING_POOR,     /* 2 ms and 1 Hz */
} voice_fading;

typedef struct voice_radio {
    uint32_t rate;       /* one that the modem takes */
    double snr;          /* the signal's power over that of the noise in 2,500 Hz, in dB */
    double signal_power; /* its mean square */
    voice_fading fading;
    uint64_t seed;
} voice_radio;

/* Works in place. The result may lie outside -1 to 1, and fading delays it by 5 ms. False if memory
 * runs out. */
bool voice_radio_pass(voice_radio radio, float *sound, size_t count);

/* ---- voice_radio.c ---- */

bool sound_is_channel(const char *spec);
/* Adds what is heard of `sent` to `heard`, another file of the same picture. `spec` is "voice:DB",
 * with ":good", ":moderate" or ":poor" after it for fading. */
jscc_status sound_simulate(const jscc_file *sent, const char *spec, uint64_t seed, jscc_file *heard,
                           jscc_error *error);

#endif
