/* The tools of signal processing that both ends of the modem use. */
#ifndef RADIO_MODEM_DSP_H
#define RADIO_MODEM_DSP_H

#include <complex.h>
#include <math.h>
#include <stdint.h>

/* ---- Complex arithmetic. C's own product checks for infinities, and is slow. ---- */

#define TWO_PI 6.283185307179586

typedef float complex phasor;

static inline phasor phasor_of(float real, float imaginary)
{
    return __builtin_complex(real, imaginary);
}

static inline phasor phasor_times(phasor a, phasor b)
{
    return phasor_of(crealf(a) * crealf(b) - cimagf(a) * cimagf(b),
                     crealf(a) * cimagf(b) + cimagf(a) * crealf(b));
}

/* a times the conjugate of b. */
static inline phasor phasor_against(phasor a, phasor b)
{
    return phasor_times(a, conjf(b));
}

static inline float phasor_power(phasor a)
{
    return crealf(a) * crealf(a) + cimagf(a) * cimagf(a);
}

/* Shortens it to the limit, if it is longer. */
static inline phasor phasor_clip(phasor value, float limit)
{
    const float power = phasor_power(value);
    return power > limit * limit ? value * (limit / sqrtf(power)) : value;
}

/* The point that lies this many turns round the unit circle. */
static inline phasor phasor_turn(double turns)
{
    const double angle = TWO_PI * (turns - floor(turns));
    return phasor_of((float)cos(angle), (float)sin(angle));
}

/* Its angle in turns, from -1/2 to 1/2. */
static inline double phasor_turns(phasor a)
{
    return atan2f(cimagf(a), crealf(a)) / TWO_PI;
}

/* ---- fft.c ---- */

enum { FFT_MAX_SIZE = 4096 };

typedef struct fft_table {
    phasor twiddles[FFT_MAX_SIZE];   /* those that join two halves of n points start at n */
    uint16_t reversed[FFT_MAX_SIZE]; /* each index with its bits in the other order */
} fft_table;

void fft_init(fft_table *table);
/* Both work in place, and neither scales. */
void fft_forward(const fft_table *table, phasor *values, int size);
void fft_inverse(const fft_table *table, phasor *values, int size);

/* ---- lowpass.c ---- */

enum { LOWPASS_STEPS = 8192 };

typedef struct lowpass {
    double reach;                   /* in samples, to either side */
    float shape[LOWPASS_STEPS + 1]; /* the impulse response, from -reach to reach */
} lowpass;

/* A sinc under a Hamming window. The cutoff is in cycles a sample. */
void lowpass_init(lowpass *filter, double cutoff, double reach);
/* The output at `time`. Sample n is ring[n modulo size], and the size is a power of two. */
phasor lowpass_at(const lowpass *filter, const phasor *ring, uint32_t size, double time);

/* ---- matrix.c ---- */

enum { MATRIX_MAX_SIZE = 32 };

typedef struct matrix {
    double complex at[MATRIX_MAX_SIZE][MATRIX_MAX_SIZE];
} matrix;

/* As phasor_times(), with the precision that an inverse needs. */
static inline double complex matrix_times(double complex a, double complex b)
{
    return __builtin_complex(creal(a) * creal(b) - cimag(a) * cimag(b),
                             creal(a) * cimag(b) + cimag(a) * creal(b));
}

/* Inverts a Hermitian, positive definite matrix in place. Returns the logarithm of the determinant
 * that it had. */
double matrix_invert(matrix *m, int size);

/* ---- notch.c ---- */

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
