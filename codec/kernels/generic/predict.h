/* The network itself. Linear filters over the signed neighbours give "guides"; two hidden layers
 * on magnitudes give one even output, and a gate for each guide; the gated sum is the odd output.
 */

/* Units computed together, so that each input is loaded once for all of them. */
enum { UNIT_RUN = 8 };

VECTOR vi weight_pair(const int16_t *weights)
{
    int32_t pair;
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    memcpy(&pair, weights, sizeof pair);
#else
    pair = pairs_load(weights);
#endif
    return vi_set(pair);
}

/* Adds `units` rows of `weights`, each of 2 * `pairs` values, times the inputs. */
VECTOR void accumulate(vi *sums, size_t units, const int16_t *weights, const void *inputs,
                       size_t input_stride, size_t pairs)
{
    for (size_t pair = 0; pair < pairs; pair++) {
        const vi input = vi_load((const int32_t *)inputs + pair * input_stride);
        UNROLLED (unit, units) {
            sums[unit] =
                pairs_add_dot(sums[unit], input, weight_pair(weights + 2 * (unit * pairs + pair)));
        }
    }
}

VECTOR void activate(const vi sums[UNIT_RUN], vi *pairs)
{
    UNROLLED (pair, UNIT_RUN / 2) {
        const vi low = vi_clamp(sums[2 * pair] >> NETWORK_WEIGHT_BITS, 0, NETWORK_ACTIVATION_LIMIT);
        const vi high =
            vi_clamp(sums[2 * pair + 1] >> NETWORK_WEIGHT_BITS, 0, NETWORK_ACTIVATION_LIMIT);
        pairs[pair] = low | vi_shift_left(high, 16);
    }
}

/* A bias in the units of a sum, with the half that rounds it. */
VECTOR vi starting_sum(int32_t bias)
{
    return vi_set((2 * bias + 1) * (1 << (NETWORK_WEIGHT_BITS - 1)));
}

VECTOR void filter_neighbours(const network_weights *weights, const network_site *site,
                              const network_input *input, size_t lane, vi guides[NETWORK_GUIDES],
                              vi features[NETWORK_FEATURES / 2])
{
    vi sums[NETWORK_FILTERS] = {0};
    vi sizes[NETWORK_FILTERS];
    accumulate(sums, NETWORK_FILTERS, (const int16_t *)weights->near_taps[site->orientation],
               (const int32_t *)input->near_pairs + lane, NETWORK_BATCH, NETWORK_NEAR_TAPS / 2);
    accumulate(sums, NETWORK_FILTERS,
               (const int16_t *)weights->parent_taps[site->orientation][site->parity],
               (const int32_t *)input->parent_pairs + lane, NETWORK_BATCH, NETWORK_PARENT_TAPS / 2);
    UNROLLED (filter, NETWORK_FILTERS) {
        sizes[filter] = compand(vi_abs(sums[filter]) >> NETWORK_FILTER_SHIFT, NETWORK_FILTER_KNEE);
        guides[filter] = with_sign_of(sizes[filter], sums[filter]);
    }
    UNROLLED (which, 2) {
        guides[NETWORK_FILTERS + which] = vi_load(input->component_guides[which] + lane);
    }
    UNROLLED (pair, NETWORK_EXTRACTED / 2) {
        features[pair] = pairs_join(vi_load(input->features[2 * pair] + lane),
                                    vi_load(input->features[2 * pair + 1] + lane));
    }
    UNROLLED (pair, NETWORK_FILTERS / 2) {
        features[NETWORK_EXTRACTED / 2 + pair] = pairs_join(sizes[2 * pair], sizes[2 * pair + 1]);
    }
}

static void predict(const network_weights *weights, const network_site *site,
                    const network_input *input, size_t count, network_output *output)
{
    for (size_t lane = 0; lane < NETWORK_BATCH; lane += WIDTH) {
        if (lane >= count) {
            vi_store(output->even + lane, vi_set(0));
            vi_store(output->odd + lane, vi_set(0));
            continue;
        }
        vi guides[NETWORK_GUIDES];
        vi features[NETWORK_FEATURES / 2];
        vi first[NETWORK_FIRST / 2];
        vi second[NETWORK_SECOND / 2];
        vi sums[UNIT_RUN];
        filter_neighbours(weights, site, input, lane, guides, features);
        for (size_t run = 0; run < NETWORK_FIRST; run += UNIT_RUN) {
            UNROLLED (unit, UNIT_RUN) {
                sums[unit] = starting_sum(site->biases[run + unit]);
            }
            accumulate(sums, UNIT_RUN, (const int16_t *)weights->first + run * NETWORK_FEATURES,
                       features, WIDTH, NETWORK_FEATURES / 2);
            activate(sums, first + run / 2);
        }
        for (size_t run = 0; run < NETWORK_SECOND; run += UNIT_RUN) {
            UNROLLED (unit, UNIT_RUN) {
                sums[unit] = starting_sum(weights->second_biases[run + unit]);
            }
            accumulate(sums, UNIT_RUN, (const int16_t *)weights->second + run * NETWORK_FIRST,
                       first, WIDTH, NETWORK_FIRST / 2);
            activate(sums, second + run / 2);
        }
        UNROLLED (unit, NETWORK_OUTPUTS) {
            sums[unit] = starting_sum(weights->output_biases[unit]);
        }
        accumulate(sums, NETWORK_OUTPUTS, (const int16_t *)weights->output, second, WIDTH,
                   NETWORK_SECOND / 2);
        UNROLLED (unit, NETWORK_OUTPUTS) {
            sums[unit] = vi_clamp(sums[unit] >> NETWORK_WEIGHT_BITS, -NETWORK_OUTPUT_LIMIT,
                                  NETWORK_OUTPUT_LIMIT);
        }
        vi odd = vi_set(1 << (NETWORK_VALUE_BITS - 1));
        UNROLLED (guide, NETWORK_GUIDES) {
            odd += pairs_dot(sums[1 + guide] & 0xFFFF, guides[guide]);
        }
        vi_store(output->even + lane, sums[0]);
        vi_store(output->odd + lane,
                 vi_clamp(odd >> NETWORK_VALUE_BITS, -NETWORK_OUTPUT_LIMIT, NETWORK_OUTPUT_LIMIT));
    }
}
