#include "codec/kernels/kernels.h"

#include <string.h>

static int32_t starting_sum(int32_t bias)
{
    return (2 * bias + 1) * (1 << (NETWORK_WEIGHT_BITS - 1));
}

void network_site_open(const kernel_table *kernels, network_site *site, const uint8_t *classes,
                       size_t class_count)
{
    /* Its one pair of zeros is marked, so that the network does run. */
    network_input quiet;
    quiet.masks[0] = (network_masks){.features = 1};
    memset(quiet.feature_pairs[0], 0, sizeof quiet.feature_pairs[0]);
    const network_weights *weights = site->weights;
    int32_t biases[NETWORK_FIRST] = {0};
    for (size_t i = 0; i < class_count; i++) {
        for (size_t unit = 0; unit < NETWORK_FIRST; unit++) {
            biases[unit] += weights->class_biases[classes[i]][unit];
        }
    }
    for (size_t unit = 0; unit < NETWORK_FIRST; unit++) {
        site->first[unit] = starting_sum(biases[unit]);
    }
    for (size_t unit = 0; unit < NETWORK_SECOND; unit++) {
        site->second[unit] = starting_sum(weights->second_biases[unit]);
    }
    for (size_t unit = 0; unit < NETWORK_OUTPUTS; unit++) {
        site->output[unit] = starting_sum(weights->output_biases[unit]);
    }
    network_output output;
    kernels->predict(site, &quiet, 1, &output);
    site->quiet_even = output.even[0];
}
