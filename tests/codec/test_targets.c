/* Every way of setting the size gives what it promises. */
#include "tests/codec/pictures.h"
#include "tests/codec/unit.h"

#include <math.h>
#include <stdlib.h>

static double decoded_psnr(const codec_picture *picture, const codec_encoded *encoded)
{
    codec_decoded decoded = test_decode(encoded, (test_link){0});
    assert_int_equal(decoded.layers_ok, encoded->header.layer_count);
    const double psnr = test_psnr(picture, &decoded.picture);
    assert_true(psnr == decoded.expected_psnr || fabs(psnr - decoded.expected_psnr) < 1.5);
    free(decoded.picture.samples);
    return psnr;
}

static void a_budget_is_met_closely_and_never_exceeded(void **state)
{
    (void)state;
    const codec_picture picture = test_picture(120, 90, 3, 8);
    for (uint32_t round = 0; round < 10; round++) {
        const uint32_t budget = 6000 + 1777 * round * round;
        codec_plan plan = test_plan((codec_profile)(round % 3 == 2), TARGET_PAYLOAD, budget);
        plan.channel = round % 2 ? plan.channel : (codec_channel){CHANNEL_CLEAN, 0};
        codec_encoded encoded = test_encode(&picture, &plan, 1);
        assert_in_range(test_payload(&encoded), budget - budget / 100, budget);
        assert_true(decoded_psnr(&picture, &encoded) > 15);
        test_release(&encoded);
    }
    free(picture.samples);
}

static void too_small_a_budget_names_the_smallest_that_does(void **state)
{
    (void)state;
    const codec_picture picture = test_picture(64, 48, 3, 8);
    for (codec_profile profile = 0; profile <= PROFILE_FRESIA_CAIRE; profile++) {
        codec_plan plan = test_plan(profile, TARGET_PAYLOAD, 100);
        codec_encoded encoded;
        assert_int_equal(codec_encode(&picture, &plan, &(codec_runtime){0}, &encoded, NULL),
                         JSCC_ERROR_BUDGET);
        const uint64_t smallest = encoded.smallest_payload;
        plan.target_value = (double)smallest;
        encoded = test_encode(&picture, &plan, 1);
        assert_in_range(test_payload(&encoded), 101, smallest);
        test_release(&encoded);
    }
    free(picture.samples);
}

static void a_psnr_is_reached_and_barely_passed(void **state)
{
    (void)state;
    for (uint32_t round = 0; round < 8; round++) {
        const codec_picture picture = test_picture(100, 75, round % 2 ? 3 : 1, round < 6 ? 8 : 16);
        const double wanted = 24 + 4.7 * round;
        const codec_plan plan = test_plan((codec_profile)(round % 3 == 1), TARGET_PSNR, wanted);
        codec_encoded encoded = test_encode(&picture, &plan, 1);
        const double psnr = decoded_psnr(&picture, &encoded);
        assert_true(psnr >= wanted && psnr <= wanted + 0.15);
        test_release(&encoded);
        free(picture.samples);
    }
}

static void lossless_is_exact_at_every_shape(void **state)
{
    (void)state;
    static const uint32_t shapes[][4] = {{1, 1, 1, 8},   {2, 1, 3, 16},   {1, 67, 3, 8},
                                         {131, 1, 1, 1}, {17, 13, 5, 12}, {65, 99, 3, 16},
                                         {97, 50, 1, 8}, {2, 3, 4, 5}};
    for (size_t i = 0; i < 2 * sizeof shapes / sizeof *shapes; i++) {
        const uint32_t *shape = shapes[i / 2];
        const codec_picture picture = test_picture(shape[0], shape[1], shape[2], shape[3]);
        const codec_plan plan = test_plan((codec_profile)(i % 2), TARGET_LOSSLESS, 0);
        codec_encoded encoded = test_encode(&picture, &plan, 1);
        assert_true(isinf(decoded_psnr(&picture, &encoded)));
        test_release(&encoded);
        free(picture.samples);
    }
}

static void very_short_codewords_decode_without_the_trial(void **state)
{
    (void)state;
    for (uint32_t round = 0; round < 120; round++) {
        const codec_picture picture =
            test_picture(3 + round % 23, 2 + round % 17, round % 2 ? 3 : 1, 8);
        codec_plan plan =
            test_plan((codec_profile)(round % 4 == 3), TARGET_QUALITY, 10 + round % 7 * 12);
        plan.channel = plan.worst = (codec_channel){CHANNEL_CLEAN, 0};
        plan.verify = false;
        codec_encoded encoded = test_encode(&picture, &plan, 1);
        codec_decoded decoded = test_decode(&encoded, (test_link){0});
        assert_int_equal(decoded.layers_ok, encoded.header.layer_count);
        free(decoded.picture.samples);
        test_release(&encoded);
        free(picture.samples);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_budget_is_met_closely_and_never_exceeded),
        cmocka_unit_test(too_small_a_budget_names_the_smallest_that_does),
        cmocka_unit_test(a_psnr_is_reached_and_barely_passed),
        cmocka_unit_test(lossless_is_exact_at_every_shape),
        cmocka_unit_test(very_short_codewords_decode_without_the_trial)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
