/* The encoder's bytes and a complete decode's pixels depend on neither threads nor instruction set.
 */
#include "codec/base/bits.h"
#include "codec/base/random.h"
#include "codec/kernels/kernels.h"
#include "codec/transform/colour.h"
#include "tests/codec/pictures.h"
#include "tests/codec/unit.h"

#include <stdlib.h>

static uint64_t fingerprint(const codec_picture *picture, const codec_plan *plan, uint32_t threads,
                            bool is_cut)
{
    codec_encoded encoded = test_encode(picture, plan, threads);
    codec_decoded decoded = test_decode(
        &encoded,
        (test_link){.channel = {CHANNEL_BSC, 30000}, .seed = threads, .threads = threads});
    assert_int_equal(decoded.layers_ok, encoded.header.layer_count);
    assert_true(!is_cut || encoded.header.codeword_count > encoded.header.layer_count);
    uint64_t hash = random_hash(0, decoded.picture.samples, picture_sample_count(&picture->format));
    for (uint32_t number = 0; number < encoded.codewords.count; number++) {
        const codec_bits *word = &encoded.codewords.words[number];
        hash = random_hash(hash, word->bytes, bits_bytes(word->count));
    }
    free(decoded.picture.samples);
    test_release(&encoded);
    return hash;
}

static void every_instruction_set_gives_the_same(void **state)
{
    (void)state;
    const codec_picture picture = test_picture(83, 67, 3, 8);
    const codec_plan plans[] = {test_plan(PROFILE_DEFAULT, TARGET_PSNR, 33),
                                test_plan(PROFILE_FRESIA_CAIRE, TARGET_PAYLOAD, 20000)};
    for (size_t plan = 0; plan < 2; plan++) {
        uint64_t expected = 0;
        for (uint32_t set = 0; kernels_available(set) != NULL; set++) {
            setenv("JSCC_SIMD", kernels_available(set)->name, 1);
            assert_string_equal(codec_simd_name(), kernels_available(set)->name);
            const uint64_t found = fingerprint(&picture, &plans[plan], 1 + set, false);
            expected = set == 0 ? found : expected;
            assert_int_equal(found, expected);
        }
    }
    free(picture.samples);
}

static void layers_of_several_codewords_give_the_same_on_any_threads(void **state)
{
    (void)state;
    const codec_picture picture = test_picture(500, 300, 3, 8);
    codec_plan plan = test_plan(PROFILE_DEFAULT, TARGET_STEP, 3.5);
    plan.verify = false;
    unsetenv("JSCC_SIMD");
    assert_int_equal(fingerprint(&picture, &plan, 1, true), fingerprint(&picture, &plan, 3, true));
    free(picture.samples);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_instruction_set_gives_the_same),
        cmocka_unit_test(layers_of_several_codewords_give_the_same_on_any_threads)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
