/* Settings by name, and what the encoder makes of them. */
#include "format/base/number.h"
#include "format/settings/settings.h"
#include "tests/format/support.h"

#include <locale.h>
#include <stdio.h>

static void bad_values_are_named_and_change_nothing(void **state)
{
    (void)state;
    static const char *const cases[][2] = {{"quality", "0"},       {"quality", "101"},
                                           {"quality", "7.5"},     {"quality", ""},
                                           {"rate", "0"},          {"rate", "1,5"},
                                           {"rate", "nan"},        {"rate", " 1"},
                                           {"rate", "0x10"},       {"size", "-4"},
                                           {"size", "12q"},        {"psnr", "1e999"},
                                           {"step", "-1"},         {"lossless", "perhaps"},
                                           {"packet-size", "31"},  {"packet-size", "5k"},
                                           {"channel", "bsc:0.6"}, {"channel", "bsc:0.49"},
                                           {"channel", "awgn:"},   {"channel", "rayleigh:1"},
                                           {"worst", "erasure:2"}, {"profile", "paper"},
                                           {"overhead", "0"},      {"threads", "many"},
                                           {"max-pixels", "1e30"}, {"max-layers", "5G"},
                                           {"colour", "blue"}};
    jscc_settings *settings = jscc_settings_new();
    for (size_t i = 0; i < COUNT(cases); i++) {
        jscc_error error;
        assert_int_equal(jscc_settings_set(settings, cases[i][0], cases[i][1], &error),
                         JSCC_ERROR_ARGUMENT);
        assert_contains(error.message, cases[i][0]);
    }
    assert_int_equal(settings_target(settings), SIZE_UNSET);
    assert_int_equal(settings->worst_option, WORST_UNSET);
    assert_int_equal(settings->channel.value, 50000);
    jscc_settings_free(settings);
}

static void messages_carry_no_control_characters(void **state)
{
    (void)state;
    jscc_settings *settings = jscc_settings_new();
    jscc_error error;
    assert_int_equal(jscc_settings_set(settings, "rate", "\x1B[2J\n", &error), JSCC_ERROR_ARGUMENT);
    assert_contains(error.message, "'?[2J?'");
    jscc_settings_free(settings);
}

static void only_one_option_sets_the_size(void **state)
{
    (void)state;
    jscc_settings *settings = sample_settings("rate=1 rate=2 lossless=false");
    jscc_error error;
    assert_int_equal(jscc_settings_set(settings, "quality", "30", &error), JSCC_ERROR_ARGUMENT);
    assert_contains(error.message, "rate and quality");
    assert_int_equal(settings_budget(settings), SIZE_RATE);
    assert_true(settings->sizes[SIZE_RATE] == 2);
    jscc_settings_free(settings);
}

static void whole_numbers_take_suffixes(void **state)
{
    (void)state;
    jscc_settings *settings =
        sample_settings("size=1.5kB max-memory=256MiB max-pixels=2M max-work=1e9 max-metadata=1Ki");
    assert_true(settings->sizes[SIZE_BYTES] == 1500);
    assert_int_equal(settings->runtime.limits.max_memory, 256 << 20);
    assert_int_equal(settings->runtime.limits.max_pixels, 2000000);
    assert_int_equal(settings->runtime.limits.max_work, 1000000000);
    assert_int_equal(settings->max_metadata, 1024);
    jscc_settings_free(settings);
}

static void check_spec_survives(const char *spec)
{
    codec_channel channel;
    char text[CHANNEL_SPEC_SIZE];
    assert_ok(channel_spec_parse(spec, &channel, NULL));
    channel_spec_print(channel, text);
    assert_string_equal(text, spec);
}

static void channels_print_as_they_parse(void **state)
{
    (void)state;
    static const char *const specs[] = {"clean",   "bsc:0",    "bsc:0.000001", "awgn:-0.5",
                                        "awgn:10", "awgn:-40", "erasure:0.2",  "erasure:1"};
    for (size_t i = 0; i < COUNT(specs); i++) {
        check_spec_survives(specs[i]);
    }
}

static void reals_are_read_exactly_or_not_at_all(void **state)
{
    (void)state;
    static const char *const good[] = {
        "0.1", "-.5", "+7.", "12.5e3", "1E-2", "0.30000000000000004", "1e-999999999999999999999"};
    static const char *const bad[] = {"",      ".",     "-",     "e5",   ".e5",
                                      "1e",    "1e+",   "1..5",  "1.5.", "1-2.5",
                                      "1e2.5", "1e2e3", "1e999", "0x10", "1,5"};
    double value;
    for (size_t i = 0; i < COUNT(good); i++) {
        assert_true(number_parse_real(good[i], &value) && value == strtod(good[i], NULL));
    }
    for (size_t i = 0; i < COUNT(bad); i++) {
        assert_false(number_parse_real(bad[i], &value));
    }
}

