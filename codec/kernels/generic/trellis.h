/* The BCJR algorithm on a rate-1 recursive code, on probabilities, with a window in each lane.
 * A branch is the register after a step: its top bit leaves, and the rest is the next state. */

VECTOR size_t branch_label(trellis_shape shape, size_t branch)
{
    return 2 * (size_t)__builtin_parityll(branch & shape.feedback) +
           (size_t)__builtin_parityll(branch & shape.feedforward);
}

/* The weight of each label: input bit times two, plus output bit. */
VECTOR void weigh_labels(vf input, vf output, vf scale, vf weights[4])
{
    const vf inputs[2] = {SOFT_BIT_CEILING + input, SOFT_BIT_CEILING - input};
    const vf outputs[2] = {SOFT_BIT_CEILING + output, SOFT_BIT_CEILING - output};
    UNROLLED (label, 4) {
        weights[label] = (inputs[label >> 1] * outputs[label & 1]) * scale;
    }
}

VECTOR void trellis_forward(trellis_shape shape, const window_ends *ends, const float *inputs,
                            const float *outputs, size_t steps, size_t lane)
{
    const size_t states = (size_t)1 << shape.memory;
    float *history = ends->scratch;
    vf now[MAX_TRELLIS_STATES];
    UNROLLED (state, states) {
        now[state] = vf_load(ends->forward_in + state * LANES + lane);
    }
    for (size_t at = lane; at < steps * LANES; at += LANES, history += states * WIDTH) {
        vf weights[4];
        vf next[MAX_TRELLIS_STATES];
        weigh_labels(vf_load(inputs + at), vf_load(outputs + at), normaliser(now, states), weights);
        UNROLLED (state, states) {
            const size_t other = state + states;
            vf_store(history + state * WIDTH, now[state]);
            next[state] = now[state >> 1] * weights[branch_label(shape, state)] +
                          now[other >> 1] * weights[branch_label(shape, other)] + STATE_FLOOR;
        }
        UNROLLED (state, states) {
            now[state] = next[state];
        }
    }
    UNROLLED (state, states) {
        vf_store(ends->forward_out + state * LANES + lane, now[state]);
    }
}

VECTOR void trellis_backward(trellis_shape shape, const window_ends *ends, float *inputs,
                             const float *outputs, size_t steps, size_t lane)
{
    const size_t states = (size_t)1 << shape.memory;
    vf now[MAX_TRELLIS_STATES];
    UNROLLED (state, states) {
        now[state] = vf_load(ends->backward_in + state * LANES + lane);
    }
    for (size_t step = steps; step-- > 0;) {
        const float *history = ends->scratch + step * states * WIDTH;
        const size_t at = step * LANES + lane;
        const vf output = vf_load(outputs + at);
        vf weights[4];
        vf paths[4] = {0};
        vf before[MAX_TRELLIS_STATES];
        weigh_labels(vf_load(inputs + at), output, normaliser(now, states), weights);
        UNROLLED (state, states) {
            const vf reached = vf_load(history + state * WIDTH);
            const vf on_zero = now[(2 * state) % states];
            const vf on_one = now[(2 * state + 1) % states];
            const size_t zero = branch_label(shape, 2 * state);
            const size_t one = branch_label(shape, 2 * state + 1);
            paths[zero] += reached * on_zero;
            paths[one] += reached * on_one;
            before[state] = on_zero * weights[zero] + on_one * weights[one] + STATE_FLOOR;
        }
        UNROLLED (state, states) {
            now[state] = before[state];
        }
        const vf zero =
            paths[0] * (SOFT_BIT_CEILING + output) + paths[1] * (SOFT_BIT_CEILING - output);
        const vf one =
            paths[2] * (SOFT_BIT_CEILING + output) + paths[3] * (SOFT_BIT_CEILING - output);
        vf_store(inputs + at, (zero - one) / (zero + one));
    }
    UNROLLED (state, states) {
        vf_store(ends->backward_out + state * LANES + lane, now[state]);
    }
}

#define DEFINE_TRELLIS(name, kind)                                                                 \
    static void name(const window_ends *ends, float *inputs, const float *outputs, uint32_t steps) \
    {                                                                                              \
        for (size_t lane = 0; lane < LANES; lane += WIDTH) {                                       \
            trellis_forward(trellis_shape_of(kind), ends, inputs, outputs, steps, lane);           \
            trellis_backward(trellis_shape_of(kind), ends, inputs, outputs, steps, lane);          \
        }                                                                                          \
    }

DEFINE_TRELLIS(trellis_13_15, TRELLIS_13_15)
DEFINE_TRELLIS(trellis_23_35, TRELLIS_23_35)
DEFINE_TRELLIS(trellis_37_21, TRELLIS_37_21)
