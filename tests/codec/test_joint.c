/* Joint layers and noise shaping: what they gain, and what is left when a codeword is lost. */
#include "codec/base/random.h"
#include "codec/header/validate.h"
#include "codec/planning/design.h"
#include "codec/planning/protect.h"
#include "codec/planning/simulate.h"
#include "codec/profiles/default/profile.h"
#include "codec/profiles/profiles.h"
#include "codec/transform/wavelet.h"
#include "tests/codec/pictures.h"
#include "tests/codec/unit.h"
#include "tests/support/subject.h"

#include <math.h>
#include <stdlib.h>

static double decoded_psnr(const codec_encoded *encoded, const codec_picture *picture,
                           uint32_t lost_layers)
{
    const codec_decoded decoded = test_decode(encoded, (test_link){.threads = 1});
    assert_int_equal(decoded.layers_ok + lost_layers, encoded->header.layer_count);
    const double psnr = test_psnr(picture, &decoded.picture);
    free(decoded.picture.samples);
    return psnr;
}

static double psnr_in_budget(const codec_picture *picture, uint32_t version, bool verifies)
{
    codec_plan plan = test_plan(PROFILE_DEFAULT, TARGET_PAYLOAD, 20000);
    plan.latest_version = version;
    plan.verify = verifies;
    codec_encoded encoded = test_encode(picture, &plan, 1);
    assert_int_equal(header_is_joint(&encoded.header), version == 3);
    assert_true(test_payload(&encoded) <= 20000);
    const double psnr = decoded_psnr(&encoded, picture, 0);
    test_release(&encoded);
    return psnr;
}

static void joint_layers_and_shaping_each_gain(void **state)
{
    (void)state;
    const codec_picture picture = test_picture(200, 150, 3, 8);
    const double joint = psnr_in_budget(&picture, 3, false);
    assert_true(joint > psnr_in_budget(&picture, 2, false) + 0.1);
    assert_true(psnr_in_budget(&picture, 3, true) > joint + 0.05);
    free(picture.samples);
}

/* Faint noise on black: the quality hardly moves over a wide range of steps, and then leaps. */
static void shaping_costs_nothing_at_any_quality(void **state)
{
    (void)state;
    const codec_picture picture = test_picture(96, 64, 1, 8);
    uint8_t *samples = picture.samples;
    uint64_t random = 1;
    for (size_t i = 0; i < picture_sample_count(&picture.format); i++) {
        samples[i] = i % 701 == 0 ? 255 : (uint8_t)(random_below(&random, 5) == 0);
    }
    for (uint32_t psnr = 45; psnr < 100; psnr += 10) {
        uint64_t payloads[2];
        for (size_t verifies = 0; verifies < 2; verifies++) {
            codec_plan plan = test_plan(PROFILE_DEFAULT, TARGET_PSNR, psnr);
            plan.verify = verifies;
            codec_encoded encoded = test_encode(&picture, &plan, 1);
            assert_true(decoded_psnr(&encoded, &picture, 0) >= psnr);
            payloads[verifies] = test_payload(&encoded);
            test_release(&encoded);
        }
        assert_true(payloads[1] <= payloads[0] + payloads[0] / 20);
    }
    free(picture.samples);
}

static void a_lost_codeword_leaves_the_signs_of_the_others(void **state)
{
    (void)state;
    const codec_picture picture = test_picture(560, 400, 3, 8);
    codec_plan plan = test_plan(PROFILE_DEFAULT, TARGET_STEP, 1.5);
    plan.verify = false;
    codec_encoded encoded = test_encode(&picture, &plan, 1);
    assert_int_equal(encoded.header.layers[encoded.header.layer_count - 1].codeword_count, 2);
    codec_bits *last = &encoded.codewords.words[encoded.header.codeword_count];
    const double whole = decoded_psnr(&encoded, &picture, 0);
    last[-1].count = 0;
    const double half = decoded_psnr(&encoded, &picture, 1);
    last[0].count = 0;
    const double none = decoded_psnr(&encoded, &picture, 1);
    assert_true(half > none + 0.3 * (whole - none) && half < whole);
    test_release(&encoded);
    free(picture.samples);
}

