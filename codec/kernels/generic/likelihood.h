/* Between log-likelihood ratios and probabilities. A float's bits are a piecewise linear
 * logarithm, and a parabola in the fraction corrects that to within 0.008 bit. */

/* Keeps every probability above about 2^-21, so that nothing is ever past correcting. */
#define SOFT_BIT_CEILING (1.0F + 0x1p-20F)

/* P(0) / P(1) */
VECTOR vf odds_of(vi llr)
{
    llr = vi_clamp(llr, -LLR_INPUT_LIMIT, LLR_INPUT_LIMIT);
    const vi fraction = llr & (LLR_UNIT - 1);
    const vi bow = pairs_dot(pairs_dot(fraction, LLR_UNIT - fraction), vi_set(703));
    return vf_with_bits(vi_shift_left(llr, 17) + FLOAT_ONE - bow);
}

VECTOR vi llr_of_odds(vf odds)
{
    const vi linear = (vi_bits_of(odds) - FLOAT_ONE) >> 13;
    const vi fraction = linear & 1023;
    const vi bow = pairs_dot(pairs_dot(fraction, 1024 - fraction) >> 4, vi_set(355)) >> 16;
    return (linear + bow + 8) >> 4;
}

VECTOR vf soft_bit_of(vi llr)
{
    const vf odds = odds_of(llr);
    return (odds - 1.0F) / (odds + 1.0F);
}

/* The power of two that brings the sum of `count` probabilities between 1 and 2. */
VECTOR vf normaliser(const vf *probabilities, size_t count)
{
    vf sums[4];
    UNROLLED (i, count) {
        sums[i % 4] = i < 4 ? probabilities[i] : sums[i % 4] + probabilities[i];
    }
    const vf total = (sums[0] + sums[1]) + (sums[2] + sums[3]);
    return vf_with_bits(2 * FLOAT_ONE - (vi_bits_of(total) & FLOAT_EXPONENT));
}

/* Added to every state, so that products never become denormal, which is slow. */
#define STATE_FLOOR 0x1p-44F

static void soft_bits(const int16_t *llrs, float *out, size_t items)
{
    for (size_t i = 0; i < items * LANES; i += WIDTH) {
        vf_store(out + i, soft_bit_of(vi_load_short(llrs + i)));
    }
}

VECTOR int16_t high_product(int16_t a, int16_t b)
{
    return (int16_t)(a * b >> 16);
}

/* In 16 bits throughout, and left to the compiler's vectoriser. */
static uint64_t weigh_risk(const int16_t *beliefs, uint32_t groups)
{
    enum { SURE = 8 * LLR_UNIT };
    uint32_t risks[LANES] = {0};
    for (size_t group = 0; group < groups; group++, beliefs += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            /* A cubic that follows the error probability from one half down to 8 bits. */
            const int16_t turned = (int16_t)-beliefs[lane];
            const int16_t size = beliefs[lane] > turned ? beliefs[lane] : turned;
            const int16_t bounded_size = size < SURE ? size : SURE;
            const int16_t slack = (int16_t)((SURE - bounded_size) * 32);
            risks[lane] += (uint16_t)high_product((int16_t)(2 * high_product(slack, slack)), slack);
        }
    }
    uint64_t risk = 0;
    for (size_t lane = 0; lane < LANES; lane++) {
        risk += risks[lane];
    }
    return risk;
}

static void decide(const int16_t *beliefs, uint32_t groups, uint16_t *ones, uint16_t *doubts)
{
    for (size_t group = 0; group < groups; group++) {
        uint32_t negative = 0;
        uint32_t doubtful = 0;
        EACH_PART (part) {
            const vi belief = vi_load_short(beliefs + group * LANES + part * WIDTH);
            negative |= vi_negative_lanes(belief) << (part * WIDTH);
            doubtful |= vi_negative_lanes(vi_abs(belief) - LLR_DOUBT) << (part * WIDTH);
        }
        ones[group] = (uint16_t)negative;
        doubts[group] = (uint16_t)doubtful;
    }
}
