/* Acquisition: finds a transmission in baseband, wherever in it the sound happens to be.
 *
 * The guards give the timing, and the tuning modulo the carriers' spacing. That is cheap, and runs
 * all the time. Only then are the pilots tried at every tuning and every symbol's number. */
#include "radio/modem/baseband.h"

enum {
    MIN_SEGMENTS = 3,
    /* The clocks that are tried differ by this many samples over the whole stretch. */
    SLIP_STEP = 4,
    /* The largest tuning error, in carriers: 297 Hz with the fraction. */
    MAX_SHIFT = 9,
};

#define MAX_CLOCK_ERROR 0.005
/* On noise, one trial passes a threshold t with a probability of exp(-t). */
#define GUARD_THRESHOLD 11.0F
#define PILOT_THRESHOLD 20.0F
/* The share of a symbol's power that its pilots have. */
#define CLEAN_PILOTS ((float)SYMBOL_PILOTS / CARRIERS)
#define TINY 1e-30F

void search_init(searcher *search)
{
    for (int i = 0; i < MODEM_MAX_SYMBOLS + 2 * SEARCH_SYMBOLS; i++) {
        const int symbol = i - SEARCH_SYMBOLS;
        search->pilot_changes[i] = frame_pilot_sign(symbol) * frame_pilot_sign(symbol - CYCLE);
    }
}

/* ---- The guards ---- */

/* Every period counts alike, however loud it is. */
static void fold_segment(const baseband *signal, int64_t start, phasor *folded)
{
    for (int64_t time = start; time < start + SEGMENT; time += PERIOD) {
        float power = TINY;
        for (int i = 0; i < PERIOD + BODY; i++) {
            power += phasor_power(baseband_at(signal, time + i));
        }
        for (int i = 0; i < PERIOD; i++) {
            const phasor early = baseband_at(signal, time + i);
            folded[i] += phasor_against(baseband_at(signal, time + i + BODY), early) / power;
        }
    }
}

static void measure_guards(const baseband *signal, int64_t segment, phasor *guards)
{
    phasor folded[PERIOD] = {0};
    fold_segment(signal, segment * SEGMENT, folded);
    /* A tone is alike at all times, and goes with the mean. */
    phasor mean = 0;
    for (int i = 0; i < PERIOD; i++) {
        mean += folded[i] / PERIOD;
    }
    float power = TINY;
    for (int i = 0; i < PERIOD; i++) {
        guards[i] = 0;
        for (int j = RAMP / 2; j < GUARD + RAMP / 2; j++) {
            guards[i] += folded[(i + j) % PERIOD] - mean;
        }
        power += phasor_power(guards[i]) / PERIOD;
    }
    for (int i = 0; i < PERIOD; i++) {
        guards[i] /= sqrtf(power);
    }
}

typedef struct guard_match {
    float score;
    int segments;
    symbol_clock clock; /* with symbol 0 at the start of those segments */
} guard_match;

/* Tries the last `count` segments, over which the symbols come later by `slip` samples. */
static void match_guards(const searcher *search, int count, int slip, guard_match *best)
{
    const int64_t first = search->segments - count;
    phasor sums[PERIOD] = {0};
    for (int i = 0; i < count; i++) {
        const phasor *guards = search->guards[(first + i) % SEARCH_SEGMENTS];
        const int shift = ((int)lround(slip * (i + 0.5) / count) % PERIOD + PERIOD) % PERIOD;
        for (int time = 0; time < PERIOD; time++) {
            const int shifted = time + shift;
            sums[time] += guards[shifted < PERIOD ? shifted : shifted - PERIOD];
        }
    }
    for (int time = 0; time < PERIOD; time++) {
        const float score = phasor_power(sums[time]) / (float)count;
        if (score > best->score) {
            best->score = score;
            best->segments = count;
            best->clock.start = (double)(first * SEGMENT + time);
            best->clock.period = PERIOD + (double)slip / (count * SEGMENT_SYMBOLS);
            best->clock.frequency = phasor_turns(sums[time]) / BODY;
        }
    }
}

/* A strong signal shows in a short stretch, and a weak one needs a long one. */
static guard_match find_guards(const searcher *search, int available)
{
    guard_match best = {0};
    for (int count = available; count >= MIN_SEGMENTS; count /= 2) {
        const int steps = (int)ceil(MAX_CLOCK_ERROR * count * SEGMENT / SLIP_STEP);
        for (int step = -steps; step <= steps; step++) {
            match_guards(search, count, step * SLIP_STEP, &best);
        }
    }
    return best;
}

/* ---- The pilots ---- */

