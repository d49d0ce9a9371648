/* The whole-number figures and bounds that the sender rests on. */
#include "codec/base/fixed.h"
#include "codec/code/block.h"
#include "codec/header/channel.h"
#include "codec/profiles/default/passes.h"
#include "tests/codec/unit.h"

#include <math.h>

static void logarithms_and_powers_have_seven_digits(void **state)
{
    (void)state;
    for (uint64_t value = 1; value < UINT64_C(1) << 62; value += value / 7 + 1) {
        assert_true(fabs(fixed_log2(value) / (double)FIXED_ONE - log2((double)value)) < 2e-7);
        assert_true(fabs((double)fixed_exp2(fixed_log2(value)) / (double)value - 1) < 3e-7);
        assert_int_equal(fixed_sqrt((uint32_t)value), (uint32_t)sqrt((uint32_t)value));
    }
}

/* Channels as people write them, with two digits. */
static bool next_channel(codec_channel *channel)
{
    int32_t move = channel->kind == CHANNEL_AWGN ? CHANNEL_UNIT / 10 : 1;
    while (channel->kind != CHANNEL_AWGN && channel->value >= 100 * move) {
        move *= 10;
    }
    channel->value += move;
    if (!codec_channel_is_valid(*channel)) {
        channel->kind++;
        channel->value = channel->kind == CHANNEL_AWGN ? -40 * CHANNEL_UNIT : 0;
    }
    return channel->kind <= CHANNEL_ERASURE;
}

static void add_outcome(double sums[2], double chance, double information)
{
    sums[0] += chance * information;
    sums[1] += chance * information * information;
}

/* The mean and the mean square of the information in one channel use. */
static void exact_moments(codec_channel channel, double sums[2])
{
    const double value = (double)channel.value / CHANNEL_UNIT;
    if (channel.kind == CHANNEL_AWGN) {
        const double mean = 4 * pow(10, value / 10);
        for (int point = -80; point <= 80; point++) {
            const double noise = point / 10.0;
            add_outcome(sums, exp(-noise * noise / 2) / sqrt(2 * M_PI) / 10,
                        1 - log2(1 + exp(-mean - sqrt(2 * mean) * noise)));
        }
    } else if (channel.kind == CHANNEL_BSC && value > 0) {
        add_outcome(sums, value, 1 + log2(value));
        add_outcome(sums, 1 - value, 1 + log2(1 - value));
    } else {
        add_outcome(sums, 1 - value, 1);
    }
}

static void a_channels_figures_agree_with_floating_point(void **state)
{
    (void)state;
    codec_channel channel = {CHANNEL_CLEAN, 0};
    do {
        const channel_moments moments = channel_moments_of(channel);
        double sums[2] = {0};
        exact_moments(channel, sums);
        assert_true(fabs(moments.capacity - sums[0] * CHANNEL_UNIT) < 3);
        assert_true(fabs(moments.dispersion - (sums[1] - sums[0] * sums[0]) * CHANNEL_UNIT) < 50);
        const double worst = codec_channel_capacity(channel_default_worst(channel));
        assert_true(sums[0] < 0.04 || fabs(worst - 0.6 * sums[0]) < 0.003);
    } while (next_channel(&channel));
}

/* Such a plan would send dense planes without any parity. */
static void no_channel_that_flips_bits_counts_as_clean(void **state)
{
    (void)state;
    assert_true(codec_channel_capacity((codec_channel){CHANNEL_BSC, 1}) < 1);
    assert_true(codec_channel_capacity((codec_channel){CHANNEL_AWGN, 14 * CHANNEL_UNIT}) < 1);
    assert_true(codec_channel_capacity((codec_channel){CHANNEL_AWGN, 15 * CHANNEL_UNIT}) == 1);
}

/* The decoder allocates by the same bound, for any header. */
static void no_branch_has_more_edges_than_its_bound(void **state)
{
    (void)state;
    for (uint32_t shape = 0; shape < 16 * 16 * 4; shape++) {
        code_graph graph = {.code = {.triples = shape % 16,
                                     .heavies = shape / 16 % 16,
                                     .heavy_class = (uint8_t)(shape / 256)}};
        code_shuffle shuffles[3];
        uint32_t edges[3] = {0};
        bool holds = true;
        for (uint32_t branch = 0; branch < 3; branch++) {
            code_shuffle_start(&shuffles[branch], &graph, branch);
        }
        while (graph.groups++ <
               (CODEC_MAX_SOURCE_LENGTH + CODE_CRC_BITS + CODE_MAX_OUTER_BITS) / LANES) {
            const uint32_t most = code_most_edges(&graph);
            for (uint32_t branch = 0; branch < 3; branch++) {
                edges[branch] += code_copies(&shuffles[branch], graph.groups - 1);
                holds &= edges[branch] <= most;
            }
        }
        assert_true(holds);
    }
}

static void each_place_is_in_the_pass_that_covers_it(void **state)
{
    (void)state;
    const subbands bands = subbands_of(&(codec_header){.format = {8, 8}, .levels = 1});
    for (uint32_t i = 0; i < 4 * 3 * CODEC_PASSES; i++) {
        const coefficient_block block = {.band = i % 4, .component = i / 4 % 3};
        const pass_grid grid = passes_grid(&bands, &block, i / 12);
        assert_int_equal(passes_at(block.band, block.component, grid.x, grid.y), i / 12);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(logarithms_and_powers_have_seven_digits),
        cmocka_unit_test(a_channels_figures_agree_with_floating_point),
        cmocka_unit_test(no_channel_that_flips_bits_counts_as_clean),
        cmocka_unit_test(no_branch_has_more_edges_than_its_bound),
        cmocka_unit_test(each_place_is_in_the_pass_that_covers_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
