/* Takes steady tones out of baseband, and what lies outside the band. This has to come before the
 * symbols' short transforms, which would spread a tone over many carriers. */
#ifndef RADIO_MODEM_NOTCH_H
#define RADIO_MODEM_NOTCH_H

#include "radio/modem/fft.h"

enum { NOTCH_SIZE = 4096, NOTCH_HOP = NOTCH_SIZE / 4 };

typedef struct notch_filter {
    float window[NOTCH_SIZE];
    phasor input[NOTCH_SIZE];
    phasor output[NOTCH_SIZE];
    phasor spectrum[NOTCH_SIZE];
    float power[NOTCH_SIZE]; /* a running mean, from the lowest frequency to the highest */
    float gain[NOTCH_SIZE];  /* likewise */
} notch_filter;

/* The filter must be zeroed. */
void notch_init(notch_filter *notch);
/* Filters NOTCH_HOP samples in place, with a delay of NOTCH_SIZE - NOTCH_HOP. */
void notch_run(notch_filter *notch, const fft_table *fft, phasor *samples);

#endif
