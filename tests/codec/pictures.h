/* Generated pictures, and their way through the codec without a container. */
#ifndef TESTS_CODEC_PICTURES_H
#define TESTS_CODEC_PICTURES_H

#include "codec/codec.h"

/* Smooth shading, edges and a little noise. free() the samples. */
codec_picture test_picture(uint32_t width, uint32_t height, uint32_t components, uint32_t depth);
/* For a binary symmetric channel of 0.05 and nothing worse. */
codec_plan test_plan(codec_profile profile, codec_target target, double value);
codec_encoded test_encode(const codec_picture *picture, const codec_plan *plan, uint32_t threads);
void test_release(codec_encoded *encoded);
uint64_t test_payload(const codec_encoded *encoded);

typedef struct test_link {
    codec_channel channel;
    uint64_t seed;
    bool is_inverted, is_hard_reconstruction;
    uint32_t threads, reduce;
} test_link;

/* free() the samples of the result. */
codec_decoded test_decode(const codec_encoded *encoded, test_link link);
/* INFINITY for equal pictures. */
double test_psnr(const codec_picture *a, const codec_picture *b);

#endif
