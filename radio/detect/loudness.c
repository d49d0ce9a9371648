/* Says what sound without a picture is like, and what to do about it. */
#include "radio/detect/diagnose.h"

#include <math.h>
#include <stdio.h>

/* 80 dB below full scale: a few steps of a 16-bit converter. */
#define SILENT_POWER 1e-8
/* Clipped sound that went through a lossy codec overshoots, so all from here up is at the peak. */
#define FULL_SCALE 0.99F
/* A steady tone spends 3% of its time this near to its peak, and clipped sound far more. */
#define NEAR_PEAK 0.999F
#define CLIPPED_SHARE 0.05

void loudness_add(loudness *meter, const float *sound, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const float sample = isfinite(sound[i]) ? sound[i] : 0;
        const float size = fabsf(sample) < FULL_SCALE ? fabsf(sample) : FULL_SCALE;
        if (NEAR_PEAK * size > meter->peak) {
            meter->peak = size;
            meter->at_peak = 0;
        }
        meter->at_peak += size >= NEAR_PEAK * meter->peak;
        meter->sum += sample;
        meter->squares += (double)sample * sample;
    }
    meter->count += count;
}

void loudness_diagnose(const loudness *meter, uint32_t rate, diagnosis *result)
{
    const double count = fmax((double)meter->count, 1);
    const double mean = meter->sum / count;
    if (meter->squares / count - mean * mean < SILENT_POWER) {
        (void)snprintf(result->text, sizeof result->text,
                       "the sound is silent; check the input, its level and the radio's squelch");
    } else if ((double)meter->at_peak > CLIPPED_SHARE * count) {
        (void)snprintf(result->text, sizeof result->text,
                       "the sound is clipped, in %.0f%% of its samples; lower the level",
                       100 * (double)meter->at_peak / count);
    } else {
        (void)snprintf(result->text, sizeof result->text,
                       "its %.0f seconds of sound are neither silent nor clipped, but hold no "
                       "transmission of jscc; check the tuning and the sideband",
                       count / rate);
    }
}
