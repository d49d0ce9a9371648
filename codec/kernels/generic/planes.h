/* The default profile's book-keeping around the network. */

/* From the network's fractional bits to LLR_UNIT. */
enum { OUTPUT_SHIFT = 2 };

VECTOR vi prior_of(vi output)
{
    return vi_clamp((output + (1 << (OUTPUT_SHIFT - 1))) >> OUTPUT_SHIFT, -PRIOR_LIMIT,
                    PRIOR_LIMIT);
}

VECTOR vi where_positive(vi value)
{
    return -value >> 31;
}

/* The odd output leans towards positive values: it is the sign's ratio, and it makes a
 * significant coefficient's next bit more likely 1 where the signs agree. */
static void priors(const prior_row *row)
{
    for (size_t lane = 0; lane < NETWORK_BATCH; lane += WIDTH) {
        const vi own = vi_shift_left(pairs_load(row->context + 2 * lane), 16) >> 16;
        const vi is_significant = where_positive(vi_abs(own));
        const vi odd = vi_load(row->output->odd + lane);
        const vi even = vi_load(row->output->even + lane);
        vi_store_short(row->magnitudes + lane,
                       prior_of(even - (is_significant & with_sign_of(odd, own))));
        vi_store_short(row->signs + lane,
                       vi_choose(is_significant, vi_set(LLR_CERTAIN), prior_of(odd)));
    }
}

VECTOR vi corrected(vi llr, const prior_correction *terms)
{
    const vi change =
        pairs_dot((llr - terms->pivot) & 0xFFFF, vi_set(terms->gain)) >> CORRECTION_SHIFT;
    return vi_clamp(llr + change + terms->bias, -PRIOR_LIMIT, PRIOR_LIMIT);
}

static void correct_magnitudes(int16_t *magnitudes, const int16_t *signs,
                               const prior_correction terms[2], size_t count)
{
    const prior_correction significance = terms[0];
    const prior_correction refinement = terms[1];
    for (size_t i = 0; i < whole_groups(count); i += WIDTH) {
        const vi llr = vi_load_short(magnitudes + i);
        const vi is_new = (vi_load_short(signs + i) - LLR_CERTAIN) >> 31;
        vi_store_short(magnitudes + i, vi_choose(is_new, corrected(llr, &significance),
                                                 corrected(llr, &refinement)));
    }
}

static void correct_signs(int16_t *signs, const uint8_t *magnitude_bits,
                          const prior_correction *terms, size_t count)
{
    const prior_correction own = *terms;
    for (size_t i = 0; i < whole_groups(count); i += WIDTH) {
        const vi llr = vi_load_short(signs + i);
        const vi is_open =
            ((llr - LLR_CERTAIN) >> 31) & where_positive(vi_load_bytes(magnitude_bits + i));
        vi_store_short(signs + i, vi_choose(is_open, corrected(llr, &own), vi_set(LLR_CERTAIN)));
    }
}

static void take_bits(const bit_row *row)
{
    const vi is_odd = vi_set(-(int32_t)row->parity);
    for (size_t lane = 0; lane < NETWORK_BATCH; lane += WIDTH) {
        const vi pairs = pairs_load(row->context + 2 * lane);
        const vi known = vi_choose(is_odd, pairs, vi_shift_left(pairs, 16)) >> 16;
        const vi size = vi_abs(known);
        const vi bit = vi_load_bytes(row->magnitudes + lane);
        const vi is_significant = where_positive(size);
        const vi sign = vi_choose(is_significant, known, -vi_load_bytes(row->signs + lane));
        /* A value that has been clipped stays so. */
        const vi refined = size + (((size - NETWORK_CONTEXT_LIMIT) >> 31) & (bit + bit - 1));
        const vi next = with_sign_of(vi_choose(is_significant, refined, -bit & 3), sign);
        pairs_store(row->context + 2 * lane,
                    vi_choose(is_odd, pairs_join(pairs, next), pairs_join(next, pairs >> 16)));
        if (row->values != NULL && vi_any(bit)) {
            const vi change = with_sign_of(-bit & row->weight, sign);
            vf halves[2];
            vf_zip(vf_with_bits(change & ~is_odd), vf_with_bits(change & is_odd), &halves[0],
                   &halves[1]);
            UNROLLED (half, 2) {
                int32_t *values = row->values + 2 * lane + half * WIDTH;
                vi_store(values, vi_load(values) + vi_bits_of(halves[half]));
            }
        }
    }
}
