/* A header may claim long codewords; what they cost is bounded by the bits that are there. */
#include "codec/decode/gather.h"
#include "tests/codec/pictures.h"
#include "tests/codec/unit.h"

#include <stdlib.h>
#include <string.h>

static int claim_a_long_codeword(void **state)
{
    static codec_encoded encoded;
    const codec_picture picture = test_picture(32, 32, 1, 8);
    const codec_plan plan = test_plan(PROFILE_DEFAULT, TARGET_STEP, 8);
    encoded = test_encode(&picture, &plan, 1);
    free(picture.samples);
    encoded.header.codewords[0].channel_bits = CODEC_MAX_CHANNEL_BITS;
    *state = &encoded;
    return 0;
}

static int release(void **state)
{
    test_release(*state);
    return 0;
}

static uint32_t bits_decoded_over(const codec_header *header, uint32_t offset, uint32_t count)
{
    uint8_t *bits = calloc(count, 1);
    const codec_span span = {1, offset, count, bits, NULL};
    const codec_reception reception = {.spans = &span, .span_count = 1};
    evidence *all = evidence_open(
        &(codec_request){.header = header, .receptions = &reception, .reception_count = 1});
    heard_codeword heard;
    assert_true(gather_codeword(all, 1, &heard));
    free(heard.llrs);
    evidence_close(all);
    free(bits);
    return heard.count;
}

static void a_few_bits_far_out_ask_for_no_work(void **state)
{
    const codec_header *header = &((const codec_encoded *)*state)->header;
    const uint32_t least = CODEC_MAX_CHANNEL_BITS / 64;
    assert_int_equal(bits_decoded_over(header, CODEC_MAX_CHANNEL_BITS - 16, 16), 0);
    assert_int_equal(bits_decoded_over(header, 0, least - 1), 0);
    assert_int_equal(bits_decoded_over(header, 0, least), least);
}

static void its_memory_counts_against_the_limit(void **state)
{
    const codec_header *header = &((const codec_encoded *)*state)->header;
    jscc_error error;
    assert_int_equal(codec_header_validate(header, NULL, NULL), JSCC_OK);
    assert_int_equal(
        codec_header_validate(header, &(codec_limits){.max_memory = 256 << 20}, &error),
        JSCC_ERROR_LIMIT);
    assert_non_null(strstr(error.message, "max-memory"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_few_bits_far_out_ask_for_no_work),
                                       cmocka_unit_test(its_memory_counts_against_the_limit)};
    return cmocka_run_group_tests(tests, claim_a_long_codeword, release);
}
