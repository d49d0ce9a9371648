/* Pictures as sound, through a simulated radio to a receiver that is told nothing. */
#include "radio/channel/channels.h"
#include "tests/format/support.h"

#include <math.h>

enum { RATE = 8000, MAX_PICTURES = 8 };

#define PLAN "seconds=10 sender=E/T no-verify"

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

/* From words such as "id=3 extra=1", after a sample rate of RATE. */
static jscc_air_options *options_of(const char *words)
{
    jscc_air_options *options = jscc_air_options_new();
    assert_ok(jscc_air_options_set(options, "sample-rate", "8000", NULL));
    char *copy = strdup(words);
    for (char *word = strtok(copy, " "); word != NULL; word = strtok(NULL, " ")) {
        char *value = strchr(word, '=');
        *value++ = '\0';
        assert_ok(jscc_air_options_set(options, word, value, NULL));
    }
    free(copy);
    return options;
}

typedef struct sound {
    float *samples;
    size_t count;
} sound;

static sound sound_of(const jscc_file *file, const char *words)
{
    jscc_air_options *options = options_of(words);
    sound made;
    assert_ok(jscc_transmit_sound(file, options, NULL, &made.samples, &made.count, NULL));
    jscc_air_options_free(options);
    return made;
}

static sound with_noise(sound clean, double snr, uint64_t seed)
{
    double power = 0;
    for (size_t i = 0; i < clean.count; i++) {
        power += clean.samples[i] * clean.samples[i] / (double)clean.count;
    }
    assert_true(voice_radio_pass((voice_radio){RATE, snr, power, VOICE_FADING_NONE, seed},
                                 clean.samples, clean.count));
    return clean;
}

typedef struct station {
    jscc_receiver *receiver;
    size_t count;
    jscc_file *files[MAX_PICTURES];
    jscc_arrival arrival; /* the last */
    buffer scrap;
} station;

static bool keep_picture(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    station *heard = user;
    assert_true(heard->count < MAX_PICTURES);
    heard->files[heard->count++] = reread(file);
    heard->arrival = *arrival;
    jscc_file_free(file);
    return true;
}

static bool keep_scrap(void *user, const uint8_t *bytes, size_t size)
{
    buffer_append(&((station *)user)->scrap, bytes, size);
    return true;
}

static void open_station(station *heard)
{
    *heard = (station){0};
    assert_ok(jscc_receiver_new(NULL, keep_picture, heard, &heard->receiver, NULL));
    jscc_receiver_keep_scraps(heard->receiver, keep_scrap, heard);
}

static void close_station(station *heard)
{
    for (size_t i = 0; i < heard->count; i++) {
        jscc_file_free(heard->files[i]);
    }
    jscc_receiver_free(heard->receiver);
    buffer_release(&heard->scrap);
}

/* From one share of its length to another. */
static void play(const station *heard, sound whole, double from, double to)
{
    const size_t first = (size_t)(from * (double)whole.count);
    const size_t end = (size_t)(to * (double)whole.count);
    assert_ok(
        jscc_receiver_push_sound(heard->receiver, whole.samples + first, end - first, RATE, NULL));
}

/* All of it as one capture. It frees the sound. */
static void hear(station *heard, sound whole)
{
    open_station(heard);
    play(heard, whole, 0, 1);
    assert_ok(jscc_receiver_finish(heard->receiver, NULL));
    jscc_free(whole.samples);
}

static double complete_psnr(sound whole)
{
    station heard;
    hear(&heard, whole);
    assert_int_equal(heard.count, 1);
    const outcome result = outcome_of(heard.files[0]);
    assert_true(result.complete);
    close_station(&heard);
    return result.psnr;
}

/* A stream carries no residual. */
static double psnr_as_stream(const jscc_file *sent)
{
    uint8_t *bytes;
    size_t size;
    jscc_file *heard;
    assert_ok(jscc_transmit_bytes(sent, NULL, NULL, &bytes, &size, NULL));
    assert_ok(jscc_receive_bytes(bytes, size, NULL, NULL, &heard, NULL));
    const double psnr = outcome_of(heard).psnr;
    jscc_file_free(heard);
    jscc_free(bytes);
    return psnr;
}