static void measure_changes(searcher *search, const baseband *signal, const symbol_clock *clock,
                            int count)
{
    phasor before[CYCLE][BODY] = {{0}};
    for (int symbol = 0; symbol < count; symbol++) {
        phasor bins[BODY] = {0};
        baseband_spectrum(signal, clock, symbol, bins);
        float power = TINY;
        for (int bin = 0; bin < BODY; bin++) {
            power += phasor_power(bins[bin]);
        }
        for (int bin = 0; bin < BODY; bin++) {
            const phasor value = bins[bin] / sqrtf(power);
            search->changes[symbol][bin] = phasor_against(value, before[symbol % CYCLE][bin]);
            before[symbol % CYCLE][bin] = value;
        }
    }
}

/* `count` is a multiple of LANES. The separate sums let the compiler use vectors. */
static phasor correlate(const float *real, const float *imaginary, const float *signs, int count)
{
    enum { LANES = 4 };
    float real_sums[LANES] = {0};
    float imaginary_sums[LANES] = {0};
    for (int i = 0; i < count; i += LANES) {
        for (int lane = 0; lane < LANES; lane++) {
            real_sums[lane] += real[i + lane] * signs[i + lane];
            imaginary_sums[lane] += imaginary[i + lane] * signs[i + lane];
        }
    }
    phasor sum = 0;
    for (int lane = 0; lane < LANES; lane++) {
        sum += phasor_of(real_sums[lane], imaginary_sums[lane]);
    }
    return sum;
}

typedef struct pilot_match {
    float score;
    int first;   /* the number of the first symbol */
    int shift;   /* in carriers */
    phasor turn; /* of the pilots in a cycle */
} pilot_match;

/* Tries every number of the first symbol that equals `phase` modulo CYCLE. */
static void match_pilots(const searcher *search, int count, int shift, int phase, pilot_match *best)
{
    float real[SEARCH_SYMBOLS];
    float imaginary[SEARCH_SYMBOLS];
    float power = TINY;
    for (int i = 0; i < count; i++) {
        phasor sum = 0;
        for (int column = (phase + i) % CYCLE; column < COLUMNS; column += CYCLE) {
            sum += search->changes[i][frame_bin(frame_columns[column] + shift, BODY)];
        }
        /* No symbol may count for much more than clean pilots would, as one with a tone could. */
        sum /= sqrtf(1 + phasor_power(sum) / (CLEAN_PILOTS * CLEAN_PILOTS));
        real[i] = crealf(sum);
        imaginary[i] = cimagf(sum);
        power += phasor_power(sum);
    }
    for (int first = phase - count; first < MODEM_MAX_SYMBOLS; first += CYCLE) {
        const float *signs = search->pilot_changes + SEARCH_SYMBOLS + first;
        const phasor sum = correlate(real, imaginary, signs, count);
        if (phasor_power(sum) > best->score * power) {
            *best = (pilot_match){phasor_power(sum) / power, first, shift, sum};
        }
    }
}

static bool find_pilots(searcher *search, const baseband *signal, int count, symbol_clock *clock,
                        int *symbol)
{
    measure_changes(search, signal, clock, count);
    pilot_match best = {0};
    for (int shift = -MAX_SHIFT; shift <= MAX_SHIFT; shift++) {
        for (int phase = 0; phase < CYCLE; phase++) {
            match_pilots(search, count, shift, phase, &best);
        }
    }
    /* A shift by whole carriers turns the pilots too, because of the guards. */
    const double shift_turns = (double)best.shift * CYCLE * PERIOD / BODY;
    const double rest = phasor_turns(phasor_against(best.turn, phasor_turn(shift_turns)));
    clock->frequency += (shift_turns + rest) / (CYCLE * clock->period);
    clock->start -= best.first * clock->period;
    *symbol = best.first + count / 2;
    return best.score > PILOT_THRESHOLD;
}

bool search_run(searcher *search, const baseband *signal, double earliest, symbol_clock *clock,
                int *symbol)
{
    const int64_t whole = (signal->count - BODY) / SEGMENT;
    const int64_t first = whole > SEARCH_SEGMENTS ? whole - SEARCH_SEGMENTS : 0;
    if (whole == search->segments) {
        return false;
    }
    for (int64_t i = search->segments > first ? search->segments : first; i < whole; i++) {
        measure_guards(signal, i, search->guards[i % SEARCH_SEGMENTS]);
    }
    search->segments = whole;
    const int64_t first_unused = (int64_t)fmax(earliest / SEGMENT, (double)first);
    const guard_match guards = find_guards(search, (int)(whole - first_unused));
    if (guards.score < GUARD_THRESHOLD || whole < search->rest_until) {
        return false;
    }
    /* The pilots are slow to try, and a long stretch changes only slowly. */
    search->rest_until = whole + guards.segments / 4;
    *clock = guards.clock;
    const int count = guards.segments * SEGMENT_SYMBOLS / CYCLE * CYCLE;
    return find_pilots(search, signal, count, clock, symbol);
}
