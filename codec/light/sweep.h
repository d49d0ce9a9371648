/* A sweep tries one step on the stored coefficients. It rounds each by what its neighbours make it
 * cost, fills in the activity map, and estimates the code length of every layer. */
#ifndef CODEC_LIGHT_SWEEP_H
#define CODEC_LIGHT_SWEEP_H

#include "codec/light/state.h"

/* A coefficient sees two others of its subband to each side. */
enum { WINDOW_REACH = 4, WINDOW_ROWS = 2 * WINDOW_REACH + 2 };

/* Rows of one level with a byte for each coefficient: twice its planes, plus 1 if it is negative.
 */
typedef struct level_window {
    uint8_t *bytes;
    uint32_t level, height, ring_rows;
    size_t stride;
    uint32_t scales[4];
    uint32_t used; /* a bit for each row of each component that is not all zero */
    uint32_t next[LIGHT_MAX_COMPONENTS]; /* where the search for each one's next row starts */
    kept_coefficient *heads[WINDOW_ROWS][LIGHT_MAX_COMPONENTS];
} level_window;

typedef struct step_sweep {
    light_state *state;
    level_window own, parents;
    uint32_t y;
} step_sweep;

void sweep_carve(step_sweep *sweep, light_state *state, memory_carver *memory);
/* For the header's step. */
void sweep_start(step_sweep *sweep);
/* Does a few rows. False once there are no more. */
bool sweep_advance(step_sweep *sweep);

/* The magnitude that the last sweep chose for a value. */
uint32_t sweep_magnitude(int32_t value, uint32_t scale);

/* In steps. A value's lowest bit is the sweep's note that it is rounded to 0. */
static inline uint32_t sweep_size(int32_t value, uint32_t scale)
{
    value &= ~1;
    return (uint32_t)(value < 0 ? -value : value) * scale >> (GAIN_BITS - SIZE_BITS);
}

#endif
