/* Settings and results as numbers and codes. */
#include "tests/format/support.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static double number_of(const jscc_settings *settings, jscc_setting which)
{
    double value;
    assert_ok(jscc_settings_get_number(settings, which, &value, NULL));
    return value;
}

static void assert_channel(const jscc_settings *settings, jscc_setting which, const char *spec)
{
    jscc_channel expected;
    jscc_channel channel;
    assert_ok(jscc_channel_parse(spec, &expected, NULL));
    assert_ok(jscc_settings_get_channel(settings, which, &channel, NULL));
    assert_true(channel.kind == expected.kind && channel.value == expected.value);
}

#define NAMED(name)                                                                                \
    {                                                                                              \
        JSCC_SETTING_##name, #name                                                                 \
    }

static void each_constant_is_the_setting_of_its_name(void **state)
{
    (void)state;
    static const struct {
        jscc_setting which;
        const char *name;
    } all[] = {NAMED(QUALITY),      NAMED(RATE),           NAMED(SIZE),
               NAMED(PSNR),         NAMED(STEP),           NAMED(LOSSLESS),
               NAMED(PACKET_SIZE),  NAMED(CHANNEL),        NAMED(WORST),
               NAMED(PROFILE),      NAMED(OVERHEAD),       NAMED(NO_VERIFY),
               NAMED(AIR_METADATA), NAMED(HARD),           NAMED(REDUCE),
               NAMED(THREADS),      NAMED(MAX_PIXELS),     NAMED(MAX_MEMORY),
               NAMED(MAX_LAYERS),   NAMED(MAX_METADATA),   NAMED(MAX_ITERATIONS),
               NAMED(MAX_WORK),     NAMED(FORMAT_VERSION), NAMED(EFFORT),
               NAMED(SENDER),       NAMED(RESTORE),        NAMED(SECONDS),
               NAMED(RESIDUAL),     NAMED(TAKEN),          NAMED(POSITION),
               NAMED(FIT)};
    assert_null(jscc_settings_name(COUNT(all)));
    for (size_t i = 0; i < COUNT(all); i++) {
        const char *name = jscc_settings_name(all[i].which);
        for (size_t at = 0; at <= strlen(name); at++) {
            assert_int_equal(all[i].name[at], name[at] == '-' ? '_' : toupper(name[at]));
        }
    }
}

static void every_number_and_flag_is_set_copied_and_unset(void **state)
{
    (void)state;
    jscc_settings *settings = jscc_settings_new();
    size_t numbers = 0;
    size_t flags = 0;
    for (jscc_setting which = 0; jscc_settings_name(which) != NULL; which++) {
        const double value =
            which == JSCC_SETTING_REDUCE ? 3 : (which == JSCC_SETTING_RESIDUAL ? 0.5 : 33);
        const bool is_on_by_default = which == JSCC_SETTING_RESTORE;
        bool flag = false;
        if (jscc_settings_set_number(settings, which, value, NULL) == JSCC_OK) {
            jscc_settings *copy = jscc_settings_copy(settings);
            assert_ok(jscc_settings_unset(settings, which, NULL));
            assert_true(number_of(copy, which) == value);
            assert_true(number_of(settings, which) == number_of(NULL, which));
            jscc_settings_free(copy);
            numbers++;
        } else if (jscc_settings_set_flag(settings, which, !is_on_by_default, NULL) == JSCC_OK) {
            assert_ok(jscc_settings_get_flag(settings, which, &flag, NULL));
            assert_true(flag != is_on_by_default);
            assert_ok(jscc_settings_unset(settings, which, NULL));
            assert_ok(jscc_settings_get_flag(settings, which, &flag, NULL));
            assert_true(flag == is_on_by_default);
            flags++;
        }
    }
    assert_int_equal(numbers, 17);
    assert_int_equal(flags, 5);
    assert_true(number_of(settings, JSCC_SETTING_QUALITY) == 75);
    assert_true(number_of(settings, JSCC_SETTING_MAX_MEMORY) == 8.0 * (1 << 30));
    jscc_settings_free(settings);
}

