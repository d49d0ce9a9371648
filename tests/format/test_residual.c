/* The residual, through channels of the caller's own and through damage to its file. */
#include "codec/base/random.h"
#include "tests/format/support.h"

#include <math.h>

/* In dB of Es/N0. */
enum { PLANNED = -3, STRONG = 12 };

#define PLAN "rate=1 channel=awgn:-3 residual=0.3 no-verify"

static jscc_file *encoded(const jscc_picture *picture, const char *words)
{
    jscc_settings *settings = sample_settings(words);
    jscc_file *file;
    jscc_error error;
    sample_require(jscc_encode(picture, settings, &file, &error), &error);
    jscc_settings_free(settings);
    return file;
}

static int encode(void **state)
{
    *state = sample_file(160, 128, PLAN);
    return 0;
}

static int release(void **state)
{
    jscc_file_free(*state);
    return 0;
}

static size_t total_length(const jscc_file *file, const uint32_t *lengths)
{
    size_t total = 0;
    for (size_t word = 0; word < jscc_file_codeword_count(file); word++) {
        total += lengths != NULL ? lengths[word] : jscc_file_codeword_length(file, word);
    }
    return total;
}

static double uniform(uint64_t *random)
{
    return ((double)(random_next(random) >> 11) + 0.5) * 0x1p-53;
}

typedef struct own_channel {
    double decibels, lost;
    uint64_t seed;
    const uint32_t *lengths;
} own_channel;

static jscc_file *through(const jscc_file *sent, own_channel link)
{
    const size_t count = total_length(sent, link.lengths);
    float *symbols = calloc(2 * count, sizeof *symbols);
    float *variances = symbols + count;
    assert_ok(jscc_file_get_symbols(sent, link.lengths, NULL, symbols, NULL));
    const double variance = pow(10, -link.decibels / 10) / 2;
    for (size_t i = 0; i < count; i++) {
        const double radius = sqrt(-2 * variance * log(uniform(&link.seed)));
        symbols[i] += (float)(radius * cos(6.283185307 * uniform(&link.seed)));
        variances[i] = uniform(&link.seed) < link.lost ? INFINITY : (float)variance;
    }
    jscc_file *heard;
    assert_ok(jscc_file_from_symbols(sent, link.lengths, symbols, variances, NULL, &heard, NULL));
    jscc_file *stored = reread(heard);
    jscc_file_free(heard);
    free(symbols);
    return stored;
}

/* Its layers without any error, and nothing of its residual. */
static jscc_file *bits_alone(const jscc_file *sent)
{
    jscc_file *bare;
    assert_ok(jscc_file_from_values(sent, NULL, NULL, NULL, &bare, NULL));
    assert_ok(file_add_reception(bare, file_original(sent), NULL));
    return bare;
}

/* It frees the file, which has to decode completely. */
static double psnr_of(jscc_file *file, const jscc_picture *original)
{
    jscc_picture *decoded;
    jscc_report *report;
    double psnr;
    assert_ok(jscc_decode(file, NULL, &decoded, &report, NULL));
    assert_true(report->complete);
    assert_ok(jscc_compare(original, decoded, &psnr, NULL, NULL));
    jscc_report_free(report);
    jscc_picture_free(decoded);
    jscc_file_free(file);
    return psnr;
}

static outcome outcome_and_free(jscc_file *file)
{
    const outcome result = outcome_of(file);
    jscc_file_free(file);
    return result;
}

static double psnr_at(const jscc_file *sent, own_channel link)
{
    const outcome result = outcome_and_free(through(sent, link));
    assert_true(result.complete);
    return result.psnr;
}

static void the_symbols_fill_the_budget_at_a_power_of_one(void **state)
{
    const jscc_info *info = jscc_file_info(*state);
    const size_t count = total_length(*state, NULL);
    assert_int_equal(info->format_version, 3);
    assert_string_equal(info->channel, "awgn:-3");
    assert_float_equal(info->residual, 0.3, 0.01);
    assert_int_equal(info->air_bits, count);
    assert_in_range(count, 160 * 128 * 99 / 100, 160 * 128);
    assert_int_equal(info->capture_count, 0);
    float *symbols = calloc(count, sizeof *symbols);
    assert_ok(jscc_file_get_symbols(*state, NULL, NULL, symbols, NULL));
    double power = 0;
    for (size_t i = 0; i < count; i++) {
        power += symbols[i] * symbols[i] / (double)count;
    }
    assert_float_equal(power, 1, 0.03);
    free(symbols);
}

