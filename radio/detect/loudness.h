/* Says what sound without a picture is like, and what to do about it. */
#ifndef RADIO_DETECT_LOUDNESS_H
#define RADIO_DETECT_LOUDNESS_H

#include "radio/detect/diagnose.h"

/* It starts as zeros. */
typedef struct loudness {
    uint64_t count, at_peak;
    double sum, squares;
    float peak;
} loudness;

void loudness_add(loudness *meter, const float *sound, size_t count);
void loudness_diagnose(const loudness *meter, uint32_t rate, diagnosis *result);

#endif
