/* The shape of the small integer network that gives the default profile its priors. */
#ifndef CODEC_KERNELS_NETWORK_H
#define CODEC_KERNELS_NETWORK_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    NETWORK_BATCH = 16, /* coefficients at a time: every second one of a row */
    /* Context values are clipped to this, and may be read this far outside a subband. */
    NETWORK_CONTEXT_LIMIT = 1023,
    NETWORK_REACH = 4,

    NETWORK_NEAR_TAPS = 54,   /* 5 x 6 of its own subband, 3 x 4 of each sibling */
    NETWORK_PARENT_TAPS = 10, /* 3 x 3 and a zero */
    NETWORK_FILTERS = 4,
    NETWORK_GUIDES = NETWORK_FILTERS + 2, /* the filters, and the two other components */
    NETWORK_EXTRACTED = 22,
    NETWORK_FEATURES = NETWORK_EXTRACTED + NETWORK_FILTERS,
    NETWORK_COMPONENT_PAIR = 8, /* the first of the two components' pairs of features */
    NETWORK_FIRST = 32,
    NETWORK_SECOND = 16,
    NETWORK_OUTPUTS = 1 + NETWORK_GUIDES,
    NETWORK_CLASSES = 35,

    /* Fractional bits of activations, of weights, and of filter taps. */
    NETWORK_VALUE_BITS = 8,
    NETWORK_WEIGHT_BITS = 10,
    NETWORK_TAP_BITS = 8,
    /* A filter's output keeps 4 fractional bits, and its logarithm bends at this. */
    NETWORK_FILTER_SHIFT = 4,
    NETWORK_FILTER_KNEE = 32,
    NETWORK_ACTIVATION_LIMIT = 4095,
    NETWORK_OUTPUT_LIMIT = 8191
};

typedef struct network_weights {
    int16_t near_taps[4][NETWORK_FILTERS][NETWORK_NEAR_TAPS];        /* by orientation */
    int16_t parent_taps[4][4][NETWORK_FILTERS][NETWORK_PARENT_TAPS]; /* and by parity */
    int16_t class_biases[NETWORK_CLASSES][NETWORK_FIRST];
    int16_t first[NETWORK_FIRST][NETWORK_FEATURES];
    int16_t second_biases[NETWORK_SECOND];
    int16_t second[NETWORK_SECOND][NETWORK_FIRST];
    int16_t output_biases[NETWORK_OUTPUTS];
    int16_t output[NETWORK_OUTPUTS][NETWORK_SECOND];
} network_weights;

/* What all coefficients of one pass over one block have in common. */
typedef struct network_site {
    const network_weights *weights;
    uint32_t orientation, parity;
    /* Each unit's bias in the units of a sum, with the half that rounds it. */
    int32_t first[NETWORK_FIRST], second[NETWORK_SECOND], output[NETWORK_OUTPUTS];
    int32_t quiet_even; /* the even output where nothing nearby is significant */
} network_site;

typedef struct context_cursor {
    const int16_t *at;
    ptrdiff_t stride;
} context_cursor;

/* Where the first coefficient of a batch lies in its own subband and in the related ones. */
typedef struct network_view {
    context_cursor own, parent, siblings[2], components[2];
    bool transposed;
} network_view;

/* A bit for each pair that may be other than zero. A component's guide goes with its features. */
typedef struct network_masks {
    uint32_t near, parent, features;
} network_masks;

/* A pair holds two values, the first in its low half. Most pairs are zero for a whole vector of
 * lanes. Those are left unwritten, and the masks at the vector's first lane tell the others. */
typedef struct network_input {
    _Alignas(64) int32_t near_pairs[NETWORK_NEAR_TAPS / 2][NETWORK_BATCH];
    int32_t parent_pairs[NETWORK_PARENT_TAPS / 2][NETWORK_BATCH];
    int32_t feature_pairs[NETWORK_FEATURES / 2][NETWORK_BATCH]; /* predicting adds the filters' */
    int32_t component_guides[2][NETWORK_BATCH];
    network_masks masks[NETWORK_BATCH];
} network_input;

/* `even` stays and `odd` changes sign when all coefficients do. */
typedef struct network_output {
    _Alignas(64) int32_t even[NETWORK_BATCH];
    int32_t odd[NETWORK_BATCH];
} network_output;

#endif
