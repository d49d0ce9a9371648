/* Sending and receiving through the library. */
#include "codec/base/random.h"
#include "radio/detect/readings.h"
#include "tests/format/support.h"

enum { MAX_FOUND = 64, FIRST_WINDOW = 2 << 20 };

typedef struct findings {
    jscc_file *files[MAX_FOUND];
    jscc_arrival arrivals[MAX_FOUND];
    size_t count;
} findings;

static bool keep(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    findings *found = user;
    assert_true(found->count < MAX_FOUND);
    found->files[found->count] = file;
    found->arrivals[found->count++] = *arrival;
    return true;
}

static void forget(findings *found)
{
    while (found->count != 0) {
        jscc_file_free(found->files[--found->count]);
    }
}

static buffer air_form(const jscc_file *file, const char *format, const char *extra)
{
    jscc_air_options *options = jscc_air_options_new();
    buffer sent = {0};
    assert_ok(jscc_air_options_set(options, "format", format, NULL));
    assert_ok(jscc_air_options_set(options, "extra", extra, NULL));
    assert_ok(jscc_transmit_bytes(file, options, NULL, &sent.bytes, &sent.size, NULL));
    sent.capacity = sent.size;
    jscc_air_options_free(options);
    return sent;
}

static void push_all(const buffer *capture, size_t each, bool peeks, const jscc_settings *settings,
                     findings *found)
{
    jscc_receiver *receiver;
    assert_ok(jscc_receiver_new(settings, keep, found, &receiver, NULL));
    for (size_t at = 0; at < capture->size; at += each) {
        const size_t left = capture->size - at;
        assert_ok(
            jscc_receiver_push(receiver, capture->bytes + at, left < each ? left : each, NULL));
        if (peeks) {
            assert_ok(jscc_receiver_peek(receiver, NULL));
        }
    }
    assert_ok(jscc_receiver_finish(receiver, NULL));
    assert_null(jscc_receiver_trouble(receiver, 0));
    jscc_receiver_free(receiver);
}

static void every_bit_arrives_as_it_was_sent(void **state)
{
    static const char *const formats[] = {"bits",    "unpacked", "int8", "float32",
                                          "packets", "kiss",     "hex"};
    const jscc_file *file = *state;
    for (size_t i = 0; i < COUNT(formats); i++) {
        buffer sent = air_form(file, formats[i], "0");
        jscc_file *received;
        assert_ok(jscc_receive_bytes(sent.bytes, sent.size, NULL, NULL, &received, NULL));
        const reception *heard = received->receptions[0];
        assert_int_equal(heard->span_count, file->header.codeword_count + 1);
        for (size_t word = 1; word < heard->span_count; word++) {
            const codec_span *span = &file_original(file)->spans[word];
            assert_int_equal(heard->spans[word].count, span->count);
            assert_non_null(heard->spans[word].hard);
            assert_memory_equal(heard->spans[word].hard, span->hard, span_size(span));
        }
        jscc_file_free(received);
        buffer_release(&sent);
    }
}

static void pieces_and_peeks_change_nothing(void **state)
{
    static const char *const formats[] = {"bits", "packets"};
    for (size_t i = 0; i < COUNT(formats); i++) {
        buffer capture = air_form(*state, formats[i], "0");
        assert_ok(jscc_channel_apply_raw(capture.bytes, capture.size, "bsc:0.01", 1, NULL));
        findings whole = {0};
        findings live = {0};
        push_all(&capture, capture.size, false, NULL, &whole);
        push_all(&capture, 301, true, NULL, &live);
        assert_int_equal(whole.count, 1);
        assert_true(live.count > 3);
        for (size_t j = 0; j + 1 < live.count; j++) {
            assert_false(live.arrivals[j].is_final);
            assert_true(live.arrivals[j].share <= live.arrivals[j + 1].share);
        }
        assert_true(live.arrivals[0].share < 0.7 && live.arrivals[live.count - 1].is_final);
        assert_int_equal(live.files[live.count - 1]->receptions[0]->hash,
                         whole.files[0]->receptions[0]->hash);
        forget(&whole);
        forget(&live);
        buffer_release(&capture);
    }
}

