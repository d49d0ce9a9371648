/* Sound to the cells of each burst in it. */
#ifndef RADIO_FORMS_VOICE_LISTEN_H
#define RADIO_FORMS_VOICE_LISTEN_H

#include "radio/forms/voice/layout.h"

/* Consecutive positions, each as the two halves of a stored_cell, with the whitening taken off. */
typedef struct cell_run {
    uint32_t first, count;
    int8_t *values, *precisions;
} cell_run;

typedef struct heard_burst {
    voice_message message;
    cell_run cells;
    double snr, tuning_error;
} heard_burst;

/* It may not keep the burst. False if memory runs out. */
typedef bool (*burst_taker)(void *user, const heard_burst *burst);

typedef struct voice_listener voice_listener;

/* `take` gets each burst when it has ended. NULL when memory runs out. */
voice_listener *voice_listener_new(uint32_t rate, burst_taker take, void *user);
void voice_listener_free(voice_listener *listener);
/* Both give false once memory has run out. */
bool voice_listener_write(voice_listener *listener, const float *sound, size_t count);
bool voice_listener_flush(voice_listener *listener);
/* The burst that is being heard, or NULL. */
const heard_burst *voice_listener_burst(const voice_listener *listener);

#endif