static void the_picture_is_complete_as_planned_and_better_above(void **state)
{
    const jscc_info *info = jscc_file_info(*state);
    assert_string_equal(info->channel, "voice:0");
    const double weak = complete_psnr(with_noise(sound_of(*state, ""), 0.5, 1));
    assert_true(weak > psnr_as_stream(*state) + 0.4);
    station heard;
    hear(&heard, with_noise(sound_of(*state, "id=9"), 15, 1));
    assert_true(outcome_of(heard.files[0]).psnr > weak + 2);
    assert_string_equal(heard.arrival.format, "wav");
    assert_int_equal(heard.arrival.id, 9);
    assert_float_equal(heard.arrival.share, 1, 0.01);
    assert_float_equal(heard.arrival.snr, 15, 1);
    assert_float_equal(heard.arrival.tuning_error, 0, 1);
    assert_float_equal(jscc_file_capture(heard.files[0], 0)->snr, heard.arrival.snr, 0.051);
    assert_null(jscc_receiver_trouble(heard.receiver, 0));
    close_station(&heard);
}

static void the_sound_is_never_longer_than_planned(void **state)
{
    (void)state;
    static const struct {
        const char *words;
        double seconds;
    } plans[] = {{"seconds=10 channel=voice:-5 no-verify", 10},
                 {"seconds=11.7 channel=voice:7.5 no-verify", 11.7},
                 {"seconds=10 effort=light", 10}};
    for (size_t i = 0; i < COUNT(plans); i++) {
        jscc_file *file = sample_file(96, 64, plans[i].words);
        const sound made = sound_of(file, "");
        assert_in_range(made.count, RATE * (plans[i].seconds - 0.25), RATE * plans[i].seconds);
        assert_float_equal(jscc_file_info(file)->seconds, (double)made.count / RATE, 0.001);
        assert_true(complete_psnr(with_noise(made, 9, i)) >= psnr_as_stream(file));
        jscc_file_free(file);
    }
}

static void any_quarter_gives_a_picture(void **state)
{
    jscc_file *strong = sample_file(160, 128, "seconds=12 channel=voice:12 no-verify");
    const jscc_file *files[] = {*state, strong};
    for (size_t i = 0; i < COUNT(files); i++) {
        const sound whole = with_noise(sound_of(files[i], ""), 15, i);
        for (int eighth = 0; eighth <= 6; eighth++) {
            station heard;
            open_station(&heard);
            play(&heard, whole, eighth / 8.0, eighth / 8.0 + 0.25);
            assert_ok(jscc_receiver_finish(heard.receiver, NULL));
            assert_int_equal(heard.count, 1);
            assert_float_equal(heard.arrival.share, 0.25, 0.02);
            close_station(&heard);
        }
        jscc_free(whole.samples);
    }
    jscc_file_free(strong);
}

static void peeks_show_it_growing_and_change_nothing(void **state)
{
    (void)state;
    jscc_file *file = sample_file(160, 128, "seconds=36 no-verify");
    const sound whole = with_noise(sound_of(file, ""), 15, 1);
    station peeking;
    open_station(&peeking);
    play(&peeking, whole, 0, 0.39);
    assert_ok(jscc_receiver_peek(peeking.receiver, NULL));
    assert_ok(jscc_receiver_peek(peeking.receiver, NULL));
    assert_true(peeking.count == 1 && !peeking.arrival.is_final);
    play(&peeking, whole, 0.39, 0.8);
    assert_ok(jscc_receiver_peek(peeking.receiver, NULL));
    play(&peeking, whole, 0.8, 1);
    assert_ok(jscc_receiver_finish(peeking.receiver, NULL));
    assert_int_equal(peeking.count, 3);
    assert_true(outcome_of(peeking.files[1]).psnr > outcome_of(peeking.files[0]).psnr);

    station patient;
    hear(&patient, whole);
    assert_ok(jscc_file_merge(patient.files[0], peeking.files[2], NULL));
    assert_int_equal(jscc_file_info(patient.files[0])->capture_count, 1);
    close_station(&patient);
    close_station(&peeking);
    jscc_file_free(file);
}

