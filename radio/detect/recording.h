/* A capture that is sound. It needs no windows, since the modem takes it as it comes. */
#ifndef RADIO_DETECT_RECORDING_H
#define RADIO_DETECT_RECORDING_H

#include "radio/detect/diagnose.h"
#include "radio/evidence/track.h"
#include "radio/link/wav.h"
#include "radio/modem/modem.h"

enum { STEREO_BLOCK = 256, STEREO_SIDES = 2 };

typedef struct stereo {
    float block[STEREO_SIDES][STEREO_BLOCK];
    size_t count;
    bool is_one_sound;
    float weights[STEREO_SIDES];             /* of the channels in that one sound */
    double powers[STEREO_SIDES], covariance; /* of late */
} stereo;

/* It starts as zeros, with a reader if it has bytes, and must not move while it is in use. */
typedef struct recording {
    wav_reader reader;
    uint32_t rate;
    stereo channels;
    /* The second is only for a right channel that is not the same sound as the left. */
    modem_receiver *modems[STEREO_SIDES];
    loudness meter;
    bool has_signal;   /* a transmission has been heard, or is being heard */
    track_list tracks; /* of those that have ended, for the caller to take */
} recording;

void recording_add_bytes(recording *heard, const uint8_t *bytes, size_t size);
void recording_add_sound(recording *heard, const wav_sound *sound);
void recording_end(recording *heard);
/* Adds the transmissions that are still going on. They will come again. */
void recording_peek(recording *heard);
void recording_diagnose(const recording *heard, diagnosis *result);
void recording_release(recording *heard);

#endif
