/* The check nodes between the source bits and a trellis. The soft bit of an XOR is the product of
 * its terms' soft bits; products from both ends leave each edge out without a division. */

enum { PREFETCH_EDGES = 12 };

static void fold(const fold_window *window)
{
    const uint32_t *edges = window->edges;
    const int16_t *messages = window->messages;
    const int32_t *beliefs = window->beliefs;
    const size_t last_edge = window->first_edge[window->steps];
    float *scratch = window->scratch;
    size_t edge = window->first_edge[0];
    for (size_t step = 0; step < window->steps; step++) {
        vf product[PARTS];
        EACH_PART (part) {
            product[part] = vf_set(1);
        }
        for (const size_t end = window->first_edge[step + 1]; edge < end; edge++) {
            if (edge + PREFETCH_EDGES < last_edge) {
                __builtin_prefetch(beliefs + edges[edge + PREFETCH_EDGES]);
            }
            const int32_t *group = beliefs + (edges[edge] & ~(LANES - 1U));
            vi stored[PARTS];
            vi belief[PARTS];
            EACH_PART (part) {
                stored[part] = vi_load(group + part * WIDTH);
            }
            vi_rotate(stored, edges[edge] % LANES, belief);
            EACH_PART (part) {
                const vi told = vi_load_short(messages + edge * LANES + part * WIDTH);
                const vf soft_bit = soft_bit_of(belief[part] - told);
                vf_store(scratch + part * WIDTH, soft_bit);
                vf_store(scratch + LANES + part * WIDTH, product[part]);
                /* The floor keeps long products of weak soft bits from becoming denormal. */
                product[part] = product[part] * soft_bit + STATE_FLOOR;
            }
            scratch += 2 * (size_t)LANES;
        }
        EACH_PART (part) {
            vf_store(window->step_soft_bits + step * LANES + part * WIDTH, product[part]);
        }
    }
}

static void unfold(const fold_window *window)
{
    const uint32_t *edges = window->edges;
    int16_t *messages = window->messages;
    int32_t *beliefs = window->beliefs;
    size_t edge = window->first_edge[window->steps];
    const float *scratch = window->scratch + (edge - window->first_edge[0]) * 2 * LANES;
    for (size_t step = window->steps; step-- > 0;) {
        vf product[PARTS];
        EACH_PART (part) {
            product[part] = vf_load(window->step_soft_bits + step * LANES + part * WIDTH);
        }
        for (const size_t first = window->first_edge[step]; edge > first;) {
            edge--;
            scratch -= 2 * (size_t)LANES;
            vi change[PARTS];
            vi turned[PARTS];
            EACH_PART (part) {
                int16_t *message = messages + edge * LANES + part * WIDTH;
                const vi told =
                    llr_of_soft_bit(product[part] * vf_load(scratch + LANES + part * WIDTH));
                product[part] = product[part] * vf_load(scratch + part * WIDTH) + STATE_FLOOR;
                change[part] = told - vi_load_short(message);
                vi_store_short(message, told);
            }
            vi_rotate(change, (LANES - edges[edge]) % LANES, turned);
            int32_t *group = beliefs + (edges[edge] & ~(LANES - 1U));
            EACH_PART (part) {
                vi_store(group + part * WIDTH, vi_load(group + part * WIDTH) + turned[part]);
            }
        }
    }
}