static void two_weak_receptions_are_as_good_as_one_strong(void **state)
{
    station first;
    station second;
    hear(&first, with_noise(sound_of(*state, ""), -2.3, 1));
    hear(&second, with_noise(sound_of(*state, ""), -2.3, 2));
    assert_false(outcome_of(first.files[0]).complete);
    assert_ok(jscc_file_merge(first.files[0], second.files[0], NULL));
    const outcome both = outcome_of(first.files[0]);
    assert_true(both.complete);
    assert_float_equal(both.psnr, complete_psnr(with_noise(sound_of(*state, ""), 0.5, 3)), 0.3);
    close_station(&first);
    close_station(&second);
}

static void repeats_and_top_ups_add_up(void **state)
{
    assert_true(complete_psnr(with_noise(sound_of(*state, "extra=1"), -2.3, 1)) >
                psnr_as_stream(*state));
    static const char *const sequels[] = {"", "resume=0 extra=1"};
    for (size_t i = 0; i < COUNT(sequels); i++) {
        const sound sounds[] = {with_noise(sound_of(*state, ""), -2.3, 1),
                                with_noise(sound_of(*state, sequels[i]), -2.3, 2)};
        station heard;
        open_station(&heard);
        for (size_t part = 0; part < COUNT(sounds); part++) {
            play(&heard, sounds[part], 0, 1);
            jscc_free(sounds[part].samples);
        }
        assert_ok(jscc_receiver_finish(heard.receiver, NULL));
        assert_int_equal(heard.count, 1);
        assert_float_equal(heard.arrival.share, 2, 0.05);
        assert_true(outcome_of(heard.files[0]).complete);
        close_station(&heard);
    }
}

static void a_scrap_of_sound_counts_later(void **state)
{
    const sound whole = with_noise(sound_of(*state, ""), -2, 1);
    station first;
    open_station(&first);
    play(&first, whole, 0, 0.35);
    assert_ok(jscc_receiver_finish(first.receiver, NULL));
    assert_int_equal(first.count, 0);
    assert_contains(jscc_receiver_trouble(first.receiver, 0), "too little of the picture");

    station second;
    open_station(&second);
    assert_ok(jscc_receiver_add_scrap(second.receiver, first.scrap.bytes, first.scrap.size, NULL));
    play(&second, whole, 0.65, 1);
    assert_ok(jscc_receiver_finish(second.receiver, NULL));
    assert_int_equal(second.count, 1);
    assert_float_equal(second.arrival.share, 0.7, 0.03);
    assert_float_equal(jscc_file_capture(second.files[0], 0)->snr, -2, 1);
    close_station(&first);
    close_station(&second);
    jscc_free(whole.samples);
}

static void a_peek_copies_a_scrap_and_uses_nothing_up(void **state)
{
    static const float silence[8 * RATE];
    const sound whole = with_noise(sound_of(*state, ""), -2, 1);
    station heard;
    open_station(&heard);
    play(&heard, whole, 0, 0.35);
    assert_ok(jscc_receiver_push_sound(heard.receiver, silence, sizeof silence / sizeof *silence,
                                       RATE, NULL));
    assert_ok(jscc_receiver_peek_with_scraps(heard.receiver, NULL));
    const size_t size = heard.scrap.size;
    assert_true(size > 0);
    assert_null(jscc_receiver_trouble(heard.receiver, 0));

    assert_ok(jscc_receiver_finish(heard.receiver, NULL));
    assert_int_equal(heard.scrap.size, 2 * size);
    assert_memory_equal(heard.scrap.bytes, heard.scrap.bytes + size, size);
    close_station(&heard);
    jscc_free(whole.samples);
}

