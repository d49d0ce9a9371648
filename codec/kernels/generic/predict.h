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

/* Adds one pair of inputs to each sum, by its own row of the weights. */
VECTOR void add_pair(vi *sums, size_t units, const int16_t *weights, size_t row_length, vi pair)
{
    UNROLLED (unit, units) {
        sums[unit] = pairs_add_dot(sums[unit], pair, weight_pair(weights + unit * row_length));
    }
}

/* The network's inputs are mostly zero. Its hidden units too seldom are for a mask to pay. */
VECTOR void add_marked(vi *sums, size_t units, const int16_t *weights, size_t row_length,
                       const int32_t *inputs, uint32_t mask)
{
    for (; mask != 0; mask &= mask - 1) {
        const size_t pair = (size_t)__builtin_ctz(mask);
        add_pair(sums, units, weights + 2 * pair, row_length,
                 vi_load(inputs + pair * NETWORK_BATCH));
    }
}

VECTOR void add_all(vi *sums, size_t units, const int16_t *weights, const vi *inputs, size_t pairs)
{
#ifdef KERNELS_SUM_BY_LANE
    int16_t columns[WIDTH][NETWORK_FIRST];
    for (size_t pair = 0; pair < pairs; pair += WIDTH) {
        vi turned[WIDTH];
        transpose(inputs + pair, turned);
        UNROLLED (lane, WIDTH) {
            pairs_store(columns[lane] + 2 * pair, turned[lane]);
        }
    }
    for (size_t unit = 0; unit < units; unit++, weights += 2 * pairs) {
        vi products;
        UNROLLED (lane, WIDTH) {
            int32_t sum = 0;
#pragma GCC unroll 4
            for (size_t i = 0; i < 2 * pairs; i++) {
                sum += weights[i] * columns[lane][i];
            }
            products[lane] = sum;
        }
        sums[unit] += products;
    }
#else
    for (size_t pair = 0; pair < pairs; pair++) {
        add_pair(sums, units, weights + 2 * pair, 2 * pairs, inputs[pair]);
    }
#endif
}

VECTOR void start_sums(vi *sums, size_t units, const int32_t *biases)
{
    UNROLLED (unit, units) {
        sums[unit] = vi_set(biases[unit]);
    }
}

VECTOR void activate(const vi sums[UNIT_RUN], vi *pairs)
{
    UNROLLED (pair, UNIT_RUN / 2) {
        pairs[pair] =
            pairs_rectify(sums[2 * pair] >> NETWORK_WEIGHT_BITS,
                          sums[2 * pair + 1] >> NETWORK_WEIGHT_BITS, NETWORK_ACTIVATION_LIMIT);
    }
}

VECTOR void filter_neighbours(const network_site *site, network_input *input, size_t lane,
                              vi guides[NETWORK_FILTERS])
{
    const network_weights *weights = site->weights;
    vi sums[NETWORK_FILTERS] = {0};
    vi sizes[NETWORK_FILTERS];
    add_marked(sums, NETWORK_FILTERS, (const int16_t *)weights->near_taps[site->orientation],
               NETWORK_NEAR_TAPS, (const int32_t *)input->near_pairs + lane,
               input->masks[lane].near);
    add_marked(sums, NETWORK_FILTERS,
               (const int16_t *)weights->parent_taps[site->orientation][site->parity],
               NETWORK_PARENT_TAPS, (const int32_t *)input->parent_pairs + lane,
               input->masks[lane].parent);
    UNROLLED (filter, NETWORK_FILTERS) {
        sizes[filter] =
            compand(bounded(vi_abs(sums[filter]) >> NETWORK_FILTER_SHIFT), NETWORK_FILTER_KNEE);
        guides[filter] = with_sign_of(sizes[filter], sums[filter]);
    }
    UNROLLED (pair, NETWORK_FILTERS / 2) {
        vi_store(input->feature_pairs[NETWORK_EXTRACTED / 2 + pair] + lane,
                 sizes[2 * pair] | vi_shift_left(sizes[2 * pair + 1], 16));
    }
}

VECTOR void predict_vector(const network_site *site, network_input *input, size_t lane,
                           network_output *output)
{
    const network_weights *weights = site->weights;
    network_masks masks = input->masks[lane];
    vi guides[NETWORK_GUIDES] = {0};
    vi first[NETWORK_FIRST / 2];
    vi second[NETWORK_SECOND / 2];
    vi sums[UNIT_RUN];
    if ((masks.near | masks.parent) != 0) {
        filter_neighbours(site, input, lane, guides);
        masks.features |= (1U << NETWORK_FEATURES / 2) - (1U << NETWORK_EXTRACTED / 2);
    }
    UNROLLED (which, 2) {
        if (masks.features >> (NETWORK_COMPONENT_PAIR + which) & 1) {
            guides[NETWORK_FILTERS + which] = vi_load(input->component_guides[which] + lane);
        }
    }
    for (size_t run = 0; run < NETWORK_FIRST; run += UNIT_RUN) {
        const int16_t *rows = (const int16_t *)weights->first + run * NETWORK_FEATURES;
        start_sums(sums, UNIT_RUN, site->first + run);
        add_marked(sums, UNIT_RUN, rows, NETWORK_FEATURES,
                   (const int32_t *)input->feature_pairs + lane, masks.features);
        activate(sums, first + run / 2);
    }
    for (size_t run = 0; run < NETWORK_SECOND; run += UNIT_RUN) {
        start_sums(sums, UNIT_RUN, site->second + run);
        add_all(sums, UNIT_RUN, (const int16_t *)weights->second + run * NETWORK_FIRST, first,
                NETWORK_FIRST / 2);
        activate(sums, second + run / 2);
    }
    start_sums(sums, NETWORK_OUTPUTS, site->output);
    add_all(sums, NETWORK_OUTPUTS, (const int16_t *)weights->output, second, NETWORK_SECOND / 2);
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

static void predict(const network_site *site, network_input *input, size_t count,
                    network_output *output)
{
    for (size_t lane = 0; lane < NETWORK_BATCH; lane += WIDTH) {
        const network_masks *masks = &input->masks[lane];
        if (lane < count && (masks->near | masks->parent | masks->features) != 0) {
            predict_vector(site, input, lane, output);
        } else {
            vi_store(output->even + lane, vi_set(site->quiet_even));
            vi_store(output->odd + lane, vi_set(0));
        }
    }
}
