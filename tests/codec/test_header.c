/* The packed header, its validator, and the block code that protects it. */
#include "codec/base/bits.h"
#include "codec/base/crc.h"
#include "codec/base/random.h"
#include "codec/code/hosted.h"
#include "tests/codec/pictures.h"
#include "tests/codec/unit.h"

#include <stdlib.h>
#include <string.h>

static codec_encoded sample(codec_profile profile)
{
    const codec_picture picture = test_picture(150, 70, 3, 8);
    codec_plan plan = test_plan(profile, TARGET_QUALITY, 60);
    plan.worst = (codec_channel){CHANNEL_AWGN, -4125000};
    plan.attachment = (const uint8_t *)"note";
    plan.attachment_size = 4;
    const codec_encoded encoded = test_encode(&picture, &plan, 1);
    free(picture.samples);
    return encoded;
}

static void a_header_comes_back_as_it_was_packed(void **state)
{
    (void)state;
    for (codec_profile profile = 0; profile <= PROFILE_FRESIA_CAIRE; profile++) {
        codec_encoded encoded = sample(profile);
        const codec_header *header = &encoded.header;
        codec_header back;
        uint8_t *bytes[2];
        uint32_t sizes[2];
        assert_int_equal(codec_header_pack(header, &bytes[0], &sizes[0], NULL), JSCC_OK);
        assert_int_equal(bytes[0][0], profile == PROFILE_DEFAULT ? 3 : 1);
        assert_int_equal(codec_header_unpack(bytes[0], sizes[0], NULL, &back, NULL), JSCC_OK);
        assert_int_equal(back.worst.value, -4125000);
        assert_memory_equal(back.attachment, "note", 4);
        assert_memory_equal(back.codewords, header->codewords,
                            header->codeword_count * sizeof *back.codewords);
        assert_in_range(codec_source_bits(&back), codec_source_bits(header) * 99 / 100,
                        codec_source_bits(header) * 101 / 100);
        assert_int_equal(codec_header_pack(&back, &bytes[1], &sizes[1], NULL), JSCC_OK);
        assert_int_equal(sizes[0], sizes[1]);
        assert_memory_equal(bytes[0], bytes[1], sizes[0]);
        codec_header_release(&back);
        for (uint32_t size = 0; size + 8 < sizes[0]; size++) {
            assert_int_not_equal(codec_header_unpack(bytes[0], size, NULL, &back, NULL), JSCC_OK);
        }
        bytes[0][0] = CODEC_FORMAT_VERSION + 1;
        assert_int_equal(codec_header_unpack(bytes[0], sizes[0], NULL, &back, NULL),
                         JSCC_ERROR_VERSION);
        free(bytes[0]);
        free(bytes[1]);
        test_release(&encoded);
    }
}

static void the_validator_refuses_tables_that_disagree(void **state)
{
    (void)state;
    codec_encoded encoded = sample(PROFILE_DEFAULT);
    codec_header *header = &encoded.header;
    uint32_t *const fields[] = {&header->planes,
                                &header->levels,
                                &header->block_count,
                                &header->thumbnail_planes,
                                &header->layers[0].plane,
                                &header->layers[1].pass_count,
                                &header->layers[2].first_codeword,
                                &header->codewords[0].source_length,
                                &header->codewords[1].channel_bits};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        assert_int_equal(codec_header_validate(header, NULL, NULL), JSCC_OK);
        ++*fields[i];
        assert_int_equal(codec_header_validate(header, NULL, NULL), JSCC_ERROR_DAMAGED);
        --*fields[i];
    }
    jscc_error error;
    assert_int_equal(codec_header_validate(header, &(codec_limits){.max_work = 1000}, &error),
                     JSCC_ERROR_LIMIT);
    assert_non_null(strstr(error.message, "max-work"));
    test_release(&encoded);
}

static void a_block_decodes_at_any_rate_and_polarity(void **state)
{
    (void)state;
    /* Bytes, expansion, and errors in a thousand. */
    static const uint32_t cases[][3] = {
        {6, 24, 50}, {11, 24, 80}, {300, 16, 50}, {1500, 24, 110}, {40, 160, 300}};
    uint64_t random = 9;
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        static float soft[40000];
        uint8_t sent[1500];
        uint8_t found[1500];
        uint8_t bits[5000];
        const uint32_t size = cases[i][0];
        const uint32_t count = codec_block_bits(size, cases[i][1]);
        for (uint32_t byte = 0; byte < size; byte++) {
            sent[byte] = (uint8_t)random_next(&random);
        }
        assert_int_equal(codec_block_encode(sent, size, 0, count, bits), JSCC_OK);
        for (uint32_t bit = 0; bit < count; bit++) {
            soft[bit] =
                (bits_get(bits, bit) ^ (random_below(&random, 1000) < cases[i][2]) ^ (i % 2))
                    ? 3.5F
                    : -3.5F;
        }
        assert_int_equal(codec_block_decode(soft, count, size, found), JSCC_OK);
        assert_memory_equal(found, sent, size);
        assert_int_equal(codec_block_decode(soft + 1, count - 1, size, found), JSCC_ERROR_DAMAGED);
    }
}

static void the_crc_is_that_of_png(void **state)
{
    (void)state;
    uint8_t long_run[1003];
    memset(long_run, 0xA5, sizeof long_run);
    assert_int_equal(codec_crc32(0, (const uint8_t *)"123456789", 9), 0xCBF43926);
    uint32_t bytewise = 0;
    for (size_t i = 0; i < sizeof long_run; i++) {
        bytewise = codec_crc32(bytewise, long_run + i, 1);
    }
    assert_int_equal(codec_crc32(0, long_run, sizeof long_run), bytewise);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_header_comes_back_as_it_was_packed),
                                       cmocka_unit_test(the_validator_refuses_tables_that_disagree),
                                       cmocka_unit_test(a_block_decodes_at_any_rate_and_polarity),
                                       cmocka_unit_test(the_crc_is_that_of_png)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
