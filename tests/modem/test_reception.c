/* The receiver, through simulated radios and the faults of real recordings. */
#include "tests/format/support.h"

#include "radio/channel/channels.h"
#include "radio/modem/dsp.h"
#include "radio/modem/frame.h"
#include "tests/modem/listener.h"

enum { RATE = 8000, SYMBOLS = 277, SYMBOL_SAMPLES = RATE * MODEM_SYMBOL_MS / 1000 };

/* Two transmissions of ten seconds, with the messages 0 and 1. */
static sound sent[2];

static sound transmission(uint64_t message, uint32_t rate, uint32_t lead_in_ms)
{
    return known_sound(&(modem_beacon){SYMBOLS, DEFAULT_PEAK, message}, rate, lead_in_ms);
}

static int transmit(void **state)
{
    (void)state;
    sent[0] = transmission(0, RATE, 0);
    sent[1] = transmission(1, RATE, 0);
    return 0;
}

static int release(void **state)
{
    (void)state;
    free(sent[0].samples);
    free(sent[1].samples);
    return 0;
}

/* ---- Damage. Each function takes the sound over, and returns the result. ---- */

static sound part_of(int message, size_t first, size_t end)
{
    sound result = {0};
    sound_append(&result, &sent[message], first, end);
    return result;
}

static sound whole(int message)
{
    return part_of(message, 0, sent[message].count);
}

static sound joined(sound first, sound second)
{
    sound_append(&first, &second, 0, second.count);
    free(second.samples);
    return first;
}

static sound silence(size_t count)
{
    return (sound){calloc(count, sizeof(float)), count};
}

static sound faded(sound signal, double snr, voice_fading fading)
{
    assert_true(voice_radio_pass((voice_radio){RATE, snr, sound_power(&sent[0]), fading, 1},
                                 signal.samples, signal.count));
    return signal;
}

static sound noisy(sound signal, double snr)
{
    return faded(signal, snr, VOICE_FADING_NONE);
}

/* The drift is in Hz a second. */
static sound mistuned(sound signal, double offset, double drift)
{
    enum { REACH = 26, RING = 64 };
    static lowpass filter;
    lowpass_init(&filter, (double)CENTRE_HZ / RATE, REACH);
    phasor mixed[RING] = {0};
    for (size_t i = 0; i < signal.count; i++) {
        const double time = (double)i / RATE;
        mixed[i % RING] = 2 * signal.samples[i] * phasor_turn(-CENTRE_HZ * time);
        const phasor envelope = lowpass_at(&filter, mixed, RING, (double)i - REACH);
        const double turns = (CENTRE_HZ + offset + drift * time / 2) * time;
        signal.samples[i] = crealf(envelope * phasor_turn(turns));
    }
    return signal;
}

/* A buzz with a wandering pitch, in syllables. */
static sound speech(size_t count)
{
    sound signal = silence(count);
    double turns = 0;
    for (size_t i = 0; i < count; i++) {
        const double time = (double)i / RATE;
        turns += (120 + 30 * sin(5 * time)) / RATE;
        signal.samples[i] = (float)((turns - floor(turns) - 0.5) * fmax(sin(17 * time), 0) * 3);
    }
    return signal;
}

/* ---- Checks ---- */

static listener_log listen_at(sound signal, uint32_t rate, size_t piece)
{
    listener_log log = {0};
    modem_receiver *receiver = logging_receiver(rate, &log);
    for (size_t i = 0; i < signal.count; i += piece) {
        const size_t left = signal.count - i;
        modem_receiver_write(receiver, signal.samples + i, left < piece ? left : piece);
    }
    modem_receiver_flush(receiver);
    assert_null(modem_receiver_peek(receiver));
    free(receiver);
    free(signal.samples);
    return log;
}

static listener_log listen_to(sound signal)
{
    return listen_at(signal, RATE, 1000);
}

