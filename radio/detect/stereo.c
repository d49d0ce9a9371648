#include "radio/detect/stereo.h"

#include <math.h>
#include <string.h>

#define MEMORY_SECONDS 0.5
/* Correlations. They lie apart, so that the decision does not waver. */
#define JOIN_FROM 0.7
#define PART_UNDER 0.5

size_t stereo_fill(stereo *state, const float *left, const float *right, size_t count)
{
    count = count < STEREO_BLOCK - state->count ? count : STEREO_BLOCK - state->count;
    memcpy(state->block[0] + state->count, left, count * sizeof *left);
    memcpy(state->block[1] + state->count, right, count * sizeof *right);
    state->count += count;
    return count;
}

static void measure(stereo *state, uint32_t rate)
{
    const double kept = 1 - (double)state->count / (MEMORY_SECONDS * rate);
    state->powers[0] *= kept;
    state->powers[1] *= kept;
    state->covariance *= kept;
    for (size_t i = 1; i < state->count; i++) {
        /* The changes, since both channels may have the same offset or hum. */
        const double left = state->block[0][i] - state->block[0][i - 1];
        const double right = state->block[1][i] - state->block[1][i - 1];
        state->powers[0] += left * left;
        state->powers[1] += right * right;
        state->covariance += left * right;
    }
}

void stereo_decide(stereo *state, uint32_t rate)
{
    measure(state, rate);
    const double left = sqrt(state->powers[0]);
    const double right = sqrt(state->powers[1]);
    /* A silent channel counts as a copy of the other. */
    state->is_one_sound =
        fabs(state->covariance) >= (state->is_one_sound ? PART_UNDER : JOIN_FROM) * left * right;
    if (left + right > 0) {
        state->weights[0] = (float)(left / (left + right));
        state->weights[1] = (float)copysign(right / (left + right), state->covariance);
    }
}
