/* Takes steady tones out of baseband, and what lies outside the band. This has to come before the
 * symbols' short transforms, which would spread a tone over many carriers. */
#include "radio/modem/dsp.h"

#include <string.h>

enum {
    /* The bins that share an estimate of the floor: 125 Hz. */
    BAND = 128,
    /* This many bands at each end lie outside the sound, even if it is mistuned. */
    OUTER_BANDS = 4,
    BANDS = NOTCH_SIZE / BAND,
};

/* A bin is a tone if its power is this many times the floor. */
#define TONE_RATIO 10.0F
/* The newest spectrum's share in the running mean. */
#define UPDATE 0.4F
/* The sum of the squares of the overlapping windows. */
#define OVERLAP_GAIN 1.5F

void notch_init(notch_filter *notch)
{
    for (int i = 0; i < NOTCH_SIZE; i++) {
        notch->window[i] = 0.5F - 0.5F * crealf(phasor_turn((double)i / NOTCH_SIZE));
    }
}

/* The mean power of a band without its tones. */
static float floor_of(const float *power)
{
    float mean = INFINITY;
    for (int round = 0; round < 5; round++) {
        const float limit = 4 * mean;
        float sum = 0;
        for (int i = 0; i < BAND; i++) {
            sum += power[i] < limit ? power[i] : limit;
        }
        mean = sum / BAND;
    }
    return mean;
}

static void choose_gains(notch_filter *notch)
{
    float floors[BANDS];
    for (int band = 0; band < BANDS; band++) {
        floors[band] = floor_of(notch->power + band * BAND);
    }
    for (int band = OUTER_BANDS; band < BANDS - OUTER_BANDS; band++) {
        /* The signal's own edge is no tone. */
        const float level = fmaxf(floors[band], fmaxf(floors[band - 1], floors[band + 1]));
        for (int i = band * BAND; i < (band + 1) * BAND; i++) {
            notch->gain[i] = notch->power[i] > TONE_RATIO * level ? 0 : 1;
        }
    }
}

void notch_run(notch_filter *notch, const fft_table *fft, phasor *samples)
{
    const size_t kept = NOTCH_SIZE - NOTCH_HOP;
    memmove(notch->input, notch->input + NOTCH_HOP, kept * sizeof(phasor));
    memcpy(notch->input + kept, samples, NOTCH_HOP * sizeof(phasor));
    for (int i = 0; i < NOTCH_SIZE; i++) {
        notch->spectrum[i] = notch->window[i] * notch->input[i];
    }
    fft_forward(fft, notch->spectrum, NOTCH_SIZE);

    for (int i = 0; i < NOTCH_SIZE; i++) {
        /* The constant keeps the mean from decaying to denormal numbers, which are slow. */
        const float power = phasor_power(notch->spectrum[i ^ NOTCH_SIZE / 2]) + 1e-30F;
        notch->power[i] += UPDATE * (power - notch->power[i]);
    }
    choose_gains(notch);
    for (int i = 0; i < NOTCH_SIZE; i++) {
        notch->spectrum[i ^ NOTCH_SIZE / 2] *= notch->gain[i] / (OVERLAP_GAIN * NOTCH_SIZE);
    }

    fft_inverse(fft, notch->spectrum, NOTCH_SIZE);
    for (int i = 0; i < NOTCH_SIZE; i++) {
        notch->output[i] += notch->window[i] * notch->spectrum[i];
    }
    memcpy(samples, notch->output, NOTCH_HOP * sizeof(phasor));
    memmove(notch->output, notch->output + NOTCH_HOP, kept * sizeof(phasor));
    memset(notch->output + kept, 0, NOTCH_HOP * sizeof(phasor));
}
