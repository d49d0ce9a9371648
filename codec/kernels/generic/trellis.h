/* The BCJR algorithm on a rate-1 recursive code, on probabilities, with a window in each lane.
 * A branch is the register after a stage: its top bit leaves, and the rest is the next state. */

VECTOR size_t branch_label(trellis_shape shape, size_t branch)
{
    return 2 * (size_t)__builtin_parityll(branch & shape.feedback) +
           (size_t)__builtin_parityll(branch & shape.feedforward);
}

/* The weight of each label: input bit times two, plus output bit. */
VECTOR void weigh_labels(vf input, vf output, vf weights[4])
{
    const vf inputs[2] = {SOFT_BIT_CEILING + input, SOFT_BIT_CEILING - input};
    const vf outputs[2] = {SOFT_BIT_CEILING + output, SOFT_BIT_CEILING - output};
    UNROLLED (label, 4) {
        weights[label] = inputs[label >> 1] * outputs[label & 1];
    }
}

/* A stage takes at most 20 bits off a state, so floats have the range to do this every other time.
 * The scale comes from the states before the stage, which the stage then does not wait for. */
VECTOR void move_on(vf *now, const vf *next, size_t states, bool rescales)
{
    const vf scale = rescales ? normaliser(now, states) : vf_set(1);
    UNROLLED (state, states) {
        now[state] = rescales ? next[state] * scale + STATE_FLOOR : next[state];
    }
}

VECTOR void stage_forward(trellis_shape shape, const trellis_window *window, size_t at,
                          float *history, vf *now, bool rescales)
{
    const size_t states = (size_t)1 << shape.memory;
    vf weights[4];
    vf next[MAX_TRELLIS_STATES];
    weigh_labels(vf_load(window->inputs + at), vf_load(window->outputs + at), weights);
    UNROLLED (state, states) {
        const size_t other = state + states;
        vf_store(history + state * WIDTH, now[state]);
        next[state] = now[state >> 1] * weights[branch_label(shape, state)] +
                      now[other >> 1] * weights[branch_label(shape, other)];
    }
    move_on(now, next, states, rescales);
}

VECTOR void stage_backward(trellis_shape shape, const trellis_window *window, size_t at,
                           const float *history, vf *now, bool rescales)
{
    const size_t states = (size_t)1 << shape.memory;
    const vf output = vf_load(window->outputs + at);
    vf paths[4] = {0};
    bool is_begun[4] = {false};
    UNROLLED (branch, 2 * states) {
        const size_t label = branch_label(shape, branch);
        const vf path = vf_load(history + branch / 2 * WIDTH) * now[branch % states];
        paths[label] = is_begun[label] ? paths[label] + path : path;
        is_begun[label] = true;
    }
    const vf zero = paths[0] * (SOFT_BIT_CEILING + output) + paths[1] * (SOFT_BIT_CEILING - output);
    const vf one = paths[2] * (SOFT_BIT_CEILING + output) + paths[3] * (SOFT_BIT_CEILING - output);
    vf_store(window->extrinsics + at, (zero - one) / (zero + one));
    const vf input = vf_load(window->inputs + at);
    if (window->output_llrs != NULL) {
        const vf low =
            paths[0] * (SOFT_BIT_CEILING + input) + paths[2] * (SOFT_BIT_CEILING - input);
        const vf high =
            paths[1] * (SOFT_BIT_CEILING + input) + paths[3] * (SOFT_BIT_CEILING - input);
        vi_store(window->output_llrs + at, rough_llr(low - high, low + high));
    }

    vf weights[4];
    vf before[MAX_TRELLIS_STATES];
    weigh_labels(input, output, weights);
    UNROLLED (state, states) {
        before[state] = now[2 * state % states] * weights[branch_label(shape, 2 * state)] +
                        now[(2 * state + 1) % states] * weights[branch_label(shape, 2 * state + 1)];
    }
    move_on(now, before, states, rescales);
}

/* Each sweep rescales on its last stage, since the next window starts from there. */
VECTOR void sweep_lanes(trellis_shape shape, const window_ends *ends, trellis_window window,
                        size_t lane, bool is_forward)
{
    const size_t states = (size_t)1 << shape.memory;
    float *history = ends->scratch;
    vf now[MAX_TRELLIS_STATES];
    UNROLLED (state, states) {
        now[state] =
            vf_load((is_forward ? ends->forward_in : ends->backward_in) + state * LANES + lane);
    }
    for (size_t left = window.stages; left > 0;) {
        UNROLLED (turn, 2) {
            if (turn == 0 && left % 2 == 1) {
                continue;
            }
            const size_t stage = is_forward ? window.stages - left : left - 1;
            float *kept = history + stage * states * WIDTH;
            if (is_forward) {
                stage_forward(shape, &window, stage * LANES + lane, kept, now, turn == 1);
            } else {
                stage_backward(shape, &window, stage * LANES + lane, kept, now, turn == 1);
            }
            left--;
        }
    }
    UNROLLED (state, states) {
        vf_store((is_forward ? ends->forward_out : ends->backward_out) + state * LANES + lane,
                 now[state]);
    }
}

#define DEFINE_TRELLIS(name, kind)                                                                 \
    static void name(const window_ends *ends, const trellis_window *window)                        \
    {                                                                                              \
        for (size_t lane = 0; lane < LANES; lane += WIDTH) {                                       \
            sweep_lanes(trellis_shape_of(kind), ends, *window, lane, true);                        \
            sweep_lanes(trellis_shape_of(kind), ends, *window, lane, false);                       \
        }                                                                                          \
    }

DEFINE_TRELLIS(trellis_13_15, TRELLIS_13_15)
DEFINE_TRELLIS(trellis_23_35, TRELLIS_23_35)
DEFINE_TRELLIS(trellis_37_21, TRELLIS_37_21)