static void a_relay_and_an_older_file_go_as_bits(void **state)
{
    station relay;
    hear(&relay, with_noise(sound_of(*state, ""), 10, 1));
    jscc_file *older = sample_file(160, 128, "size=2000 channel=awgn:-2 format-version=1");
    station heard;
    open_station(&heard);
    const jscc_file *files[] = {relay.files[0], older};
    for (size_t i = 0; i < COUNT(files); i++) {
        const sound made = with_noise(sound_of(files[i], ""), 3, i);
        play(&heard, made, 0, 1);
        jscc_free(made.samples);
    }
    assert_ok(jscc_receiver_finish(heard.receiver, NULL));
    assert_int_equal(heard.count, COUNT(files));
    for (size_t i = 0; i < COUNT(files); i++) {
        const outcome result = outcome_of(heard.files[i]);
        assert_true(result.complete);
        assert_true(result.psnr == psnr_as_stream(files[i]));
    }
    close_station(&heard);
    close_station(&relay);
    jscc_file_free(older);
}

static void the_simulated_radio_fades_when_asked(void **state)
{
    static const char *const specs[] = {"voice:12", "voice:12:poor"};
    double psnr[COUNT(specs)];
    for (size_t i = 0; i < COUNT(specs); i++) {
        jscc_file *file = reread(*state);
        assert_ok(jscc_channel_apply(file, specs[i], 5, NULL));
        assert_int_equal(jscc_file_info(file)->capture_count, 1);
        assert_contains(jscc_file_capture(file, 0)->note, specs[i]);
        psnr[i] = outcome_of(file).psnr;
        jscc_file_free(file);
    }
    assert_float_equal(psnr[0], complete_psnr(with_noise(sound_of(*state, ""), 12, 1)), 0.2);
    assert_true(psnr[1] < psnr[0] - 0.2 && psnr[1] > psnr_as_stream(*state));
    jscc_error error;
    assert_int_equal(jscc_channel_apply(*state, "voice:3:bad", 1, &error), JSCC_ERROR_ARGUMENT);
    assert_contains(error.message, "good, moderate or poor");
}

