/* Gathers what the network sees of a coefficient's surroundings. A batch is every second
 * coefficient of a row, so one load brings each lane a pair of neighbours. */

enum { PAIR_ONES = 0x10001, COUNT_LIMIT = 5, FEATURE_KNEE = 2, AGREEMENT_KNEE = 8 };

/* 64 * log2(1 + value / knee), linear between powers of two. `knee` is one of those. */
VECTOR vi compand(vi value, int32_t knee)
{
    const vi bounded = vi_min(value, vi_set(1 << 20));
    return (vi_bits_of(vf_from_whole(bounded + knee)) - vi_bits_of(vf_set((float)knee))) >> 17;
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

VECTOR void put_feature(network_input *input, size_t feature, size_t lane, vi sum)
{
    vi_store(input->features[feature] + lane, compand(sum, FEATURE_KNEE));
}

VECTOR void extract_own(const network_view *view, network_input *input, size_t lane)
{
    /* By distance in rows, and by pair of columns: -2 and -1, 0 and 1, 2 and 3. */
    vi sums[3][3] = {0};
    vi near = vi_set(0);
    vi far = vi_set(0);
    UNROLLED (y, 9) {
        UNROLLED (x, 5) {
            const vi pair = pair_at(view->own, lane, 2 * (ptrdiff_t)x - 4, (ptrdiff_t)y - 4);
            const vi sizes = pairs_abs(pair);
            if (y >= 2 && y <= 6 && x >= 1 && x <= 3) {
                vi_store(input->near_pairs[(y - 2) * 3 + x - 1] + lane, pair);
                sums[y < 4 ? 4 - y : y - 4][x - 1] += sizes;
                near += counted(sizes);
            } else {
                far += counted(sizes);
            }
        }
    }
    const size_t across = view->transposed;
    const size_t down = 1 - across;
    put_feature(input, 0, lane, left_of(sums[0][1]));
    put_feature(input, 1, lane, right_of(sums[1][0] + sums[1][1]));
    put_feature(input, 2 + across, lane, right_of(sums[0][0] + sums[0][1]));
    put_feature(input, 2 + down, lane, left_of(sums[1][1]));
    put_feature(input, 4 + across, lane, left_of(sums[0][0] + sums[0][2]));
    put_feature(input, 4 + down, lane, left_of(sums[2][1]));
    put_feature(input, 6 + across, lane, left_of(sums[1][0] + sums[1][2]));
    put_feature(input, 6 + down, lane, right_of(sums[2][0] + sums[2][1]));
    put_feature(input, 8, lane, left_of(near) + right_of(near));
    put_feature(input, 9, lane, left_of(far) + right_of(far));
}

VECTOR void extract_parent(const network_view *view, network_input *input, size_t lane)
{
    vi taps[NETWORK_PARENT_TAPS] = {0};
    vi sum = vi_set(0);
    UNROLLED (tap, 9) {
        const ptrdiff_t row = (ptrdiff_t)(tap / 3) - 1;
        taps[tap] = vi_load_short(view->parent.at + row * view->parent.stride + lane + tap % 3 - 1);
        sum += vi_abs(taps[tap]);
    }
    UNROLLED (pair, NETWORK_PARENT_TAPS / 2) {
        vi_store(input->parent_pairs[pair] + lane, pairs_join(taps[2 * pair], taps[2 * pair + 1]));
    }
    put_feature(input, 10, lane, vi_abs(taps[4]));
    put_feature(input, 11, lane, sum - vi_abs(taps[4]));
}

/* Loads rows -1 to 1 of columns -2 to 1, and gives the centre and the ring around it. */
VECTOR void extract_relative(context_cursor cursor, network_input *input, size_t feature,
                             size_t lane, vi pairs[6])
{
    vi sums[2] = {0};
    UNROLLED (i, 6) {
        pairs[i] = pair_at(cursor, lane, 2 * (ptrdiff_t)(i % 2) - 2, (ptrdiff_t)(i / 2) - 1);
        sums[i % 2] += pairs_abs(pairs[i]);
    }
    const vi centre = left_of(pairs_abs(pairs[3]));
    put_feature(input, feature, lane, centre);
    put_feature(input, feature + 1, lane, right_of(sums[0] + sums[1]) + left_of(sums[1]) - centre);
}

static void extract_features(const network_view *view, size_t count, network_input *input)
{
    for (size_t lane = 0; lane < NETWORK_BATCH && lane < count; lane += WIDTH) {
        extract_own(view, input, lane);
        extract_parent(view, input, lane);
        UNROLLED (which, 2) {
            vi pairs[6];
            extract_relative(view->siblings[which], input, 12 + 2 * which, lane, pairs);
            UNROLLED (i, 6) {
                vi_store(input->near_pairs[15 + 6 * which + i] + lane, pairs[i]);
            }

            extract_relative(view->components[which], input, 16 + 2 * which, lane, pairs);
            vi agreement = vi_set(0);
            UNROLLED (i, 6) {
                const int32_t *own = input->near_pairs[3 + i / 2 * 3 + i % 2];
                agreement += pairs_dot(pairs[i], vi_load(own + lane));
            }
            vi_store(input->features[20 + which] + lane,
                     with_sign_of(compand(vi_abs(agreement), AGREEMENT_KNEE), agreement));
            vi_store(input->component_guides[which] + lane,
                     with_sign_of(vi_load(input->features[16 + 2 * which] + lane),
                                  vi_shift_left(pairs[3], 16)));
        }
    }
}