static void typed_settings_encode_as_their_text_does(void **state)
{
    (void)state;
    jscc_settings *settings = sample_settings("psnr=30 worst=same profile=fresia-caire");
    assert_string_equal(jscc_settings_get_profile(settings), "fresia-caire");
    assert_int_equal(jscc_settings_set_number(settings, JSCC_SETTING_STEP, 2.5, NULL),
                     JSCC_ERROR_ARGUMENT);
    assert_ok(jscc_settings_set_number(settings, JSCC_SETTING_RATE, 2.5, NULL));
    assert_ok(jscc_settings_check(settings, NULL));
    assert_ok(jscc_settings_unset(settings, JSCC_SETTING_PROFILE, NULL));
    assert_int_equal(jscc_settings_check(settings, NULL), JSCC_ERROR_ARGUMENT);
    assert_ok(jscc_settings_unset(settings, JSCC_SETTING_RATE, NULL));
    assert_true(number_of(settings, JSCC_SETTING_PSNR) == 30);
    assert_true(number_of(settings, JSCC_SETTING_QUALITY) == 0);
    assert_ok(jscc_settings_unset(settings, JSCC_SETTING_PSNR, NULL));
    assert_ok(jscc_settings_set_number(settings, JSCC_SETTING_RATE, 2.5, NULL));
    const jscc_channel awgn = {JSCC_CHANNEL_AWGN, 1.5};
    assert_ok(jscc_settings_set_channel(settings, JSCC_SETTING_CHANNEL, awgn, NULL));
    assert_channel(settings, JSCC_SETTING_WORST, "awgn:1.5");
    assert_ok(jscc_settings_set_channel(settings, JSCC_SETTING_WORST,
                                        (jscc_channel){JSCC_CHANNEL_BSC, 0.2}, NULL));
    assert_channel(settings, JSCC_SETTING_WORST, "bsc:0.2");
    assert_ok(jscc_settings_unset(settings, JSCC_SETTING_WORST, NULL));

    jscc_settings *as_text = sample_settings("rate=2.5 channel=awgn:1.5");
    jscc_picture *picture = sample_picture(64, 48, 3, 8, 1);
    jscc_file *files[2];
    assert_ok(jscc_encode(picture, settings, &files[0], NULL));
    assert_ok(jscc_encode(picture, as_text, &files[1], NULL));
    assert_string_equal(jscc_file_info(files[0])->identity, jscc_file_info(files[1])->identity);
    assert_channel(settings, JSCC_SETTING_WORST, jscc_file_info(files[1])->worst);
    jscc_file_free(files[0]);
    jscc_file_free(files[1]);
    jscc_picture_free(picture);
    jscc_settings_free(as_text);
    jscc_settings_free(settings);
}

static void assert_refusal(jscc_status status, const jscc_error *error, const char *part)
{
    assert_int_equal(status, JSCC_ERROR_ARGUMENT);
    assert_contains(error->message, part);
}

static void bad_typed_values_are_named_and_change_nothing(void **state)
{
    (void)state;
    static const double qualities[] = {0, 101, 7.5, NAN, INFINITY};
    static const jscc_channel channels[] = {{JSCC_CHANNEL_BSC, 0.6},
                                            {JSCC_CHANNEL_BSC, 0.49},
                                            {JSCC_CHANNEL_AWGN, NAN},
                                            {JSCC_CHANNEL_CLEAN, 1},
                                            {(jscc_channel_kind)5, 0}};
    jscc_settings *settings = jscc_settings_new();
    jscc_error error;
    for (size_t i = 0; i < COUNT(qualities); i++) {
        assert_refusal(
            jscc_settings_set_number(settings, JSCC_SETTING_QUALITY, qualities[i], &error), &error,
            "quality must be a whole number from 1 to 100");
    }
    for (size_t i = 0; i < COUNT(channels); i++) {
        assert_refusal(
            jscc_settings_set_channel(settings, JSCC_SETTING_CHANNEL, channels[i], &error), &error,
            "channel");
    }
    assert_refusal(jscc_settings_set_flag(settings, JSCC_SETTING_RATE, true, &error), &error,
                   "rate is not a flag");
    assert_refusal(jscc_settings_unset(settings, (jscc_setting)31, &error), &error, "number 31");
    assert_refusal(jscc_settings_unset(NULL, JSCC_SETTING_RATE, &error), &error, "defaults");
    assert_true(number_of(settings, JSCC_SETTING_QUALITY) == 75);
    assert_channel(settings, JSCC_SETTING_CHANNEL, "bsc:0.05");
    jscc_settings_free(settings);
}