static void only_joint_layers_of_format_3_hold_signs(void **state)
{
    (void)state;
    const codec_picture picture = test_picture(64, 48, 1, 8);
    const codec_plan plan = test_plan(PROFILE_DEFAULT, TARGET_STEP, 8);
    const codec_limits limits = {0};
    codec_encoded encoded = test_encode(&picture, &plan, 1);
    codec_header *header = &encoded.header;
    assert_int_equal(codec_header_validate(header, &limits, NULL), JSCC_OK);
    header->version = 2;
    assert_int_equal(codec_header_validate(header, &limits, NULL), JSCC_ERROR_DAMAGED);
    header->version = 3;
    codec_codeword *first = &header->codewords[0];
    const uint32_t positions = header_positions_in(first);
    first->sign_count = positions + 1;
    first->source_length = positions + first->sign_count;
    assert_int_equal(codec_header_validate(header, &limits, NULL), JSCC_ERROR_DAMAGED);
    test_release(&encoded);
    free(picture.samples);
}

/* A tenth short, it still decodes undamaged, so only a trial through noise can tell. */
static void the_trial_restores_a_margin_that_is_missing(void **state)
{
    (void)state;
    const codec_channel noisy = {CHANNEL_BSC, 50000};
    const codec_picture picture = test_picture(200, 150, 3, 8);
    subject *prepared = subject_new(&picture, PROFILE_DEFAULT, false);
    picture_draft draft = {.header = prepared->outline, .channel = noisy};
    draft.header.version = CODEC_JOINT_VERSION;
    draft.header.channel = draft.header.worst = noisy;
    draft.header.step_code = subject_step_code(prepared, 1);
    assert_int_equal(
        codec_profile_info_of(PROFILE_DEFAULT)->analyse(&prepared->input, false, &draft), JSCC_OK);
    assert_int_equal(protect_layers(&draft, 0, NULL), JSCC_OK);
    uint32_t *bits = &draft.header.codewords[draft.header.codeword_count - 1].channel_bits;
    const uint32_t planned = *bits;
    const uint32_t cut = *bits = planned / 10 * 9 / LANES * LANES;
    assert_int_equal(
        trial_decode(&prepared->codec, &draft, (codec_channel){CHANNEL_CLEAN, 0}, false), JSCC_OK);
    assert_int_equal(*bits, cut);
    assert_int_equal(trial_decode(&prepared->codec, &draft, noisy, false), JSCC_OK);
    assert_in_range(*bits, planned / 100 * 97, planned / 100 * 110);
    draft_release(&draft);
    subject_free(prepared);
    free(picture.samples);
}

static bool is_systematic_at(double density)
{
    enum { LENGTH = 60000 };
    const double entropy = density * LENGTH;
    const source_measure source = {LENGTH, entropy, entropy, entropy};
    const link_figures link = margin_link((codec_channel){CHANNEL_BSC, 50000});
    return design_codeword(&joint_designer, false, source, link, 0, 0).code.systematic != 0;
}

/* Sent as they are, bits with a bias waste more of the channel than the table allows for. */
static void only_nearly_uniform_bits_get_a_systematic_code(void **state)
{
    (void)state;
    assert_false(is_systematic_at(0.94));
    assert_true(is_systematic_at(0.99));
}

/* Away from the edges, where the mirrored samples would count twice. */
static void a_projection_is_the_product_with_the_wavelet(void **state)
{
    (void)state;
    enum { SIDE = 128 };
    const codec_picture picture = test_picture(SIDE, SIDE, 1, 8);
    subject *prepared = subject_new(&picture, PROFILE_DEFAULT, false);
    const codec_header *header = &prepared->outline;
    const subbands bands = subbands_of(header);
    float *projection = wavelet_project(&prepared->codec, header, &picture);
    for (uint32_t band = 0; band < bands.count; band++) {
        const size_t side = bands.band[band].width;
        const size_t middle = subbands_start(&bands, 0, band) + side / 2 * side + side / 2;
        float *impulse = wavelet_new_coefficients(header);
        impulse[middle] = 1;
        const float *wavelet = wavelet_rebuild(&prepared->codec, header, impulse, 0);
        double product = 0;
        for (size_t i = 0; i < (size_t)SIDE * SIDE; i++) {
            product += wavelet[i] * ((double)picture_sample(&picture, i) - header->offsets[0]);
        }
        assert_true(fabs(projection[middle] - product) < 0.01);
        free(impulse);
    }
    free(projection);
    subject_free(prepared);
    free(picture.samples);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(joint_layers_and_shaping_each_gain),
        cmocka_unit_test(shaping_costs_nothing_at_any_quality),
        cmocka_unit_test(a_lost_codeword_leaves_the_signs_of_the_others),
        cmocka_unit_test(only_joint_layers_of_format_3_hold_signs),
        cmocka_unit_test(the_trial_restores_a_margin_that_is_missing),
        cmocka_unit_test(only_nearly_uniform_bits_get_a_systematic_code),
        cmocka_unit_test(a_projection_is_the_product_with_the_wavelet)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
