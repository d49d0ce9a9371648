/* Decides whether the two channels of a recording are one sound or two. The signal may be in
 * either, or in both and in opposite phase. Hearing one sound twice would count its noise as
 * independent, and mixing two would add the noise of one to the signal of the other. */
#ifndef RADIO_DETECT_STEREO_H
#define RADIO_DETECT_STEREO_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* It starts as zeros. */
typedef struct stereo {
    bool is_one_sound;
    float weights[2];             /* of the channels in that one sound */
    double powers[2], covariance; /* of late */
    float last[2];
    uint32_t since_decision; /* in samples */
} stereo;

/* Decides anew if that is due, and takes note of the samples for which the decision then holds.
 * Returns how many those are. */
size_t stereo_follow(stereo *state, const float *left, const float *right, size_t count,
                     uint32_t rate);

#endif