static void more_signal_gives_a_better_picture(void **state)
{
    double before = outcome_and_free(bits_alone(*state)).psnr;
    for (int decibels = PLANNED + 1; decibels <= STRONG; decibels += 4) {
        const double psnr = psnr_at(*state, (own_channel){.decibels = decibels});
        assert_true(psnr > before + 0.4);
        before = psnr;
    }
    assert_true(outcome_and_free(reread(*state)).psnr > before);
}

static void the_report_foresees_the_refined_picture(void **state)
{
    jscc_file *heard = through(*state, (own_channel){.decibels = 6});
    jscc_report *report;
    assert_ok(jscc_decode(heard, NULL, NULL, &report, NULL));
    assert_float_equal(report->expected_psnr, outcome_and_free(heard).psnr, 1);
    jscc_report_free(report);
}

static void flatten(jscc_picture *picture)
{
    memset(picture->samples, 77, jscc_picture_size(picture));
}

static void give_alpha(jscc_picture *picture)
{
    picture->colour = JSCC_COLOUR_RGB;
    picture->has_alpha = true;
    for (size_t pixel = 0; pixel < (size_t)picture->width * picture->height / 2; pixel++) {
        sample_store(picture, 4 * pixel + 3, pixel % picture->width < 30 ? 0 : 255);
    }
}

static void every_kind_of_picture_gains_or_stays(void **state)
{
    (void)state;
    static const struct {
        uint32_t width, height, components, depth;
        void (*change)(jscc_picture *picture);
        double least_gain;
    } kinds[] = {
        {96, 80, 1, 8, NULL, 3},    {67, 45, 4, 8, give_alpha, 3}, {64, 48, 3, 16, NULL, 3},
        {48, 40, 7, 12, NULL, 1.5}, {1, 900, 3, 8, NULL, 3},       {128, 96, 1, 1, NULL, 0},
        {64, 64, 3, 8, flatten, 0}, {1, 1, 1, 8, NULL, 0},         {9, 7, 3, 8, NULL, 0}};
    for (size_t i = 0; i < COUNT(kinds); i++) {
        jscc_picture *picture =
            sample_picture(kinds[i].width, kinds[i].height, kinds[i].components, kinds[i].depth, i);
        if (kinds[i].change != NULL) {
            kinds[i].change(picture);
        }
        jscc_file *sent = encoded(picture, "size=1800 channel=awgn:-3 residual=0.3");
        const double plain = psnr_of(bits_alone(sent), picture);
        const double strong = psnr_of(through(sent, (own_channel){.decibels = STRONG}), picture);
        assert_true(strong >= plain + kinds[i].least_gain);
        assert_true(psnr_of(through(sent, (own_channel){.decibels = PLANNED + 2}), picture) >=
                    plain);
        assert_true(psnr_of(through(sent, (own_channel){.decibels = STRONG, .lost = 0.3}),
                            picture) >= plain);
        jscc_file_free(sent);
        jscc_picture_free(picture);
    }
}

static void a_weak_signal_gives_the_first_layers(void **state)
{
    const outcome weak =
        outcome_and_free(through(*state, (own_channel){.decibels = PLANNED - 2.5}));
    jscc_file *unheard;
    assert_ok(jscc_file_from_values(*state, NULL, NULL, NULL, &unheard, NULL));
    assert_false(weak.complete);
    assert_true(weak.psnr > outcome_and_free(unheard).psnr + 1);
}

