/* A picture, transformed and counted as the encoder does it, and ready to be drafted. */
#ifndef TESTS_SUPPORT_SUBJECT_H
#define TESTS_SUPPORT_SUBJECT_H

#include "codec/codec.h"
#include "codec/model/census.h"
#include "codec/model/draft.h"

typedef struct subject {
    codec_context codec;
    codec_header outline;
    float *coefficients;
    coefficient_census *census;
    draft_input input;
} subject;

subject *subject_new(const codec_picture *picture, codec_profile profile, bool is_lossless);
void subject_free(subject *picture);
/* The step at which the census expects this many bits for each pixel. */
uint32_t subject_step_code(const subject *picture, double bits_per_pixel);

#endif
