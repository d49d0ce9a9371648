/* How sure a decoder is of the coefficients, once it has used all the layers that it can. */
#ifndef CODEC_MODEL_DOUBT_H
#define CODEC_MODEL_DOUBT_H

#include <stdbool.h>

typedef struct coefficient_doubt {
    bool is_complete;
    /* About the largest coefficient that could have gone unnoticed. */
    float unit;
    /* The spacing of the values that a coefficient can be told to have, by its component % 4, its
     * subband's orientation and its parity, x % 2 + 2 (y % 2). */
    float widths[4][4][4];
} coefficient_doubt;

#endif