static void receptions_add_up_and_count_once(void **state)
{
    for (int decibels = PLANNED + 1; decibels <= STRONG; decibels += 10) {
        jscc_file *both = through(*state, (own_channel){.decibels = decibels - 3.01, .seed = 1});
        jscc_file *second = through(*state, (own_channel){.decibels = decibels - 3.01, .seed = 2});
        assert_ok(jscc_file_merge(both, second, NULL));
        const double together = outcome_of(both).psnr;
        assert_float_equal(together, psnr_at(*state, (own_channel){.decibels = decibels}), 0.15);
        assert_ok(jscc_file_merge(both, second, NULL));
        assert_int_equal(jscc_file_info(both)->capture_count, 2);
        assert_true(outcome_and_free(both).psnr == together);
        jscc_file_free(second);
    }
}

static void a_top_up_carries_the_residual_again(void **state)
{
    uint32_t twice[64];
    for (size_t word = 0; word < COUNT(twice); word++) {
        twice[word] = 2 * jscc_file_codeword_length(*state, word);
    }
    enum { SEEDS = 4 };
    double gain = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        const own_channel weak = {.decibels = 2 - 3.01, .seed = seed, .lengths = twice};
        gain += psnr_at(*state, weak) - psnr_at(*state, (own_channel){.decibels = 2, .seed = seed});
    }
    assert_float_equal(gain / SEEDS, 0, 0.15);
}

static void simulated_noise_is_added_to_the_cells(void **state)
{
    jscc_file *noisy = reread(*state);
    assert_ok(jscc_channel_apply(noisy, "awgn:5", 1, NULL));
    assert_ok(jscc_channel_apply(noisy, "awgn:5", 2, NULL));
    assert_int_equal(jscc_file_info(noisy)->capture_count, 1);
    assert_int_equal(jscc_file_capture(noisy, 0)->received_bits, total_length(noisy, NULL));
    float symbol;
    assert_int_equal(jscc_file_get_symbols(noisy, NULL, NULL, &symbol, NULL),
                     JSCC_ERROR_INCOMPLETE);
    assert_float_equal(outcome_and_free(noisy).psnr,
                       psnr_at(*state, (own_channel){.decibels = 5 - 3.01}), 0.15);
}

static void assert_damaged_but_gains(buffer *bytes, double least_psnr)
{
    jscc_file *damaged = file_of(bytes);
    assert_non_null(jscc_file_damage(damaged, 0));
    const outcome repaired = outcome_and_free(reread(damaged));
    assert_true(repaired.complete && repaired.psnr >= least_psnr);
    jscc_file_free(damaged);
    buffer_release(bytes);
}

static void a_damaged_file_keeps_some_of_the_gain(void **state)
{
    const double plain = outcome_and_free(bits_alone(*state)).psnr;
    jscc_file *files[] = {reread(*state), through(*state, (own_channel){.decibels = STRONG})};
    for (size_t i = 0; i < COUNT(files); i++) {
        const double whole = outcome_of(files[i]).psnr;
        buffer bytes = bytes_of(files[i]);
        assert_ok(jscc_channel_apply_raw(bytes.bytes, bytes.size, "bsc:0.0002", 1, NULL));
        assert_damaged_but_gains(&bytes, (plain + whole) / 2);
        bytes = bytes_of(files[i]);
        assert_ok(jscc_channel_apply_raw(bytes.bytes, bytes.size, "bsc:0.01", 1, NULL));
        assert_damaged_but_gains(&bytes, plain);
        bytes = bytes_of(files[i]);
        const chunk last_values =
            find_chunk(&bytes, "SOFT", jscc_file_codeword_count(files[i]) - 2);
        splice(&bytes, last_values.start + last_values.length / 2, 7, "", 0);
        assert_damaged_but_gains(&bytes, (plain + whole) / 2);
        /* The last precisions go, and the XML header with them. */
        bytes = bytes_of(files[i]);
        bytes.size = bytes.size * 3 / 4;
        assert_damaged_but_gains(&bytes, whole - 0.05);
        bytes = bytes_of(files[i]);
        assert_int_equal(remove_chunks(&bytes, "CODE"), 2);
        assert_damaged_but_gains(&bytes, whole);
        jscc_file_free(files[i]);
    }
}