static void nothing_is_lost_or_doubled_between_two_windows(void **state)
{
    static const char *const formats[] = {"int8", "packets", "kiss", "hex"};
    for (size_t i = 0; i < COUNT(formats); i++) {
        buffer sent = air_form(*state, formats[i], "0");
        buffer capture = {0};
        memset(buffer_extend(&capture, FIRST_WINDOW - sent.size / 2), '\n',
               FIRST_WINDOW - sent.size / 2);
        buffer_append(&capture, sent.bytes, sent.size);
        (void)buffer_extend(&capture, FIRST_WINDOW / 7);
        findings alone = {0};
        findings split = {0};
        push_all(&sent, sent.size, false, NULL, &alone);
        push_all(&capture, 100000, false, NULL, &split);
        assert_int_equal(split.count, 1);
        assert_float_equal(split.arrivals[0].share, 1, 1e-6);
        assert_int_equal(split.arrivals[0].packets, alone.arrivals[0].packets);
        assert_int_equal(jscc_file_capture(split.files[0], 0)->received_bits,
                         jscc_file_capture(alone.files[0], 0)->received_bits);
        assert_true(outcome_of(split.files[0]).complete);
        forget(&alone);
        forget(&split);
        buffer_release(&capture);
        buffer_release(&sent);
    }
}

static void a_full_receiver_hands_pictures_out_early(void **state)
{
    jscc_settings *settings = sample_settings("max-memory=20000000");
    buffer sent = air_form(*state, "packets", "9");
    findings found = {0};
    jscc_receiver *receiver;
    assert_ok(jscc_receiver_new(settings, keep, &found, &receiver, NULL));
    for (size_t pushed = 0; pushed < FIRST_WINDOW * 5 / 4; pushed += sent.size) {
        assert_ok(jscc_receiver_push(receiver, sent.bytes, sent.size, NULL));
    }
    assert_int_equal(found.count, 1);
    assert_true(found.arrivals[0].is_final && outcome_of(found.files[0]).complete);
    assert_ok(jscc_receiver_finish(receiver, NULL));
    assert_int_equal(found.count, 2);
    assert_ok(jscc_file_merge(found.files[0], found.files[1], NULL));
    forget(&found);
    jscc_receiver_free(receiver);
    buffer_release(&sent);
    jscc_settings_free(settings);
}

static void frames_keep_their_time_and_station(void **state)
{
    enum { SIZE = 256 };
    const int64_t time = INT64_C(1700000000000);
    buffer sent = air_form(*state, "packets", "0");
    findings found = {0};
    jscc_receiver *receiver;
    assert_ok(jscc_receiver_new(NULL, keep, &found, &receiver, NULL));
    assert_int_equal(jscc_receiver_push_frame(receiver, sent.bytes, SIZE, 0, "\xFF", NULL),
                     JSCC_ERROR_ARGUMENT);
    for (size_t i = sent.size / SIZE; i-- > 0;) {
        assert_ok(jscc_receiver_push_frame(receiver, sent.bytes + i * SIZE, SIZE,
                                           time + 1000 * (int64_t)i, i % 2 != 0 ? "South" : "North",
                                           NULL));
        assert_ok(jscc_receiver_push_frame(receiver, "telemetry", 9, 0, NULL, NULL));
    }
    assert_ok(jscc_receiver_finish(receiver, NULL));
    assert_int_equal(found.count, 1);
    assert_true(outcome_of(found.files[0]).complete);
    assert_int_equal(jscc_file_info(found.files[0])->capture_count, 2);
    assert_string_equal(jscc_file_capture(found.files[0], 0)->station, "North");
    assert_string_equal(jscc_file_capture(found.files[0], 0)->time, "2023-11-14T22:13:20Z");
    assert_string_equal(jscc_file_capture(found.files[0], 1)->time, "2023-11-14T22:13:21Z");
    forget(&found);
    jscc_receiver_free(receiver);
    buffer_release(&sent);
}

