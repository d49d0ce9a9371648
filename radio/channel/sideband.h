/* A simulated single-sideband radio: fading, white noise, and the receiver's filter. */
#ifndef RADIO_CHANNEL_SIDEBAND_H
#define RADIO_CHANNEL_SIDEBAND_H

#include <stddef.h>
#include <stdint.h>

/* Two paths of equal power, as in ITU-R F.1487 for middle latitudes. */
typedef enum voice_fading {
    VOICE_FADING_NONE,
    VOICE_FADING_GOOD,     /* 0.5 ms apart, with a Doppler spread of 0.1 Hz */
    VOICE_FADING_MODERATE, /* 1 ms and 0.5 Hz */
    VOICE_FADING_POOR,     /* 2 ms and 1 Hz */
} voice_fading;

typedef struct voice_radio voice_radio;

/* `snr` is `signal_power`, the mean square of the sound, over the noise in 2,500 Hz, in dB. The
 * rate is one that the modem takes. Returns NULL if memory runs out. */
voice_radio *voice_radio_new(uint32_t rate, double snr, double signal_power, voice_fading fading,
                             uint64_t seed);
void voice_radio_free(voice_radio *radio);
/* Works in place, on pieces of any size. The result may lie outside -1 to 1. Fading delays the
 * sound by 5 ms. */
void voice_radio_pass(voice_radio *radio, float *sound, size_t count);

#endif