static void the_xml_header_is_checked(void **state)
{
    static const char *const edits[][2] = {{"share=\"19\"", "share=\"64\""},
                                           {"share=\"19\"", "share=\"0\""},
                                           {"</residual>", " 7</residual>"},
                                           {"\"awgn:-3\"", "\"bsc:0.1\""},
                                           {"<jscc version=\"3\"", "<jscc version=\"2\""}};
    jscc_file *stored = reread(*state);
    assert_ok(jscc_file_validate_xml(stored, NULL));
    for (size_t i = 0; i < COUNT(edits); i++) {
        buffer bytes = bytes_of(stored);
        edit_xml(&bytes, edits[i][0], edits[i][1]);
        assert_int_equal(remove_chunks(&bytes, "CODE"), 2);
        assert_refused(&bytes, "", JSCC_ERROR_DAMAGED, "residual");
        buffer_release(&bytes);
    }
    jscc_file_free(stored);
}

/* Counting the symbols packs the header, which would read past the last of too few layers. */
static void the_layers_are_checked_before_they_are_packed(void **state)
{
    buffer bytes = bytes_of(*state);
    edit_xml(&bytes, " planes=\"", " planes=\"1");
    assert_int_equal(remove_chunks(&bytes, "CODE"), 2);
    assert_refused(&bytes, "", JSCC_ERROR_DAMAGED, "layer 0 is out of order");
    buffer_release(&bytes);
}

static void settings_that_cannot_work_are_named(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"seconds=36 format-version=2", "a voice channel needs format version 3"},
        {"channel=awgn:0 residual=0.2 format-version=1", "residual needs format version 3"},
        {"seconds=36 channel=bsc:0.05", "seconds needs a channel voice:DB"},
        {"residual=0.2", "residual needs a channel voice:DB or awgn:DB"},
        {"channel=voice:0 packet-size=255", "does not go with packet-size"},
        {"channel=voice:0 worst=bsc:0.1", "of the same kind"},
        {"channel=awgn:0 worst=voice:0", "of the same kind"},
        {"channel=voice:0 worst=voice:3", "must not be a better channel"},
        {"channel=voice:0 residual=0.2 lossless", "residual needs a lossy picture"},
        {"channel=voice:0 residual=0.2 effort=light", "residual needs a lossy picture"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        jscc_settings *settings = sample_settings(cases[i][0]);
        jscc_error error;
        assert_int_equal(jscc_settings_check(settings, &error), JSCC_ERROR_ARGUMENT);
        assert_contains(error.message, cases[i][1]);
        jscc_settings_free(settings);
    }
    static const char *const values[][2] = {{"seconds", "9.9"},        {"seconds", "301"},
                                            {"channel", "voice:-5.1"}, {"channel", "voice:12.1"},
                                            {"channel", "voice:0..6"}, {"residual", "1"}};
    jscc_settings *settings = jscc_settings_new();
    for (size_t i = 0; i < COUNT(values); i++) {
        assert_int_equal(jscc_settings_set(settings, values[i][0], values[i][1], NULL),
                         JSCC_ERROR_ARGUMENT);
    }
    jscc_settings_free(settings);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_symbols_fill_the_budget_at_a_power_of_one),
        cmocka_unit_test(more_signal_gives_a_better_picture),
        cmocka_unit_test(the_report_foresees_the_refined_picture),
        cmocka_unit_test(every_kind_of_picture_gains_or_stays),
        cmocka_unit_test(a_weak_signal_gives_the_first_layers),
        cmocka_unit_test(receptions_add_up_and_count_once),
        cmocka_unit_test(a_top_up_carries_the_residual_again),
        cmocka_unit_test(simulated_noise_is_added_to_the_cells),
        cmocka_unit_test(a_damaged_file_keeps_some_of_the_gain),
        cmocka_unit_test(the_xml_header_is_checked),
        cmocka_unit_test(the_layers_are_checked_before_they_are_packed),
        cmocka_unit_test(settings_that_cannot_work_are_named),
    };
    return cmocka_run_group_tests(tests, encode, release);
}
