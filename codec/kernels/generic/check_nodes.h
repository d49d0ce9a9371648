/* The check nodes between the source bits and a trellis. The soft bit of an XOR is the product of
 * its terms' soft bits, and a division takes one term out again.
 *
 * A float's bits serve as its logarithm here, uncorrected. With even odds at 1 / ln 2 the slope is
 * right where the ratio is small, and the error elsewhere, under 0.09 bit, costs nothing. */

enum { PREFETCH_EDGES = 12, EVEN_ODDS_BITS = 0x3FB8AA3B, LLR_SHIFT = 17 };

/* Never zero: even odds lie a quarter of the ratio's unit off. */
VECTOR vf rough_soft_bit(vi llr)
{
    const vf even = vf_with_bits(vi_set(EVEN_ODDS_BITS - (1 << (LLR_SHIFT - 2))));
    const vf odds = vf_with_bits(vi_shift_left(llr, LLR_SHIFT) + EVEN_ODDS_BITS);
    return (odds - even) / (odds + even);
}

/* The ratio of the soft bit `product` / `term`. */
VECTOR vi rough_llr(vf product, vf term)
{
    const vf ceiling = term * SOFT_BIT_CEILING;
    const vf even = vf_with_bits(vi_set(EVEN_ODDS_BITS));
    const vf odds = (ceiling + product) * even / (ceiling - product);
    return (vi_bits_of(odds) - (EVEN_ODDS_BITS - (1 << (LLR_SHIFT - 1)))) >> LLR_SHIFT;
}

static void fold(const fold_window *given)
{
    const fold_window window = *given;
    const size_t last_edge = window.first_edge[window.stages];
    float *terms = window.terms;
    size_t edge = window.first_edge[0];
    for (size_t stage = 0; stage < window.stages; stage++) {
        vf product[PARTS];
        EACH_PART (part) {
            product[part] = vf_set(1);
        }
        for (const size_t end = window.first_edge[stage + 1]; edge < end; edge++, terms += LANES) {
            if (edge + PREFETCH_EDGES < last_edge) {
                __builtin_prefetch(window.beliefs + window.edges[edge + PREFETCH_EDGES]);
            }
            const uint32_t place = window.edges[edge];
            vi llrs[PARTS];
            group_ask(window.beliefs + (place & ~(LANES - 1U)), place % LANES,
                      window.messages + edge * LANES, llrs);
            EACH_PART (part) {
                const vf term = rough_soft_bit(llrs[part]);
                vf_store(terms + part * WIDTH, term);
                /* The floor keeps long products of weak soft bits from becoming denormal. */
                product[part] = product[part] * term + STATE_FLOOR;
            }
        }
        EACH_PART (part) {
            vf_store(window.products + stage * LANES + part * WIDTH, product[part]);
        }
    }
}

static void unfold(const fold_window *given)
{
    const fold_window window = *given;
    const float *terms = window.terms;
    size_t edge = window.first_edge[0];
    for (size_t stage = 0; stage < window.stages; stage++) {
        vf product[PARTS];
        EACH_PART (part) {
            const size_t at = stage * LANES + part * WIDTH;
            product[part] = vf_load(window.products + at) * vf_load(window.extrinsics + at);
        }
        for (const size_t end = window.first_edge[stage + 1]; edge < end; edge++, terms += LANES) {
            const uint32_t place = window.edges[edge];
            vi llrs[PARTS];
            EACH_PART (part) {
                llrs[part] = rough_llr(product[part], vf_load(terms + part * WIDTH));
            }
            group_tell(window.beliefs + (place & ~(LANES - 1U)), place % LANES,
                       window.messages + edge * LANES, llrs);
        }
    }
}
