/* A low-pass filter that can be read between its input's samples, and so resamples too. */
#ifndef RADIO_MODEM_LOWPASS_H
#define RADIO_MODEM_LOWPASS_H

#include <stdint.h>

#include "radio/modem/phasor.h"

enum { LOWPASS_STEPS = 8192 };

typedef struct lowpass {
    double reach;                   /* in samples, to either side */
    float shape[LOWPASS_STEPS + 1]; /* the impulse response, from -reach to reach */
} lowpass;

/* A sinc under a Hamming window. The cutoff is in cycles a sample. */
void lowpass_init(lowpass *filter, double cutoff, double reach);
/* The output at `time`. Sample n is ring[n modulo size], and the size is a power of two. */
phasor lowpass_at(const lowpass *filter, const phasor *ring, uint32_t size, double time);

#endif
