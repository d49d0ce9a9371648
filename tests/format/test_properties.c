/* Seeded random pictures, options and damage. JSCC_TEST_TRIALS asks for more of each. */
#include "codec/base/random.h"
#include "tests/format/round_trip.h"
#include "tests/format/support.h"

static uint64_t trials(void)
{
    const char *text = getenv("JSCC_TEST_TRIALS");
    return text != NULL ? strtoull(text, NULL, 10) : 120;
}

static void any_picture_survives_any_options(void **state)
{
    (void)state;
    for (uint64_t seed = 0; seed < trials(); seed++) {
        /* Shading, a flat picture, a short pattern, and noise. */
        static const size_t sample_bytes[] = {0, 0, 0, 1, 7, 5003};
        buffer choices = noise_bytes(ROUND_TRIP_CHOICES + sample_bytes[seed % 6], seed);
        round_trip((byte_cursor){choices.bytes, choices.size, false}, 70);
        buffer_release(&choices);
    }
}

/* A 7x5 picture in the paper's profile, one of whose codewords is planned as long as its source. */
static void a_tiny_codeword_is_not_taken_for_a_short_one(void **state)
{
    (void)state;
    static const uint8_t choices[] = {0x9d, 0x30, 0x80, 0x23, 0x7d, 0x64, 0xf5, 0x50,
                                      0xa1, 0x13, 0x6b, 0x7a, 0xd2, 0x5c, 0x2a, 0x43};
    round_trip((byte_cursor){choices, sizeof choices, false}, 24);
}

static void damage(buffer *bytes, uint64_t *random)
{
    const size_t at = random_below(random, (uint32_t)bytes->size);
    const size_t room = (bytes->size - at) >> random_below(random, 6);
    const size_t size = random_below(random, (uint32_t)room);
    buffer added = noise_bytes(size, *random);
    switch (random_below(random, 7)) {
    case 0:
        memset(bytes->bytes + at, 0, size);
        break;
    case 1:
        splice(bytes, at, size, NULL, 0);
        break;
    case 2:
        splice(bytes, at, size, added.bytes, size);
        break;
    case 3:
        splice(bytes, at, 0, added.bytes, size);
        break;
    case 4:
        memcpy(added.bytes, bytes->bytes + at, size);
        splice(bytes, random_below(random, (uint32_t)bytes->size), 0, added.bytes, size);
        break;
    case 5:
        bytes->size -= size;
        break;
    default:
        assert_ok(jscc_channel_apply_raw(bytes->bytes + at, room, "bsc:0.06", 1, NULL));
    }
    buffer_release(&added);
}

/* Returns whether it gave a picture. */
static bool check_damaged(const buffer *bytes, const buffer *sound, double complete_psnr)
{
    jscc_file *file;
    const jscc_status status = jscc_file_read(bytes->bytes, bytes->size, NULL, &file, NULL);
    if (status != JSCC_OK) {
        assert_true(status == JSCC_ERROR_DAMAGED || status == JSCC_ERROR_NOT_JSCC);
        return false;
    }
    if (bytes->size != sound->size || memcmp(bytes->bytes, sound->bytes, sound->size) != 0) {
        assert_non_null(jscc_file_damage(file, 0));
    }
    jscc_file *repaired = reread(file);
    const outcome result = outcome_of(repaired);
    assert_true(result.complete ? result.psnr == complete_psnr : result.psnr > 12);
    jscc_file_free(repaired);
    jscc_file_free(file);
    return true;
}

static void any_damage_is_reported_and_passes_no_noise_off(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"", "clean"}, {"packet-size=64", "awgn:5"}, {"profile=fresia-caire step=12", "bsc:0.01"}};
    uint64_t pictures = 0;
    for (size_t kind = 0; kind < COUNT(cases); kind++) {
        jscc_file *file = sample_file(64, 48, cases[kind][0]);
        const double complete_psnr = outcome_of(file).psnr;
        assert_ok(jscc_channel_apply(file, cases[kind][1], 1, NULL));
        buffer sound = bytes_of(file);
        for (uint64_t seed = kind; seed < trials(); seed += COUNT(cases)) {
            uint64_t random = seed;
            buffer bytes = copy_of(&sound);
            for (uint32_t count = 1 + random_below(&random, 4); count > 0; count--) {
                damage(&bytes, &random);
            }
            pictures += check_damaged(&bytes, &sound, complete_psnr);
            buffer_release(&bytes);
        }
        buffer_release(&sound);
        jscc_file_free(file);
    }
    assert_true(pictures >= trials() * 9 / 10);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_picture_survives_any_options),
        cmocka_unit_test(a_tiny_codeword_is_not_taken_for_a_short_one),
        cmocka_unit_test(any_damage_is_reported_and_passes_no_noise_off),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