static void assert_near(double value, double wanted, double tolerance)
{
    if (!(fabs(value - wanted) <= tolerance)) {
        fail_msg("%g is not within %g of %g", value, tolerance, wanted);
    }
}

/* At most `missing` of the symbols are lost, and the precisions are honest. */
static void assert_heard(const logged_transmission *heard, uint64_t message, uint32_t symbols,
                         uint32_t missing)
{
    const double cells = heard->symbols_heard * MODEM_SYMBOL_CELLS;
    assert_int_equal(heard->beacon.message, message);
    assert_int_equal(heard->beacon.symbols, SYMBOLS);
    assert_int_equal(heard->beacon.peak, DEFAULT_PEAK);
    assert_in_range(heard->symbols_heard, symbols - missing, symbols + 1);
    assert_near(heard->misfit / cells, 1, 0.15);
    assert_in_range(heard->blunders, 0, 3);
}

/* The cells are worth as much as on white noise of this SNR, less `loss` dB at most. */
static void assert_quality(const logged_transmission *heard, double snr, double loss)
{
    const double cells = heard->symbols_heard * MODEM_SYMBOL_CELLS;
    const double precision = expm1(heard->information / cells);
    const double below = 10 * log10(modem_expected_precision(snr, DEFAULT_PEAK) / precision);
    if (!(below <= loss)) {
        fail_msg("the cells are %.2f dB below those at an SNR of %g", below, snr);
    }
}

static logged_transmission assert_whole(listener_log log, double snr, double loss)
{
    assert_int_equal(log.count, 1);
    assert_heard(&log.heard[0], 0, SYMBOLS, snr < 0 ? 12 : 2);
    assert_quality(&log.heard[0], snr, loss);
    return log.heard[0];
}

/* ---- Channels ---- */

static void white_noise_costs_what_was_planned(void **state)
{
    (void)state;
    const double snrs[] = {-6, 0, 20};
    for (size_t i = 0; i < COUNT(snrs); i++) {
        const listener_log log = listen_to(noisy(joined(silence(RATE), whole(0)), snrs[i]));
        const logged_transmission reception = assert_whole(log, snrs[i], 0.4);
        assert_near(reception.snr, snrs[i], 0.7);
        assert_near(reception.start, 1, 0.01);
    }
}

static void poor_fading_is_followed(void **state)
{
    (void)state;
    /* With a perfect estimate, Rayleigh fading would cost 2 dB here. */
    assert_whole(listen_to(faded(whole(0), 10, VOICE_FADING_POOR)), 10, 3.5);
}

static void tuning_and_clock_are_found(void **state)
{
    (void)state;
    for (int sign = -1; sign <= 1; sign += 2) {
        const sound fast = transmission(0, (uint32_t)(RATE - sign * RATE / 250), 0);
        const logged_transmission reception =
            assert_whole(listen_to(mistuned(noisy(fast, 15), sign * 250, 0)), 15, 1);
        assert_near(reception.tuning_error, sign * 250, 0.5);
        assert_near(reception.clock_error, sign * 0.004, 0.0001);
    }
}

static void drift_is_followed(void **state)
{
    (void)state;
    assert_whole(listen_to(noisy(mistuned(whole(0), 0, 0.5), 0)), 0, 0.6);
}

static void a_strong_tone_is_notched(void **state)
{
    (void)state;
    sound signal = noisy(whole(0), 15);
    const double amplitude = sqrt(2 * 10 * sound_power(&sent[0]));
    for (size_t i = 0; i < signal.count; i++) {
        signal.samples[i] += (float)(amplitude * sin(TWO_PI * 1234 * (double)i / RATE));
    }
    const listener_log log = listen_to(signal);
    assert_int_equal(log.count, 1);
    assert_quality(&log.heard[0], 15, 1.5);
}

