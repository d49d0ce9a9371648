/* The BCJR algorithm on the source's Markov chain. A state is the last five bits, the newest in
 * bit 0. Two states that differ in bit 1 alone share a case, and two that differ in bit 4 alone
 * lead to the same pair of states. */

VECTOR size_t chain_case(size_t state)
{
    return (state & 1) | (state >> 2 << 1);
}

VECTOR vf chain_one(const uint16_t *ones, size_t state)
{
    return vf_from_whole(vi_load_unsigned_short(ones + chain_case(state) * LANES)) * 0x1p-16F;
}

/* What the code says of a bit, as probabilities of 0 and 1. */
VECTOR void chain_evidence(const chain_window *window, size_t at, vf scale, vf evidence[2])
{
    const vf soft_bit =
        soft_bit_of(vi_load_short(window->beliefs + at) - vi_load_short(window->messages + at));
    evidence[0] = (SOFT_BIT_CEILING + soft_bit) * scale;
    evidence[1] = (SOFT_BIT_CEILING - soft_bit) * scale;
}

/* Keeps, for each stage and next state, its probability before the evidence. */
VECTOR void chain_forward(const window_ends *ends, const chain_window *window, size_t lane)
{
    vf now[CHAIN_STATES];
    UNROLLED (state, CHAIN_STATES) {
        now[state] = vf_load(ends->forward_in + state * LANES + lane);
    }
    for (size_t stage = 0; stage < window->stages; stage++) {
        const uint16_t *ones = window->ones + stage * CHAIN_CASES * LANES + lane;
        float *history = ends->scratch + stage * CHAIN_STATES * WIDTH;
        vf evidence[2];
        chain_evidence(window, stage * LANES + lane, normaliser(now, CHAIN_STATES), evidence);
        UNROLLED (state, CHAIN_STATES / 2) {
            const size_t twin = state + CHAIN_STATES / 2;
            const vf one = now[state] * chain_one(ones, state) + now[twin] * chain_one(ones, twin);
            vf_store(history + 2 * state * WIDTH, (now[state] + now[twin]) - one);
            vf_store(history + (2 * state + 1) * WIDTH, one);
        }
        UNROLLED (state, CHAIN_STATES) {
            now[state] = vf_load(history + state * WIDTH) * evidence[state & 1] + STATE_FLOOR;
        }
    }
    UNROLLED (state, CHAIN_STATES) {
        vf_store(ends->forward_out + state * LANES + lane, now[state]);
    }
}

VECTOR void chain_backward(const window_ends *ends, const chain_window *window, size_t lane)
{
    vf now[CHAIN_STATES];
    UNROLLED (state, CHAIN_STATES) {
        now[state] = vf_load(ends->backward_in + state * LANES + lane);
    }
    for (size_t stage = window->stages; stage-- > 0;) {
        const uint16_t *ones = window->ones + stage * CHAIN_CASES * LANES + lane;
        const float *history = ends->scratch + stage * CHAIN_STATES * WIDTH;
        const size_t at = stage * LANES + lane;
        vf evidence[2];
        vf paths[4] = {0};
        vf before[CHAIN_STATES];
        chain_evidence(window, at, normaliser(now, CHAIN_STATES), evidence);
        UNROLLED (state, CHAIN_STATES) {
            paths[state % 4] += vf_load(history + state * WIDTH) * now[state];
        }
        UNROLLED (state, CHAIN_STATES / 2) {
            const size_t twin = state + CHAIN_STATES / 2;
            const vf zero = now[2 * state] * evidence[0] + STATE_FLOOR;
            const vf gain = now[2 * state + 1] * evidence[1] - zero;
            before[state] = zero + gain * chain_one(ones, state);
            before[twin] = zero + gain * chain_one(ones, twin);
        }
        UNROLLED (state, CHAIN_STATES) {
            now[state] = before[state];
        }
        const vi told = llr_of_odds((paths[0] + paths[2]) / (paths[1] + paths[3]));
        const vi change = told - vi_load_short(window->messages + at);
        vi_store_short(window->messages + at, told);
        vi_store_short(window->beliefs + at, vi_clamp(vi_load_short(window->beliefs + at) + change,
                                                      -BELIEF_LIMIT, BELIEF_LIMIT));
    }
    UNROLLED (state, CHAIN_STATES) {
        vf_store(ends->backward_out + state * LANES + lane, now[state]);
    }
}

static void chain(const window_ends *ends, const chain_window *window)
{
    for (size_t lane = 0; lane < LANES; lane += WIDTH) {
        chain_forward(ends, window, lane);
        chain_backward(ends, window, lane);
    }
}
