/* A capture that is sound. It needs no windows, since the modem takes it as it comes. */
#ifndef RADIO_RECEIVE_RECORDING_H
#define RADIO_RECEIVE_RECORDING_H

#include "radio/detect/diagnose.h"
#include "radio/link/wav.h"

typedef struct recording recording;

/* `reader` is for its bytes, if it has any. NULL if memory runs out. */
recording *recording_new(wav_reader reader);
void recording_free(recording *heard);

/* These add the transmissions that have ended to `tracks`, which fails if memory runs out. */
void recording_add_bytes(recording *heard, const uint8_t *bytes, size_t size, buffer *tracks);
void recording_add_sound(recording *heard, const wav_sound *sound, buffer *tracks);
void recording_end(recording *heard, buffer *tracks);
/* Adds those that are still going on. */
void recording_peek(const recording *heard, buffer *tracks);

/* Whether any transmission has been heard, or is being heard. */
bool recording_has_signal(const recording *heard);
void recording_diagnose(const recording *heard, diagnosis *result);

#endif
