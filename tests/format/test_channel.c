/* Simulated channels, and merging what they give. */
#include "tests/format/support.h"

static int encode(void **state)
{
    *state = sample_file(160, 128, "rate=2 worst=same");
    return 0;
}

static int release(void **state)
{
    jscc_file_free(*state);
    return 0;
}

static jscc_file *through(const jscc_file *file, const char *spec, uint64_t seed)
{
    jscc_file *noisy = reread(file);
    assert_ok(jscc_channel_apply(noisy, spec, seed, NULL));
    jscc_file *stored = reread(noisy);
    jscc_file_free(noisy);
    return stored;
}

static void assert_shares(const jscc_file *file, const jscc_file *original, double lost,
                          double wrong)
{
    const tally sent = tally_bits(original, original);
    const tally heard = tally_bits(file, original);
    assert_float_equal(1 - (double)heard.held / (double)sent.held, lost, 0.01);
    assert_float_equal((double)heard.wrong / (double)sent.held, wrong, 0.006);
}

static void channels_have_their_statistics_alone_and_in_a_row(void **state)
{
    static const struct {
        const char *first, *second;
        double lost, wrong;
    } cases[] = {
        {"clean", "clean", 0, 0},
        {"bsc:0.05", "clean", 0, 0.05},
        {"awgn:0", "clean", 0, 0.0786},
        {"erasure:0.3", "clean", 0.3, 0},
        {"bsc:0.1", "bsc:0.1", 0, 0.18},
        {"erasure:0.5", "bsc:0.1", 0.5, 0.05},
        {"erasure:0.5", "awgn:0", 0.5, 0.0393},
        {"awgn:6", "erasure:0.25", 0.25, 0.002},
        {"awgn:9", "awgn:0", 0, 0.0912},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        jscc_file *once = through(*state, cases[i].first, 1);
        jscc_file *twice = through(once, cases[i].second, 1);
        assert_shares(twice, *state, cases[i].lost, cases[i].wrong);
        jscc_file_free(once);
        jscc_file_free(twice);
    }
}

static void raw_channels_decide_each_bit(void **state)
{
    (void)state;
    static const struct {
        const char *spec;
        double wrong;
    } cases[] = {{"clean", 0}, {"bsc:0.1", 0.1}, {"awgn:0", 0.0786}, {"erasure:0.3", 0.15}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        uint8_t bytes[10000] = {0};
        assert_ok(jscc_channel_apply_raw(bytes, sizeof bytes, cases[i].spec, 3, NULL));
        int ones = 0;
        for (size_t at = 0; at < sizeof bytes; at++) {
            ones += __builtin_popcount(bytes[at]);
        }
        assert_float_equal(ones / 80000.0, cases[i].wrong, 0.005);
    }
}

static void a_capture_counts_once(void **state)
{
    jscc_file *first = through(*state, "awgn:1", 1);
    jscc_file *again = through(*state, "awgn:1", 1);
    jscc_file *other = through(*state, "awgn:1", 2);
    assert_int_equal(jscc_file_info(*state)->capture_count, 0);
    assert_ok(jscc_file_merge(first, again, NULL));
    assert_int_equal(jscc_file_info(first)->capture_count, 1);
    assert_ok(jscc_file_merge(again, other, NULL));
    assert_ok(jscc_file_merge(first, again, NULL));
    assert_ok(jscc_file_merge(first, first, NULL));
    assert_int_equal(jscc_file_info(first)->capture_count, 2);
    assert_string_equal(jscc_file_capture(first, 1)->note, "simulated awgn:1 with seed 2");
    assert_true(jscc_file_capture(first, 1)->is_soft);
    jscc_file_free(first);
    jscc_file_free(again);
    jscc_file_free(other);
}

static void two_weak_receptions_decode_together(void **state)
{
    jscc_file *soft = through(*state, "awgn:-1.5", 1);
    jscc_file *hard = through(*state, "bsc:0.075", 2);
    assert_false(outcome_of(soft).complete);
    assert_false(outcome_of(hard).complete);
    assert_ok(jscc_file_merge(soft, hard, NULL));
    jscc_file *stored = reread(soft);
    assert_true(outcome_of(stored).complete);
    jscc_file_free(stored);
    jscc_file_free(soft);
    jscc_file_free(hard);
}

static void other_pictures_do_not_merge(void **state)
{
    jscc_file *other = sample_file(16, 16, "");
    assert_int_equal(jscc_file_merge(other, *state, NULL), JSCC_ERROR_MISMATCH);
    assert_int_equal(other->reception_count, 1);
    jscc_file_free(other);
}

/* A packet holds consecutive bits of each codeword, so its loss leaves runs. */
static void erasure_loses_whole_packets(void **state)
{
    (void)state;
    jscc_file *file = sample_file(160, 128, "rate=2 packet-size=256 channel=erasure:0.25");
    jscc_file *noisy = through(file, "erasure:0.25", 1);
    assert_shares(noisy, file, 0.25, 0);
    const reception *heard = noisy->receptions[0];
    for (const codec_span *span = heard->spans; span < heard->spans + heard->span_count; span++) {
        int runs = 0;
        for (uint32_t i = 0; i < span->count; i++) {
            runs += span->soft[i] == 0 && (i == 0 || span->soft[i - 1] != 0);
        }
        assert_in_range(runs, 0, 5);
    }
    jscc_file_free(noisy);
    jscc_file_free(file);
}

static double estimated_capacity(const jscc_file *file)
{
    jscc_report *report;
    double capacity;
    assert_ok(jscc_decode(file, NULL, NULL, &report, NULL));
    assert_ok(jscc_channel_capacity(report->channel_estimate, &capacity, NULL));
    jscc_report_free(report);
    return capacity;
}

static void a_recording_counts_once_however_it_is_cut(void **state)
{
    static const char *const specs[] = {"awgn:0.5", "bsc:0.04"};
    for (size_t i = 0; i < COUNT(specs); i++) {
        jscc_file *file = through(*state, specs[i], 1);
        const double alone = estimated_capacity(file);
        const reception *whole = file->receptions[0];
        codec_span spans[64];
        assert_in_range(whole->span_count, 2, COUNT(spans));
        for (uint32_t eighths = 5; eighths < 8; eighths++) {
            for (size_t span = 0; span < whole->span_count; span++) {
                spans[span] =
                    span_part(&whole->spans[span], 0, whole->spans[span].count / 8 * eighths);
            }
            assert_ok(file_add_reception(
                file, &(reception){.spans = spans, .span_count = whole->span_count}, NULL));
        }
        assert_int_equal(jscc_file_info(file)->capture_count, 4);
        assert_true(outcome_of(file).complete);
        assert_float_equal(estimated_capacity(file), alone, 0.02);
        jscc_file_free(file);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(channels_have_their_statistics_alone_and_in_a_row),
        cmocka_unit_test(raw_channels_decide_each_bit),
        cmocka_unit_test(a_capture_counts_once),
        cmocka_unit_test(two_weak_receptions_decode_together),
        cmocka_unit_test(other_pictures_do_not_merge),
        cmocka_unit_test(erasure_loses_whole_packets),
        cmocka_unit_test(a_recording_counts_once_however_it_is_cut),
    };
    return cmocka_run_group_tests(tests, encode, release);
}
