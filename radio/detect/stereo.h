/* Decides whether the two channels of a recording are one sound or two. The signal may be in
 * either, or in both and in opposite phase. Hearing one sound twice would count its noise as
 * independent, and mixing two would add the noise of one to the signal of the other. */
#ifndef RADIO_DETECT_STEREO_H
#define RADIO_DETECT_STEREO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { STEREO_BLOCK = 256 };

/* It starts as zeros. */
typedef struct stereo {
    float block[2][STEREO_BLOCK];
    size_t count;
    bool is_one_sound;
    float weights[2];             /* of the channels in that one sound */
    double powers[2], covariance; /* of late */
} stereo;

/* Adds as many samples as the block has room for, and returns how many. */
size_t stereo_fill(stereo *state, const float *left, const float *right, size_t count);
/* Decides for the block, which the caller then empties. */
void stereo_decide(stereo *state, uint32_t rate);

#endif
