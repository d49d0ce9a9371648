#include "codec/code/recursive.h"

enum { MAX_MEMORY = 4 };

/* Runs all lanes at once from `states`, and leaves the end states there. */
static void run_lanes(trellis_shape shape, uint32_t states[LANES], uint16_t *words, uint32_t stages,
                      bool writes)
{
    uint32_t cells[MAX_MEMORY] = {0};
    uint32_t feedback[MAX_MEMORY];
    uint32_t feedforward[MAX_MEMORY];
    for (uint32_t cell = 0; cell < MAX_MEMORY; cell++) {
        feedback[cell] = 0U - ((shape.feedback >> (cell + 1)) & 1);
        feedforward[cell] = 0U - ((shape.feedforward >> (cell + 1)) & 1);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            cells[cell] |= ((states[lane] >> cell) & 1) << lane;
        }
    }
    for (uint32_t stage = 0; stage < stages; stage++) {
        uint32_t entering = words[stage];
        uint32_t output = 0;
#pragma GCC unroll 4
        for (uint32_t cell = 0; cell < MAX_MEMORY; cell++) {
            entering ^= cells[cell] & feedback[cell];
            output ^= cells[cell] & feedforward[cell];
        }
        if (writes) {
            words[stage] = (uint16_t)(output ^ (entering & (0U - (shape.feedforward & 1))));
        }
        cells[3] = cells[2];
        cells[2] = cells[1];
        cells[1] = cells[0];
        cells[0] = entering;
    }
    for (uint32_t lane = 0; lane < LANES; lane++) {
        states[lane] = 0;
        for (uint32_t cell = 0; cell < shape.memory; cell++) {
            states[lane] |= ((cells[cell] >> lane) & 1) << cell;
        }
    }
}

/* Where `stages` zeros lead from `state`. */
static uint32_t coast(trellis_shape shape, uint32_t state, uint32_t stages)
{
    for (uint32_t stage = 0; stage < stages % shape.period; stage++) {
        state <<= 1;
        state |= (uint32_t)__builtin_parity(state & shape.feedback);
        state &= (1U << shape.memory) - 1;
    }
    return state;
}

bool recursive_encode(trellis_shape shape, uint16_t *words, uint32_t stages)
{
    /* The code is linear: a lane ends where its input leads from state 0, plus where its start
     * state coasts to. */
    uint32_t driven[LANES] = {0};
    run_lanes(shape, driven, words, stages, false);
    for (uint32_t circulation = 0; circulation < 1U << shape.memory; circulation++) {
        uint32_t starts[LANES];
        uint32_t state = circulation;
        for (uint32_t lane = 0; lane < LANES; lane++) {
            starts[lane] = state;
            state = coast(shape, state, stages) ^ driven[lane];
        }
        if (state == circulation) {
            run_lanes(shape, starts, words, stages, true);
            return true;
        }
    }
    return false;
}
