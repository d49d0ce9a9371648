/* Gathers what the network sees of a coefficient's surroundings. A batch is every second
 * coefficient of a row, so one load brings each lane a pair of neighbours. */

enum { PAIR_ONES = 0x10001, COUNT_LIMIT = 5, FEATURE_KNEE = 2, AGREEMENT_KNEE = 8 };

/* 64 * log2(1 + value / knee), linear between powers of two. `knee` is one of those. */
VECTOR vi compand(vi value, int32_t knee)
{
    return (vi_bits_of(vf_from_whole(value + knee)) - vi_bits_of(vf_set((float)knee))) >> 17;
}

/* For a value that may be larger than sums of context values are. */
VECTOR vi bounded(vi value)
{
    return vi_min(value, vi_set(1 << 20));
}

VECTOR vi with_sign_of(vi size, vi value)
{
    return (size ^ (value >> 31)) - (value >> 31);
}

VECTOR vi pair_at(context_cursor cursor, size_t lane, ptrdiff_t column, ptrdiff_t row)
{
    return pairs_load(cursor.at + 2 * lane + row * cursor.stride + column);
}

/* Sums of magnitudes stay below 2^15, so that pairs of them add up as whole lanes. */
VECTOR vi left_of(vi pair)
{
    return pair & 0xFFFF;
}

VECTOR vi right_of(vi pair)
{
    return pair >> 16;
}

VECTOR vi counted(vi sizes)
{
    return pairs_min(sizes, vi_set(COUNT_LIMIT * PAIR_ONES));
}

/* One vector of a batch, on its way into the input. */
typedef struct extraction {
    const network_view *view;
    network_input *input;
    size_t lane;
    network_masks masks;
} extraction;

VECTOR void put_features(extraction *state, size_t pair, vi first_sum, vi second_sum)
{
    const vi features =
        compand(first_sum, FEATURE_KNEE) | vi_shift_left(compand(second_sum, FEATURE_KNEE), 16);
    vi_store(state->input->feature_pairs[pair] + state->lane, features);
    state->masks.features |= (uint32_t)vi_any(first_sum | second_sum) << pair;
}

VECTOR void put_directed(extraction *state, size_t pair, vi across, vi down)
{
    const bool is_turned = state->view->transposed;
    put_features(state, pair, is_turned ? down : across, is_turned ? across : down);
}

VECTOR void put_taps(extraction *state, size_t first, const vi *pairs, size_t count)
{
    vi any = vi_set(0);
    UNROLLED (i, count) {
        vi_store(state->input->near_pairs[first + i] + state->lane, pairs[i]);
        any |= pairs[i];
    }
    state->masks.near |= (vi_any(any) ? (1U << count) - 1 : 0) << first;
}

VECTOR bool own_is_quiet(const extraction *state)
{
    enum { LOAD_SPAN = (int)WIDTH < NETWORK_REACH ? 2 * WIDTH : 2 * NETWORK_REACH };
    vi any = vi_set(0);
    UNROLLED (y, 9) {
        UNROLLED (x, 2 * NETWORK_REACH / LOAD_SPAN + 1) {
            any |= pair_at(state->view->own, state->lane, LOAD_SPAN * (ptrdiff_t)x - 4,
                           (ptrdiff_t)y - 4);
        }
    }
    return !vi_any(any);
}

VECTOR void extract_own(extraction *state)
{
    /* By distance in rows, and by pair of columns: -2 and -1, 0 and 1, 2 and 3. */
    vi sums[3][3] = {0};
    vi near = vi_set(0);
    vi far = vi_set(0);
    UNROLLED (y, 9) {
        const bool is_near_row = y >= 2 && y <= 6;
        vi pairs[5];
        UNROLLED (x, 5) {
            pairs[x] =
                pair_at(state->view->own, state->lane, 2 * (ptrdiff_t)x - 4, (ptrdiff_t)y - 4);
            const vi sizes = pairs_abs(pairs[x]);
            if (is_near_row && x >= 1 && x <= 3) {
                sums[y < 4 ? 4 - y : y - 4][x - 1] += sizes;
                near += counted(sizes);
            } else {
                far += counted(sizes);
            }
        }
        if (is_near_row) {
            put_taps(state, (y - 2) * 3, pairs + 1, 3);
        }
    }
    put_features(state, 4, left_of(near) + right_of(near), left_of(far) + right_of(far));
    if (state->masks.near != 0) {
        put_features(state, 0, left_of(sums[0][1]), right_of(sums[1][0] + sums[1][1]));
        put_directed(state, 1, right_of(sums[0][0] + sums[0][1]), left_of(sums[1][1]));
        put_directed(state, 2, left_of(sums[0][0] + sums[0][2]), left_of(sums[2][1]));
        put_directed(state, 3, left_of(sums[1][0] + sums[1][2]), right_of(sums[2][0] + sums[2][1]));
    }
}