static void sound_without_a_picture_is_described(void **state)
{
    (void)state;
    static const struct {
        float gain, offset;
        const char *part;
    } cases[] = {{0, 0, "is silent"},
                 {1e-5F, 0.2F, "is silent"},
                 {NAN, 0, "is silent"},
                 {30, 0, "is clipped"},
                 {0.5F, 0, "2 seconds of sound are neither"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        const sound made = {calloc(2 * RATE, sizeof(float)), 2 * RATE};
        for (size_t at = 0; at < made.count; at++) {
            const float sample = cases[i].gain * sinf(0.71F * (float)at) + cases[i].offset;
            made.samples[at] = fabsf(sample) > 1 ? copysignf(1, sample) : sample;
        }
        station heard;
        hear(&heard, made);
        assert_true(heard.count == 0 && heard.scrap.size == 0);
        assert_contains(jscc_receiver_trouble(heard.receiver, 0), cases[i].part);
        close_station(&heard);
    }
}

static void a_wav_file_holds_the_same_sound(void **state)
{
    const sound made = sound_of(*state, "sample-rate=11025");
    jscc_air_options *options = options_of("sample-rate=11025 format=wav");
    uint8_t *bytes;
    size_t size;
    assert_ok(jscc_transmit_bytes(*state, options, NULL, &bytes, &size, NULL));
    assert_int_equal(size, 44 + 2 * made.count);
    assert_memory_equal(bytes + 8,
                        "WAVEfmt \x10\0\0\0\1\0\1\0\x11\x2B\0\0\x22\x56\0\0\2\0\x10\0data", 32);
    assert_int_equal(bytes[4] | bytes[5] << 8 | bytes[6] << 16, size - 8);
    assert_int_equal(bytes[40] | bytes[41] << 8 | bytes[42] << 16, size - 44);
    for (size_t i = 0; i < made.count; i++) {
        const int16_t sample = (int16_t)(bytes[44 + 2 * i] | bytes[45 + 2 * i] << 8);
        assert_true(fabsf((float)sample - INT16_MAX * made.samples[i]) < 0.51F);
    }
    jscc_free(bytes);
    jscc_free(made.samples);
    jscc_air_options_free(options);
}

static void a_lead_in_and_morse_code_surround_the_picture(void **state)
{
    enum { DOT = RATE * 60 / 1000 };
    static const char keying[] = "       #   ### # # ### #   ###   ";
    const sound plain = sound_of(*state, "");
    const sound signed_off = sound_of(*state, "morse=true");
    assert_int_equal(signed_off.count, plain.count + DOT * strlen(keying));
    for (size_t dot = 0; dot < strlen(keying); dot++) {
        const float crest = signed_off.samples[plain.count + dot * DOT + DOT / 2 + 2];
        assert_int_equal(crest > 0.4F ? '#' : ' ', keying[dot]);
    }
    const sound led = sound_of(*state, "lead-in=0.5 morse=true");
    assert_in_range(led.count - signed_off.count, RATE / 2, RATE * 54 / 100);
    assert_float_equal(complete_psnr(with_noise(led, 30, 1)),
                       complete_psnr(with_noise(plain, 30, 1)), 0.3);
    jscc_free(signed_off.samples);
}

static void what_cannot_be_sent_as_sound_is_refused(void **state)
{
    jscc_file *nameless = sample_file(16, 16, "");
    jscc_file *lengthy = sample_file(128, 96, "lossless channel=bsc:0.35 no-verify");
    const struct {
        const jscc_file *file;
        const char *options, *settings, *part;
    } cases[] = {{*state, "format=wav", "format-version=2", "wav needs format version 3"},
                 {*state, "format=wav order=progressive", "", "wav takes none of"},
                 {*state, "format=wav resume=50 extra=100", "", "seconds of sound at most"},
                 {*state, "format=bits", "", "need the format wav"},
                 {nameless, "format=wav morse=true", "", "a sender's name"},
                 {lengthy, "format=wav", "", "the most is 300"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        jscc_air_options *options = options_of(cases[i].options);
        jscc_settings *settings = sample_settings(cases[i].settings);
        uint8_t *bytes;
        size_t size;
        jscc_error error;
        assert_int_not_equal(
            jscc_transmit_bytes(cases[i].file, options, settings, &bytes, &size, &error), JSCC_OK);
        assert_contains(error.message, cases[i].part);
        jscc_settings_free(settings);
        jscc_air_options_free(options);
    }
    jscc_file_free(nameless);
    jscc_file_free(lengthy);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_picture_is_complete_as_planned_and_better_above),
        cmocka_unit_test(the_sound_is_never_longer_than_planned),
        cmocka_unit_test(any_quarter_gives_a_picture),
        cmocka_unit_test(peeks_show_it_growing_and_change_nothing),
        cmocka_unit_test(two_weak_receptions_are_as_good_as_one_strong),
        cmocka_unit_test(repeats_and_top_ups_add_up),
        cmocka_unit_test(a_scrap_of_sound_counts_later),
        cmocka_unit_test(a_peek_copies_a_scrap_and_uses_nothing_up),
        cmocka_unit_test(a_relay_and_an_older_file_go_as_bits),
        cmocka_unit_test(the_simulated_radio_fades_when_asked),
        cmocka_unit_test(sound_without_a_picture_is_described),
        cmocka_unit_test(a_wav_file_holds_the_same_sound),
        cmocka_unit_test(a_lead_in_and_morse_code_surround_the_picture),
        cmocka_unit_test(what_cannot_be_sent_as_sound_is_refused),
    };
    return cmocka_run_group_tests(tests, encode, release);
}