static void the_smallest_size_fits_and_a_byte_less_does_not(void **state)
{
    (void)state;
    static const char *const cases[] = {"", "packet-size=64", "profile=fresia-caire"};
    jscc_picture *picture = sample_picture(120, 90, 3, 8, 1);
    for (size_t i = 0; i < COUNT(cases); i++) {
        jscc_settings *settings = sample_settings(cases[i]);
        uint64_t bytes;
        jscc_file *file;
        jscc_error error;
        char words[32];
        assert_ok(jscc_smallest_size(picture, settings, &bytes, NULL));
        assert_ok(jscc_settings_set_number(settings, JSCC_SETTING_SIZE, (double)bytes - 1, NULL));
        assert_int_equal(jscc_encode(picture, settings, &file, &error), JSCC_ERROR_BUDGET);
        (void)snprintf(words, sizeof words, "size %" PRIu64 " (", bytes);
        assert_contains(error.message, words);
        assert_ok(jscc_settings_set_number(settings, JSCC_SETTING_SIZE, (double)bytes, NULL));
        assert_ok(jscc_encode(picture, settings, &file, NULL));
        jscc_file_free(file);
        jscc_settings_free(settings);
    }
    jscc_picture_free(picture);
}

static void the_channel_estimate_comes_as_numbers(void **state)
{
    (void)state;
    jscc_file *file = sample_file(192, 160, "rate=2");
    assert_ok(jscc_channel_apply(file, "bsc:0.03", 1, NULL));
    jscc_report *report;
    jscc_channel as_text;
    assert_ok(jscc_decode(file, NULL, NULL, &report, NULL));
    assert_ok(jscc_channel_parse(report->channel_estimate, &as_text, NULL));
    const jscc_channel estimate = jscc_report_channel(report);
    assert_int_equal(estimate.kind, JSCC_CHANNEL_BSC);
    assert_true(fabs(estimate.value - 0.03) < 0.005 && estimate.value == as_text.value);
    jscc_report_free(report);
    jscc_file_free(file);
}

static void missing_bits_are_told_from_wrong_ones(void **state)
{
    (void)state;
    jscc_file *sent = sample_file(192, 160, "rate=2");
    uint8_t *stream;
    size_t size;
    assert_ok(jscc_transmit_bytes(sent, NULL, NULL, &stream, &size, NULL));
    assert_ok(jscc_channel_apply_raw(stream, size, "bsc:0.04", 1, NULL));
    jscc_file *heard;
    jscc_report *report;
    assert_ok(jscc_receive_bytes(stream, size / 2, NULL, NULL, &heard, NULL));
    assert_ok(jscc_decode(heard, NULL, NULL, &report, NULL));
    assert_true(fabs(report->share_heard - 0.5) < 0.05);
    assert_int_equal(report->noise.kind, JSCC_CHANNEL_BSC);
    assert_true(fabs(report->noise.value - 0.04) < 0.01);
    jscc_report_free(report);
    jscc_file_free(heard);
    jscc_file_free(sent);
    jscc_free(stream);
}