static void a_gain_control_and_de_emphasis_cost_little(void **state)
{
    (void)state;
    sound signal = noisy(whole(0), 15);
    double filtered = 0;
    double power = 1;
    for (size_t i = 0; i < signal.count; i++) {
        filtered = 0.85 * filtered + signal.samples[i];
        power += (filtered * filtered - power) / (0.05 * RATE);
        signal.samples[i] = (float)(filtered / sqrt(power));
    }
    assert_whole(listen_to(signal), 15, 0.7);
}

/* The pilots are too far apart to see an echo of 8 ms. Taken as noise, it would cost 4 dB. */
static void the_beacon_measures_a_late_echo(void **state)
{
    (void)state;
    enum { DELAY = RATE * 8 / 1000 };
    sound signal = whole(0);
    for (size_t i = DELAY; i < signal.count; i++) {
        signal.samples[i] += 0.25F * sent[0].samples[i - DELAY];
    }
    const listener_log log = listen_to(noisy(signal, 15));
    assert_int_equal(log.count, 1);
    assert_quality(&log.heard[0], 15, 3);
}

/* ---- Recordings ---- */

static void dropped_samples_cost_only_their_symbols(void **state)
{
    (void)state;
    const struct {
        uint32_t samples;
        uint32_t missing; /* symbols, besides those that were dropped */
        double loss;
    } gaps[] = {
        /* A jump within the guard blurs the estimate for a second. */
        {12, 4, 1},
        /* Evenly spaced pilots would not show a third of a body. */
        {85, 4, 0.6},
        {4000, 4, 0.6},
        /* After whole cycles, the pilots are on the same carriers again. In the second case their
         * signs agree for a while too, and only the beacon shows the gap. */
        {4 * SYMBOL_SAMPLES, 4, 0.6},
        {8 * SYMBOL_SAMPLES, 16, 0.6},
    };
    for (size_t i = 0; i < COUNT(gaps); i++) {
        const sound signal =
            joined(part_of(0, 0, 40000), part_of(0, 40000 + gaps[i].samples, sent[0].count));
        const listener_log log = listen_to(noisy(signal, 15));
        assert_int_equal(log.count, 1);
        assert_heard(&log.heard[0], 0, SYMBOLS - gaps[i].samples / SYMBOL_SAMPLES, gaps[i].missing);
        assert_quality(&log.heard[0], 15, gaps[i].loss);
    }
}

static void a_closed_squelch_gives_no_cells(void **state)
{
    (void)state;
    enum { CLOSED = 84 };
    sound signal = noisy(whole(0), 15);
    memset(signal.samples + 100 * SYMBOL_SAMPLES, 0, CLOSED * SYMBOL_SAMPLES * sizeof(float));
    const listener_log log = listen_to(signal);
    assert_int_equal(log.count, 1);
    assert_heard(&log.heard[0], 0, SYMBOLS - CLOSED, 3);
}

static void any_quarter_is_placed(void **state)
{
    (void)state;
    const size_t quarter = sent[0].count / 4;
    for (size_t first = 0; first < 4 * quarter; first += quarter) {
        const listener_log log = listen_to(noisy(part_of(0, first, first + quarter), 15));
        assert_int_equal(log.count, 1);
        assert_heard(&log.heard[0], 0, SYMBOLS / 4, 2);
        assert_near(log.heard[0].start, -(double)first / RATE, 0.01);
    }
}

static void transmissions_in_a_row_all_come_out(void **state)
{
    (void)state;
    enum { ABORTED = 50 };
    sound signal = joined(part_of(1, 0, ABORTED * SYMBOL_SAMPLES + 50), whole(0));
    signal = joined(joined(signal, whole(0)), speech(2 * RATE));
    const listener_log log = listen_to(noisy(joined(signal, transmission(1, RATE, 500)), 15));
    assert_int_equal(log.count, 4);
    assert_heard(&log.heard[0], 1, ABORTED, 2);
    assert_heard(&log.heard[1], 0, SYMBOLS, 1);
    assert_heard(&log.heard[2], 0, SYMBOLS, 1);
    assert_heard(&log.heard[3], 1, SYMBOLS, 1);
}

