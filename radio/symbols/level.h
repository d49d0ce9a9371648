/* Soft symbols at any offset and scale, made comparable without knowing what they carry. */
#ifndef RADIO_SYMBOLS_LEVEL_H
#define RADIO_SYMBOLS_LEVEL_H

#include <stddef.h>

/* Takes off their local offset. Stretches in which nothing changes become zero. */
void level_centre(float *values, size_t count);
/* Their mean size, which no impulse moves far. NaN if all are zero. */
float level_measure(const float *values, size_t count);
/* A copy with the local level divided out and bursts turned down, to release with free(). NULL if
 * memory runs out. */
float *level_follow(const float *heard, size_t count);

static inline float level_clip(float value, float limit)
{
    return value > limit ? limit : value < -limit ? -limit : value;
}

#endif
