/* The discrete Fourier transform, for sizes that are powers of two. */
#ifndef RADIO_MODEM_FFT_H
#define RADIO_MODEM_FFT_H

#include "radio/modem/phasor.h"

enum { FFT_MAX_SIZE = 4096 };

typedef struct fft_table {
    phasor twiddles[FFT_MAX_SIZE]; /* those that join two halves of n points start at n */
} fft_table;

void fft_init(fft_table *table);
/* Both work in place, and neither scales. */
void fft_forward(const fft_table *table, phasor *values, int size);
void fft_inverse(const fft_table *table, phasor *values, int size);

#endif