/* Releases the bytes. */
static void assert_only_damage(buffer *bytes, jscc_damage code, uint64_t count)
{
    jscc_file *file = file_of(bytes);
    uint64_t found;
    assert_int_equal(jscc_file_damage_code(file, 0, &found), code);
    assert_int_equal(found, count);
    assert_int_equal(jscc_file_damage_code(file, 1, NULL), JSCC_DAMAGE_NONE);
    jscc_file_free(file);
    buffer_release(bytes);
}

static void damage_has_a_code_and_a_count(void **state)
{
    (void)state;
    static const struct {
        const char *type;
        jscc_damage code;
    } losses[] = {{"HEAD", JSCC_DAMAGE_HEAD},          {"CODE", JSCC_DAMAGE_CODED_HEADERS},
                  {"XMLH", JSCC_DAMAGE_XML_HEADER},    {"TAIL", JSCC_DAMAGE_TAIL},
                  {"meta", JSCC_DAMAGE_METADATA_LOST}, {"HARD", JSCC_DAMAGE_CODEWORDS_LOST},
                  {"RECV", JSCC_DAMAGE_NOTES_LOST}};
    jscc_file *file = sample_file(64, 48, "");
    assert_ok(jscc_picture_set_metadata(file->shape, "comment", "text", 4, NULL));
    buffer bytes = bytes_of(file);
    assert_only_damage(&bytes, JSCC_DAMAGE_NONE, 0);
    for (size_t i = 0; i < COUNT(losses); i++) {
        bytes = bytes_of(file);
        const size_t removed = remove_chunks(&bytes, losses[i].type);
        assert_only_damage(&bytes, losses[i].code, removed);
    }
    bytes = bytes_of(file);
    splice(&bytes, 0, SIGNATURE_SIZE, "", 0);
    assert_only_damage(&bytes, JSCC_DAMAGE_SIGNATURE, 1);
    bytes = bytes_of(file);
    splice(&bytes, SIGNATURE_SIZE, 0, "stray", 5);
    assert_only_damage(&bytes, JSCC_DAMAGE_STRAY_BYTES, 5);
    bytes = bytes_of(file);
    buffer_append(&bytes, "more", 4);
    assert_only_damage(&bytes, JSCC_DAMAGE_TRAILING_BYTES, 4);
    jscc_file_free(file);
}

static void the_header_has_the_librarys_version(void **state)
{
    (void)state;
    char text[32];
    (void)snprintf(text, sizeof text, "%d.%d.%d", JSCC_VERSION_MAJOR, JSCC_VERSION_MINOR,
                   JSCC_VERSION_PATCH);
    assert_string_equal(text, jscc_version());
}

static void an_unknown_instruction_set_is_refused(void **state)
{
    (void)state;
    jscc_file *file = sample_file(8, 8, "");
    jscc_error error;
    assert_int_equal(setenv("JSCC_SIMD", "NONE", 1), 0);
    assert_refusal(jscc_simd_check(&error), &error, "none");
    assert_refusal(jscc_decode(file, NULL, NULL, NULL, &error), &error, "JSCC_SIMD");
    jscc_file *received;
    assert_refusal(jscc_receive_bytes("", 0, NULL, NULL, &received, &error), &error, "JSCC_SIMD");
    assert_int_equal(setenv("JSCC_SIMD", "none", 1), 0);
    assert_ok(jscc_simd_check(NULL));
    jscc_file_free(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_constant_is_the_setting_of_its_name),
        cmocka_unit_test(every_number_and_flag_is_set_copied_and_unset),
        cmocka_unit_test(typed_settings_encode_as_their_text_does),
        cmocka_unit_test(bad_typed_values_are_named_and_change_nothing),
        cmocka_unit_test(the_smallest_size_fits_and_a_byte_less_does_not),
        cmocka_unit_test(the_channel_estimate_comes_as_numbers),
        cmocka_unit_test(missing_bits_are_told_from_wrong_ones),
        cmocka_unit_test(damage_has_a_code_and_a_count),
        cmocka_unit_test(the_header_has_the_librarys_version),
        cmocka_unit_test(an_unknown_instruction_set_is_refused), /* last: it changes JSCC_SIMD */
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