static void frames_and_bytes_may_follow_each_other(void **state)
{
    enum { SIZE = 256 };
    buffer packets = air_form(*state, "packets", "0");
    buffer log = air_form(*state, "hex", "0");
    const size_t line = 2 * SIZE + 1;
    findings found = {0};
    jscc_receiver *receiver;
    assert_ok(jscc_receiver_new(NULL, keep, &found, &receiver, NULL));
    assert_ok(jscc_receiver_push_frame(receiver, packets.bytes, SIZE, 0, NULL, NULL));
    assert_ok(jscc_receiver_push(receiver, log.bytes + line, log.size - line, NULL));
    assert_ok(jscc_receiver_finish(receiver, NULL));
    assert_int_equal(found.count, 1);
    assert_int_equal(found.arrivals[0].packets, packets.size / SIZE);
    forget(&found);
    jscc_receiver_free(receiver);
    buffer_release(&log);
    buffer_release(&packets);
}

static void more_captures_than_a_file_has_receptions_all_count(void **state)
{
    enum { SIZE = 32, CAPTURES = FILE_MAX_RECEPTIONS + 1 };
    jscc_air_options *options = jscc_air_options_new();
    buffer sent = {0};
    assert_ok(jscc_air_options_set(options, "packet-size", "32", NULL));
    assert_ok(jscc_transmit_bytes(*state, options, NULL, &sent.bytes, &sent.size, NULL));
    jscc_air_options_free(options);
    const size_t packets = sent.size / SIZE;
    findings found = {0};
    jscc_receiver *receiver;
    assert_ok(jscc_receiver_new(NULL, keep, &found, &receiver, NULL));
    for (size_t i = 0; i < CAPTURES; i++) {
        const uint8_t *packet = sent.bytes + i * packets / CAPTURES * SIZE;
        assert_ok(jscc_receiver_begin(receiver, NULL, NULL));
        assert_ok(
            jscc_receiver_push_frame(receiver, packet, SIZE, 1000 * (int64_t)(i + 1), NULL, NULL));
    }
    assert_ok(jscc_receiver_finish(receiver, NULL));
    assert_int_equal(found.count, 1);
    assert_float_equal(found.arrivals[0].share, 1, 1e-6);
    assert_true(outcome_of(found.files[0]).complete);
    forget(&found);
    jscc_receiver_free(receiver);
    buffer_release(&sent);
}

/* Their sizes have nothing to do with the noise, so a receiver that measured it would change them.
 */
static void calibrated_ratios_are_kept_as_they_are(void **state)
{
    buffer sent = air_form(*state, "unpacked", "0");
    findings found = {0};
    jscc_receiver *receiver;
    assert_ok(jscc_receiver_new(NULL, keep, &found, &receiver, NULL));
    for (size_t i = 0; i < sent.size; i++) {
        const float llr = (sent.bytes[i] != 0 ? 1.0F : -1.0F) * (i % 5 == 0 ? 9.0F : 1.5F);
        assert_ok(jscc_receiver_push_llrs(receiver, &llr, 1, NULL));
    }
    assert_ok(jscc_receiver_finish(receiver, NULL));
    assert_int_equal(found.count, 1);
    const reception *heard = found.files[0]->receptions[0];
    const codec_span *span = &heard->spans[heard->span_count - 1];
    for (uint32_t i = 0; i < span->count; i++) {
        const double nats = abs(span->soft[i]) * (double)RECEPTION_SCALE_UNIT / heard->scale;
        assert_true(nats == 9 || nats == 1.5);
    }
    forget(&found);
    jscc_receiver_free(receiver);
    buffer_release(&sent);
}

