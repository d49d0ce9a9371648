/* Examples for the networks, taken from the encoder's own walk over a picture. */
#ifndef TESTS_TRAIN_SAMPLES_H
#define TESTS_TRAIN_SAMPLES_H

#include "codec/codec.h"
#include "codec/profiles/default/context.h"

enum { ALL_TAPS = NETWORK_NEAR_TAPS + NETWORK_PARENT_TAPS };

typedef struct sample {
    int16_t taps[ALL_TAPS];
    int16_t features[NETWORK_EXTRACTED];
    int16_t component_guides[2];
    uint8_t classes[SITE_CLASSES];
    uint8_t orientation, parity;
    int8_t sign; /* of the coefficient so far; 0 while it is insignificant */
    uint8_t bit, is_negative;
    float offset; /* the estimator's target */
    float weight;
} sample;

typedef struct sample_set {
    sample *samples;
    size_t count, capacity;
} sample_set;

/* Adds about `wanted` samples to the set of each network. `bits_per_pixel` is 0 for lossless. */
void samples_collect(const codec_picture *picture, double bits_per_pixel, uint32_t wanted,
                     const network_weights *networks, uint64_t *random, sample_set *sets);

#endif
