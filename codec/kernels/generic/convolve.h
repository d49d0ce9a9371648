/* One row of one layer of the restoring filter, on whole numbers. */

/* Two vectors of four channels keep every multiplier busy, and still fit sixteen registers. */
enum { SPAN = 2 };

VECTOR void sum_taps(const convolution *row, const int16_t *weights, size_t at,
                     vi sums[CONVOLUTION_RUN][SPAN])
{
    for (size_t tap = 0; tap < row->tap_count; tap++, weights += 2 * (size_t)CONVOLUTION_RUN) {
        vi inputs[SPAN];
        UNROLLED (part, SPAN) {
            inputs[part] = pairs_load(row->taps[tap] + at + 2 * part * WIDTH);
        }
        UNROLLED (unit, CONVOLUTION_RUN) {
            const vi pair = weight_pair(weights + 2 * unit);
            UNROLLED (part, SPAN) {
                sums[unit][part] = pairs_add_dot(sums[unit][part], inputs[part], pair);
            }
        }
    }
}

VECTOR void finish_pair(const convolution *row, size_t at, vi low, vi high)
{
    low = vi_clamp(low >> row->shift, row->low, row->high);
    high = vi_clamp(high >> row->shift, row->low, row->high);
    if (row->gated != NULL) {
        const vi gated = pairs_load(row->gated + at);
        const vi skipped = pairs_load(row->skipped + at);
        const int32_t half = 1 << (CONVOLUTION_VALUE_BITS - 1);
        low = vi_clamp(((pairs_dot(gated, low & 0xFFFF) + half) >> CONVOLUTION_VALUE_BITS) +
                           pairs_dot(skipped, vi_set(1)),
                       -CONVOLUTION_LIMIT, CONVOLUTION_LIMIT);
        high = vi_clamp(
            ((pairs_dot(gated, vi_shift_left(high, 16)) + half) >> CONVOLUTION_VALUE_BITS) +
                (skipped >> 16),
            -CONVOLUTION_LIMIT, CONVOLUTION_LIMIT);
    }
    pairs_store(row->to + at, pairs_join(low, high));
}

static void convolve(const convolution *given)
{
    const convolution row = *given;
    for (size_t at = 0; at < 2 * row.count; at += 2 * (size_t)SPAN * WIDTH) {
        for (size_t first = 0; first < row.channels; first += CONVOLUTION_RUN) {
            vi sums[CONVOLUTION_RUN][SPAN];
            UNROLLED (i, (size_t)CONVOLUTION_RUN * SPAN) {
                sums[i / SPAN][i % SPAN] = vi_set(row.biases[first + i / SPAN]);
            }
            sum_taps(&row, row.weights + 2 * first * row.tap_count, at, sums);
            UNROLLED (pair, CONVOLUTION_RUN / 2) {
                UNROLLED (part, SPAN) {
                    finish_pair(&row, (first / 2 + pair) * row.stride + at + 2 * part * WIDTH,
                                sums[2 * pair][part], sums[2 * pair + 1][part]);
                }
            }
        }
    }
}

VECTOR vi magnitude_of(vi size)
{
    return llr_of_odds(vf_from_whole(size + CONVOLUTION_KNEE) * (1.0F / CONVOLUTION_KNEE));
}

static void take_magnitudes(const int16_t *from, int16_t *to, size_t count)
{
    for (size_t at = 0; at < 2 * count; at += 2 * (size_t)WIDTH) {
        const vi sizes = pairs_abs(pairs_load(from + at));
        pairs_store(to + at,
                    pairs_join(magnitude_of(left_of(sizes)), magnitude_of(right_of(sizes))));
    }
}