/* Far more comes than a peek reads again, so the early packets have to be remembered. */
static void peeks_add_up_over_a_long_capture(void **state)
{
    enum { SIZE = 256, FOREIGN = 9000 };
    buffer sent = air_form(*state, "packets", "0");
    findings found = {0};
    uint64_t random = 1;
    jscc_receiver *receiver;
    assert_ok(jscc_receiver_new(NULL, keep, &found, &receiver, NULL));
    for (size_t at = 0; at < sent.size; at += SIZE) {
        uint8_t foreign[FOREIGN];
        for (size_t i = 0; i < FOREIGN; i++) {
            foreign[i] = (uint8_t)random_next(&random);
        }
        assert_ok(jscc_receiver_push_frame(receiver, foreign, FOREIGN, 0, NULL, NULL));
        assert_ok(jscc_receiver_push_frame(receiver, sent.bytes + at, SIZE, 0, NULL, NULL));
        assert_ok(jscc_receiver_peek(receiver, NULL));
        assert_true(found.count == 0 || found.arrivals[found.count - 1].packets == at / SIZE + 1);
    }
    const size_t shown = found.count;
    assert_true(shown > 1 && outcome_of(found.files[shown - 1]).complete);
    assert_ok(jscc_receiver_peek(receiver, NULL));
    assert_int_equal(found.count, shown);
    forget(&found);
    jscc_receiver_free(receiver);
    buffer_release(&sent);
}

static bool refuse_bytes(void *user, const uint8_t *bytes, size_t size)
{
    (void)bytes;
    *(size_t *)user += size;
    return false;
}

static bool refuse_picture(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    (void)user;
    (void)arrival;
    jscc_file_free(file);
    return false;
}

static void a_refused_option_changes_nothing(void **state)
{
    static const char *const refused[][2] = {{"packet-size", "100"},    {"id", "256"},
                                             {"resume", "-1"},          {"packets", "9..3"},
                                             {"callsign", "N0CALL-16"}, {"format", ""}};
    jscc_air_options *options = jscc_air_options_new();
    assert_ok(jscc_air_options_set(options, "format", "bits", NULL));
    for (size_t i = 0; i < COUNT(refused); i++) {
        assert_int_equal(jscc_air_options_set(options, refused[i][0], refused[i][1], NULL),
                         JSCC_ERROR_ARGUMENT);
    }
    assert_ok(jscc_air_options_set(options, "extra", "0", NULL));
    uint8_t *bytes;
    size_t size;
    assert_ok(jscc_transmit_bytes(*state, options, NULL, &bytes, &size, NULL));
    buffer plain = air_form(*state, "bits", "0");
    assert_int_equal(size, plain.size);
    assert_memory_equal(bytes, plain.bytes, size);
    buffer_release(&plain);
    jscc_free(bytes);
    jscc_air_options_free(options);
}

static void callbacks_can_cancel(void **state)
{
    jscc_air_options *options = jscc_air_options_new();
    size_t size = 0;
    assert_ok(jscc_air_options_set(options, "packet-size", "100", NULL));
    assert_int_equal(jscc_transmit(*state, options, NULL, refuse_bytes, &size, NULL),
                     JSCC_ERROR_CANCELLED);
    assert_int_equal(size, 100);
    jscc_air_options_free(options);

    buffer sent = air_form(*state, "bits", "0");
    jscc_receiver *receiver;
    assert_ok(jscc_receiver_new(NULL, refuse_picture, NULL, &receiver, NULL));
    assert_ok(jscc_receiver_push(receiver, sent.bytes, sent.size, NULL));
    assert_int_equal(jscc_receiver_finish(receiver, NULL), JSCC_ERROR_CANCELLED);
    jscc_receiver_free(receiver);
    buffer_release(&sent);
}