/* test_library.py builds such a locale, and runs this program in it. */
static void numbers_ignore_a_decimal_comma(void **state)
{
    (void)state;
    if (setlocale(LC_NUMERIC, "") == NULL || strcmp(localeconv()->decimal_point, ",") != 0) {
        skip();
    }
    check_spec_survives("bsc:0.05");
    jscc_file *file = sample_file(16, 16, "step=2.5 channel=awgn:1.5");
    jscc_file *again = reread(file);
    assert_ok(jscc_file_validate_xml(again, NULL));
    assert_string_equal(jscc_file_info(again)->channel, "awgn:1.5");
    assert_string_equal(localeconv()->decimal_point, ",");
    jscc_file_free(again);
    jscc_file_free(file);
    (void)setlocale(LC_NUMERIC, "C");
}

static double worst_share(const char *words)
{
    jscc_file *file = sample_file(16, 16, words);
    double channel;
    double worst;
    assert_ok(jscc_channel_capacity(jscc_file_info(file)->channel, &channel, NULL));
    assert_ok(jscc_channel_capacity(jscc_file_info(file)->worst, &worst, NULL));
    jscc_file_free(file);
    return worst / channel;
}

static void worst_has_a_default_for_each_profile(void **state)
{
    (void)state;
    assert_float_equal(worst_share(""), 0.6, 0.005);
    assert_float_equal(worst_share("channel=awgn:0"), 0.6, 0.005);
    assert_float_equal(worst_share("channel=clean"), 0.6, 0.005);
    assert_float_equal(worst_share("channel=erasure:0.2"), 0.6, 0.005);
    assert_float_equal(worst_share("channel=erasure:0.98 quality=1"), 1, 0);
    assert_float_equal(worst_share("worst=same"), 1, 0);
    assert_float_equal(worst_share("profile=fresia-caire"), 1, 0);
}

static jscc_status try_encoding(const char *words, uint64_t *air_bits, jscc_error *error)
{
    jscc_picture *picture = sample_picture(48, 40, 3, 8, 1);
    jscc_settings *settings = sample_settings(words);
    jscc_file *file;
    const jscc_status status = jscc_encode(picture, settings, &file, error);
    *air_bits = status == JSCC_OK ? jscc_file_info(file)->air_bits : 0;
    jscc_file_free(file);
    jscc_settings_free(settings);
    jscc_picture_free(picture);
    return status;
}

static void a_worst_that_is_better_is_refused(void **state)
{
    (void)state;
    uint64_t bits;
    jscc_error error;
    assert_int_equal(try_encoding("worst=bsc:0.01", &bits, &error), JSCC_ERROR_ARGUMENT);
    assert_contains(error.message, "worst (bsc:0.01)");
}

static void a_refused_budget_names_the_smallest_that_does(void **state)
{
    (void)state;
    static const char *const links[] = {"", "packet-size=64", "profile=fresia-caire"};
    for (size_t i = 0; i < COUNT(links); i++) {
        char words[100];
        uint64_t bits;
        jscc_error error;
        (void)snprintf(words, sizeof words, "size=10 %s", links[i]);
        assert_int_equal(try_encoding(words, &bits, &error), JSCC_ERROR_BUDGET);
        const long size = strtol(strstr(error.message, "is size ") + strlen("is size "), NULL, 10);
        const double rate = strtod(strstr(error.message, "or rate ") + strlen("or rate "), NULL);

        (void)snprintf(words, sizeof words, "size=%ld %s", size, links[i]);
        assert_ok(try_encoding(words, &bits, NULL));
        assert_true(bits <= 8 * (uint64_t)size);
        (void)snprintf(words, sizeof words, "size=%ld %s", size - 1, links[i]);
        assert_int_equal(try_encoding(words, &bits, NULL), JSCC_ERROR_BUDGET);
        (void)snprintf(words, sizeof words, "rate=%g %s", rate, links[i]);
        assert_ok(try_encoding(words, &bits, NULL));
        assert_true((double)bits <= rate * 48 * 40);
    }
}

static void the_default_size_is_quality_75(void **state)
{
    (void)state;
    jscc_file *plain = sample_file(32, 32, "");
    jscc_file *named = sample_file(32, 32, "quality=75");
    assert_string_equal(jscc_file_info(plain)->identity, jscc_file_info(named)->identity);
    jscc_file_free(plain);
    jscc_file_free(named);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bad_values_are_named_and_change_nothing),
        cmocka_unit_test(messages_carry_no_control_characters),
        cmocka_unit_test(only_one_option_sets_the_size),
        cmocka_unit_test(whole_numbers_take_suffixes),
        cmocka_unit_test(channels_print_as_they_parse),
        cmocka_unit_test(reals_are_read_exactly_or_not_at_all),
        cmocka_unit_test(numbers_ignore_a_decimal_comma),
        cmocka_unit_test(worst_has_a_default_for_each_profile),
        cmocka_unit_test(a_worst_that_is_better_is_refused),
        cmocka_unit_test(a_refused_budget_names_the_smallest_that_does),
        cmocka_unit_test(the_default_size_is_quality_75),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
