/* What the kernels know of the restoring filter. Its values lie in pairs of channels: each pair has
 * a row of its own, in which each site has two int16_t. */
#ifndef CODEC_KERNELS_CONVOLUTION_H
#define CODEC_KERNELS_CONVOLUTION_H

#include <stddef.h>
#include <stdint.h>

enum {
    CONVOLUTION_RUN = 4,    /* channels that are computed together */
    CONVOLUTION_BATCH = 32, /* a count of sites may be rounded up to a multiple of this */
    CONVOLUTION_VALUE_BITS = 8,
    CONVOLUTION_LIMIT = 8191,
    CONVOLUTION_KNEE = 64 /* the logarithm of a magnitude bends here */
};

typedef struct convolution {
    const int16_t *const *taps; /* rows of pairs */
    size_t tap_count;
    /* By run of channels, tap, channel of the run, and half of the pair. */
    const int16_t *weights;
    const int32_t *biases;
    /* Each sum is shifted down, and clipped. */
    int shift;
    int32_t low, high;
    /* Unless these are NULL, it is then multiplied by the first, and the second is added. */
    const int16_t *gated, *skipped;
    int16_t *to;
    size_t channels, count, stride;
} convolution;

#endif