static void assert_not_received(const buffer *capture, size_t size, const char *words,
                                jscc_status status, const char *part)
{
    jscc_settings *settings = sample_settings(words);
    jscc_file *file;
    jscc_error error;
    assert_int_equal(jscc_receive_bytes(capture->bytes, size, NULL, settings, &file, &error),
                     status);
    assert_contains(error.message, part);
    assert_null(file);
    jscc_settings_free(settings);
}

static void each_failure_has_its_status(void **state)
{
    buffer capture = air_form(*state, "packets", "0");
    assert_not_received(&capture, 0, "", JSCC_ERROR_NOT_JSCC, "empty");
    assert_not_received(&capture, 256, "", JSCC_ERROR_DAMAGED, "too little");
    assert_not_received(&capture, capture.size, "max-pixels=100", JSCC_ERROR_LIMIT, "pixels");
    jscc_file *other = sample_file(16, 16, "");
    buffer second = air_form(other, "bits", "0");
    buffer_append(&capture, second.bytes, second.size);
    assert_not_received(&capture, capture.size, "", JSCC_ERROR_MISMATCH, "several");
    buffer_release(&second);
    buffer_release(&capture);
    jscc_file_free(other);
}

static bool are_floats(void *bytes, size_t size)
{
    block_traits *traits = samples_examine(bytes, size);
    bool are_all = true;
    for (size_t block = 0; block < size / SAMPLE_BLOCK; block++) {
        are_all &= traits[block].is_noisy_floats;
    }
    free(traits);
    return are_all;
}

static void only_floats_without_other_bytes_are_evident(void **state)
{
    (void)state;
    enum { LENGTH = 20000, PACKET_WORDS = 16 };
    static float singles[LENGTH];
    static double doubles[LENGTH];
    static int8_t bytes[LENGTH];
    static uint32_t wide_text[LENGTH];
    uint64_t random = 1;
    for (size_t i = 0; i < LENGTH; i++) {
        doubles[i] = (double)(int64_t)random_next(&random) / 3e18;
        singles[i] = (float)doubles[i];
        bytes[i] = (int8_t)((doubles[i] > 0 ? 64 : -64) + (int)random_below(&random, 17) - 8);
        wide_text[i] = (uint32_t) "0123456789ABCDEF"[random_below(&random, 16)];
    }
    assert_true(are_floats(singles, sizeof singles));
    assert_true(are_floats((uint8_t *)singles + 1, sizeof singles - 1));
    assert_true(are_floats(doubles, sizeof doubles));
    assert_false(are_floats(bytes, sizeof bytes));
    assert_false(are_floats(wide_text, sizeof wide_text));
    for (size_t i = 0; i < PACKET_WORDS; i++) {
        const uint32_t word = (uint32_t)random_next(&random);
        memcpy(&singles[LENGTH / 2 + i], &word, sizeof word);
    }
    assert_false(are_floats(singles, sizeof singles));
}

static int encode_sample(void **state)
{
    *state = sample_file(96, 96, "rate=3");
    return 0;
}

static int free_sample(void **state)
{
    jscc_file_free(*state);
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_bit_arrives_as_it_was_sent),
        cmocka_unit_test(pieces_and_peeks_change_nothing),
        cmocka_unit_test(nothing_is_lost_or_doubled_between_two_windows),
        cmocka_unit_test(a_full_receiver_hands_pictures_out_early),
        cmocka_unit_test(only_floats_without_other_bytes_are_evident),
        cmocka_unit_test(a_refused_option_changes_nothing),
        cmocka_unit_test(frames_keep_their_time_and_station),
        cmocka_unit_test(frames_and_bytes_may_follow_each_other),
        cmocka_unit_test(more_captures_than_a_file_has_receptions_all_count),

        cmocka_unit_test(calibrated_ratios_are_kept_as_they_are),
        cmocka_unit_test(peeks_add_up_over_a_long_capture),
        cmocka_unit_test(callbacks_can_cancel),
        cmocka_unit_test(each_failure_has_its_status),
    };
    return cmocka_run_group_tests(tests, encode_sample, free_sample);
}