static void a_cut_to_the_same_place_in_another_is_seen(void **state)
{
    (void)state;
    enum { CUT = 140 };
    const sound signal = joined(part_of(0, 0, CUT * SYMBOL_SAMPLES + 32),
                                part_of(1, CUT * SYMBOL_SAMPLES + 32, sent[1].count));
    const listener_log log = listen_to(noisy(signal, 15));
    assert_int_equal(log.count, 2);
    assert_heard(&log.heard[0], 0, CUT, 2);
    assert_heard(&log.heard[1], 1, SYMBOLS - CUT, 8);
}

static void rate_level_and_pieces_do_not_matter(void **state)
{
    (void)state;
    const listener_log in_one = listen_at(whole(0), RATE, SIZE_MAX / 2);
    const listener_log one_by_one = listen_at(whole(0), RATE, 1);
    assert_true(in_one.heard[0].information == one_by_one.heard[0].information);

    const uint32_t rates[] = {11025, 44100};
    const float levels[] = {1e-5F, 32768};
    for (size_t i = 0; i < COUNT(rates); i++) {
        sound signal = transmission(0, rates[i], 0);
        for (size_t j = 0; j < signal.count; j++) {
            signal.samples[j] *= levels[i];
        }
        signal.samples[0] = NAN;
        signal.samples[1] = INFINITY;
        assert_whole(listen_at(signal, rates[i], 777), 50, 0.4);
    }
}

static void cells_come_while_the_sound_runs(void **state)
{
    (void)state;
    listener_log log = {0};
    modem_receiver *receiver = logging_receiver(RATE, &log);
    const sound quiet = noisy(silence(15 * RATE), 15);
    modem_receiver_write(receiver, sent[0].samples, 7 * RATE);
    assert_true(modem_receiver_peek(receiver)->symbols_heard * MODEM_SYMBOL_MS >= 3000);
    /* A transmission that breaks off is given up, and a whole one ends at once. */
    modem_receiver_write(receiver, quiet.samples, quiet.count);
    assert_int_equal(log.count, 1);
    modem_receiver_write(receiver, sent[1].samples, sent[1].count);
    modem_receiver_write(receiver, quiet.samples, 3 * RATE / 2);
    assert_null(modem_receiver_peek(receiver));
    assert_int_equal(log.count, 2);
    assert_near(log.heard[1].start, 22, 0.01);
    free(receiver);
    free(quiet.samples);
}

static void other_sounds_give_nothing(void **state)
{
    (void)state;
    /* Backwards, a transmission has all of its guards and none of its pilots. */
    sound backwards = whole(0);
    for (size_t i = 0; i < backwards.count; i++) {
        backwards.samples[i] = sent[0].samples[backwards.count - 1 - i];
    }
    const sound others = joined(joined(speech(10 * RATE), silence(10 * RATE)), backwards);
    assert_int_equal(listen_to(noisy(others, 15)).count, 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(white_noise_costs_what_was_planned),
        cmocka_unit_test(poor_fading_is_followed),
        cmocka_unit_test(tuning_and_clock_are_found),
        cmocka_unit_test(drift_is_followed),
        cmocka_unit_test(a_strong_tone_is_notched),
        cmocka_unit_test(a_gain_control_and_de_emphasis_cost_little),
        cmocka_unit_test(the_beacon_measures_a_late_echo),
        cmocka_unit_test(dropped_samples_cost_only_their_symbols),
        cmocka_unit_test(a_closed_squelch_gives_no_cells),
        cmocka_unit_test(any_quarter_is_placed),
        cmocka_unit_test(transmissions_in_a_row_all_come_out),
        cmocka_unit_test(a_cut_to_the_same_place_in_another_is_seen),
        cmocka_unit_test(rate_level_and_pieces_do_not_matter),
        cmocka_unit_test(cells_come_while_the_sound_runs),
        cmocka_unit_test(other_sounds_give_nothing),
    };
    return cmocka_run_group_tests(tests, transmit, release);
}
