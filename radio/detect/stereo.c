#include "radio/detect/stereo.h"

#include <math.h>

enum { DECISIONS_A_SECOND = 20 };

/* What is kept of the sums at each decision: about half a second. */
#define MEMORY 0.9
/* Correlations. They lie apart, so that the decision does not waver. */
#define JOIN_FROM 0.7
#define PART_UNDER 0.5

static void decide(stereo *state)
{
    const double left = sqrt(state->powers[0]);
    const double right = sqrt(state->powers[1]);
    /* A silent channel counts as a copy of the other. */
    state->is_one_sound =
        fabs(state->covariance) >= (state->is_one_sound ? PART_UNDER : JOIN_FROM) * left * right;
    if (left + right > 0) {
        state->weights[0] = (float)(left / (left + right));
        state->weights[1] = (float)copysign(right / (left + right), state->covariance);
    }
    state->powers[0] *= MEMORY;
    state->powers[1] *= MEMORY;
    state->covariance *= MEMORY;
    state->since_decision = 0;
}

size_t stereo_follow(stereo *state, const float *left, const float *right, size_t count,
                     uint32_t rate)
{
    const uint32_t period = rate / DECISIONS_A_SECOND;
    if (state->since_decision >= period) {
        decide(state);
    }
    const uint32_t until_decision = period - state->since_decision;
    count = count < until_decision ? count : until_decision;
    for (size_t i = 0; i < count; i++) {
        /* The changes, since both channels may have the same offset or hum. */
        const double steps[2] = {left[i] - state->last[0], right[i] - state->last[1]};
        state->powers[0] += steps[0] * steps[0];
        state->powers[1] += steps[1] * steps[1];
        state->covariance += steps[0] * steps[1];
        state->last[0] = left[i];
        state->last[1] = right[i];
    }
    state->since_decision += (uint32_t)count;
    return count;
}
