/* What the decoder makes of channels that it is told nothing about. */
#include "tests/codec/pictures.h"
#include "tests/codec/unit.h"

#include <math.h>
#include <stdlib.h>

static codec_channel bsc(double error_rate)
{
    return (codec_channel){CHANNEL_BSC, (int32_t)(error_rate * CHANNEL_UNIT)};
}

static void design_channels_are_found_and_survived(void **state)
{
    (void)state;
    static const codec_channel channels[] = {{CHANNEL_BSC, 50000},      {CHANNEL_AWGN, -2000000},
                                             {CHANNEL_ERASURE, 200000}, {CHANNEL_BSC, 5000},
                                             {CHANNEL_BSC, 270000},     {CHANNEL_AWGN, -14000000},
                                             {CHANNEL_ERASURE, 900000}};
    const codec_picture picture = test_picture(96, 64, 1, 8);
    for (uint32_t round = 0; round < 2 * sizeof channels / sizeof *channels; round++) {
        codec_plan plan = test_plan((codec_profile)(round % 2), TARGET_STEP, 12);
        plan.channel = plan.worst = channels[round / 2];
        codec_encoded encoded = test_encode(&picture, &plan, 1);
        codec_decoded decoded = test_decode(
            &encoded,
            (test_link){.channel = plan.channel, .seed = round, .is_inverted = round % 3 == 0});
        assert_int_equal(decoded.layers_ok, encoded.header.layer_count);
        assert_int_equal(decoded.channel_estimate.kind, plan.channel.kind);
        assert_true(fabs(codec_channel_capacity(decoded.channel_estimate) -
                         codec_channel_capacity(plan.channel)) < 0.03);
        free(decoded.picture.samples);
        test_release(&encoded);
    }
    free(picture.samples);
}

static double mean_psnr(const codec_picture *picture, const codec_encoded *encoded,
                        codec_channel channel, bool is_hard)
{
    enum { SEEDS = 3 };
    double sum = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        codec_decoded decoded = test_decode(
            encoded,
            (test_link){.channel = channel, .seed = seed, .is_hard_reconstruction = is_hard});
        const double psnr = test_psnr(picture, &decoded.picture);
        /* The expected quality counts only layers that checked out; soft values must add to it. */
        assert_true(is_hard || encoded->header.profile != PROFILE_DEFAULT ||
                    psnr > decoded.expected_psnr - 0.5);
        sum += psnr;
        free(decoded.picture.samples);
    }
    return sum / SEEDS;
}

static void quality_falls_in_tiers_as_the_channel_worsens(void **state)
{
    (void)state;
    const codec_picture picture = test_picture(200, 150, 3, 8);
    codec_plan plan = test_plan(PROFILE_DEFAULT, TARGET_PAYLOAD, 90000);
    plan.worst = bsc(0.135);
    codec_encoded encoded = test_encode(&picture, &plan, 1);
    double before = INFINITY;
    uint32_t falls = 0;
    for (uint32_t percent = 5; percent <= 19; percent += 2) {
        const double psnr = mean_psnr(&picture, &encoded, bsc(percent / 100.0), false);
        assert_true(psnr <= before + 0.02 && psnr > (percent <= 13 ? 18 : 12));
        falls += psnr < before - 1;
        before = psnr;
    }
    assert_true(falls >= 4);
    test_release(&encoded);
    free(picture.samples);
}

static void soft_reconstruction_beats_hard_where_layers_fail(void **state)
{
    (void)state;
    const codec_picture picture = test_picture(96, 80, 1, 8);
    for (codec_profile profile = 0; profile <= PROFILE_FRESIA_CAIRE; profile++) {
        codec_plan plan = test_plan(profile, TARGET_STEP, 4);
        plan.overhead = 1;
        codec_encoded encoded = test_encode(&picture, &plan, 1);
        assert_true(mean_psnr(&picture, &encoded, plan.channel, false) >
                    mean_psnr(&picture, &encoded, plan.channel, true));
        test_release(&encoded);
    }
    free(picture.samples);
}

static void pure_noise_passes_no_layer(void **state)
{
    (void)state;
    const codec_picture picture = test_picture(64, 64, 3, 8);
    for (codec_profile profile = 0; profile <= PROFILE_FRESIA_CAIRE; profile++) {
        const codec_plan plan = test_plan(profile, TARGET_STEP, 8);
        codec_encoded encoded = test_encode(&picture, &plan, 1);
        codec_decoded decoded = test_decode(&encoded, (test_link){.channel = bsc(0.5)});
        for (uint32_t layer = 0; layer < encoded.header.layer_count; layer++) {
            assert_int_equal(
                decoded.layer_ok[layer] && encoded.header.layers[layer].codeword_count > 0, false);
        }
        free(decoded.picture.samples);
        test_release(&encoded);
    }
    free(picture.samples);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(design_channels_are_found_and_survived),
        cmocka_unit_test(quality_falls_in_tiers_as_the_channel_worsens),
        cmocka_unit_test(soft_reconstruction_beats_hard_where_layers_fail),
        cmocka_unit_test(pure_noise_passes_no_layer)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