VECTOR void extract_parent(extraction *state)
{
    const context_cursor parent = state->view->parent;
    vi taps[NETWORK_PARENT_TAPS] = {0};
    vi sum = vi_set(0);
    UNROLLED (tap, 9) {
        const ptrdiff_t row = (ptrdiff_t)(tap / 3) - 1;
        taps[tap] = vi_load_short(parent.at + row * parent.stride + state->lane + tap % 3 - 1);
        sum += vi_abs(taps[tap]);
    }
    if (vi_any(sum)) {
        UNROLLED (pair, NETWORK_PARENT_TAPS / 2) {
            vi_store(state->input->parent_pairs[pair] + state->lane,
                     pairs_join(taps[2 * pair], taps[2 * pair + 1]));
        }
        state->masks.parent = (1U << NETWORK_PARENT_TAPS / 2) - 1;
        put_features(state, 5, vi_abs(taps[4]), sum - vi_abs(taps[4]));
    }
}

/* Loads rows -1 to 1 of columns -2 to 1. Unless all is zero, the centre and the ring around it
 * become a pair of features. */
VECTOR bool extract_relative(extraction *state, context_cursor cursor, size_t pair, vi pairs[6])
{
    vi any = vi_set(0);
    UNROLLED (i, 6) {
        pairs[i] = pair_at(cursor, state->lane, 2 * (ptrdiff_t)(i % 2) - 2, (ptrdiff_t)(i / 2) - 1);
        any |= pairs[i];
    }
    if (!vi_any(any)) {
        return false;
    }
    vi sums[2] = {0};
    UNROLLED (i, 6) {
        sums[i % 2] += pairs_abs(pairs[i]);
    }
    const vi centre = left_of(pairs_abs(pairs[3]));
    put_features(state, pair, centre, right_of(sums[0] + sums[1]) + left_of(sums[1]) - centre);
    return true;
}

/* Gives the feature that tells how well the component agrees with the coefficient's own. */
VECTOR vi extract_component(extraction *state, size_t which)
{
    const size_t pair = NETWORK_COMPONENT_PAIR + which;
    vi pairs[6];
    if (!extract_relative(state, state->view->components[which], pair, pairs)) {
        return vi_set(0);
    }
    state->masks.features |= 1U << pair;
    vi_store(state->input->component_guides[which] + state->lane,
             with_sign_of(left_of(vi_load(state->input->feature_pairs[pair] + state->lane)),
                          vi_shift_left(pairs[3], 16)));
    vi agreement = vi_set(0);
    UNROLLED (i, 6) {
        agreement +=
            pairs_dot(pairs[i], pair_at(state->view->own, state->lane, 2 * (ptrdiff_t)(i % 2) - 2,
                                        (ptrdiff_t)(i / 2) - 1));
    }
    return with_sign_of(compand(bounded(vi_abs(agreement)), AGREEMENT_KNEE), agreement);
}

static void extract_features(const network_view *view, size_t count, network_input *input)
{
    for (size_t lane = 0; lane < NETWORK_BATCH && lane < count; lane += WIDTH) {
        extraction state = {view, input, lane, {0}};
        if (!own_is_quiet(&state)) {
            extract_own(&state);
        }
        extract_parent(&state);
        vi agreements[2];
        UNROLLED (which, 2) {
            vi pairs[6];
            if (extract_relative(&state, view->siblings[which], 6 + which, pairs)) {
                UNROLLED (row, 3) {
                    put_taps(&state, 15 + 6 * which + 2 * row, pairs + 2 * row, 2);
                }
            }
            agreements[which] = extract_component(&state, which);
        }
        const vi both = pairs_join(agreements[0], agreements[1]);
        vi_store(input->feature_pairs[10] + lane, both);
        state.masks.features |= (uint32_t)vi_any(both) << 10;
        input->masks[lane] = state.masks;
    }
}
