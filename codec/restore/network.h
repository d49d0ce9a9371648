/* The restoring filter as a list of layers, each of which makes a map from earlier ones.
 * tests/train/train_filter.py has its design. */
#ifndef CODEC_RESTORE_NETWORK_H
#define CODEC_RESTORE_NETWORK_H

#include <stddef.h>
#include <stdint.h>

enum { FILTER_MAX_LAYERS = 48, FILTER_MAX_TAPS = 256, FILTER_NONE = FILTER_MAX_LAYERS };

typedef enum filter_kind {
    FILTER_DETAILS,
    FILTER_DOUBTS,
    FILTER_MAGNITUDES, /* logarithms of those of the first source */
    FILTER_GATHER,     /* the channels of four sites become those of one at the coarser scale */
    FILTER_SPREAD,     /* the reverse, and the skipped map is added */
    /* These three convolve their sources. */
    FILTER_LINEAR,
    FILTER_RECTIFIED,
    FILTER_GATE /* from -1 to 1, times the gated map, plus the skipped one */
} filter_kind;

typedef struct filter_source {
    uint8_t layer;
    uint8_t reach; /* 1 for 3 x 3 sites, 0 for one */
} filter_source;

typedef struct filter_layer {
    filter_kind kind;
    uint8_t scale, channels;
    /* Layers by their numbers, or FILTER_NONE. */
    filter_source sources[2];
    uint8_t gated, skipped;
    uint8_t shift;
    /* Taps go by source, pair of channels, row and column. */
    const int16_t *weights;
    const int32_t *biases;
} filter_layer;

/* The last gives what to add to each pixel, laid out as the details are. */
extern const filter_layer filter_layers[];
extern const size_t filter_layer_count;

#endif
