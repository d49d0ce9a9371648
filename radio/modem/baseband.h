/* The receiver's front end. It turns sound into baseband, keeps the last half minute of that, and
 * gives the spectrum of any symbol in it. */
#ifndef RADIO_MODEM_BASEBAND_H
#define RADIO_MODEM_BASEBAND_H

#include "radio/modem/dsp.h"
#include "radio/modem/frame.h"

enum {
    BASEBAND_HISTORY = 1 << 17,
    BASEBAND_SOUND_RING = 4096,
    /* By this many samples a sound comes later in baseband. */
    BASEBAND_DELAY = NOTCH_SIZE - NOTCH_HOP,
};

/* Where a transmission's symbols lie. Times are in samples of baseband. */
typedef struct symbol_clock {
    double start;     /* of symbol 0 */
    double period;    /* PERIOD, if both sound cards are exact */
    double frequency; /* the offset at the time `tuned`, in turns a sample */
    double drift;     /* its change in a sample */
    double tuned;
} symbol_clock;

static inline double clock_time(const symbol_clock *clock, double symbol)
{
    return clock->start + symbol * clock->period;
}

static inline double clock_frequency(const symbol_clock *clock, double time)
{
    return clock->frequency + clock->drift * (time - clock->tuned);
}

typedef struct baseband {
    uint32_t rate;
    uint64_t sound_count;
    phasor oscillator;
    phasor oscillator_step;
    phasor mixed[BASEBAND_SOUND_RING];
    lowpass decimator;
    uint64_t decimated_count;
    phasor decimated[NOTCH_HOP];
    notch_filter notch;

    int64_t count; /* the samples of baseband so far */
    phasor history[BASEBAND_HISTORY];
    lowpass interpolator;
    fft_table fft;
} baseband;

/* It must be zeroed. */
void baseband_init(baseband *signal, uint32_t rate);
/* Takes one sample of sound. Returns whether the history has grown. */
bool baseband_write(baseband *signal, float sample);

static inline phasor baseband_at(const baseband *signal, int64_t time)
{
    return signal->history[(uint64_t)time % BASEBAND_HISTORY];
}

/* Fills BODY bins. False if the symbol is not in the history. */
bool baseband_spectrum(const baseband *signal, const symbol_clock *clock, int symbol, phasor *bins);

/* ---- acquisition.c ---- */

enum {
    /* The search goes by segments of half a second, and looks back over eight seconds at most. */
    SEGMENT_SYMBOLS = 14,
    SEGMENT = SEGMENT_SYMBOLS * PERIOD,
    SEARCH_SEGMENTS = 16,
    SEARCH_SYMBOLS = SEARCH_SEGMENTS * SEGMENT_SYMBOLS,
};

typedef struct searcher {
    int64_t segments;   /* how many have been looked at */
    int64_t rest_until; /* the pilots are not tried before this many */
    /* For each of the last segments and each time modulo PERIOD: the likeness of a guard that would
     * start there to the end of its body. Noise gives a power of 1. */
    phasor guards[SEARCH_SEGMENTS][PERIOD];
    /* Each bin of each symbol, against the same bin a cycle before. */
    phasor changes[SEARCH_SYMBOLS][BODY];
    /* What that gives for the pilots, from symbol -SEARCH_SYMBOLS on. */
    float pilot_changes[MODEM_MAX_SYMBOLS + 2 * SEARCH_SYMBOLS];
} searcher;

/* It must be zeroed. */
void search_init(searcher *search);
/* Looks at the sound after the time `earliest`, if a segment has been added since the last call.
 * On success it gives a rough clock, and the number of a symbol amid those that it saw. */
bool search_run(searcher *search, const baseband *signal, double earliest, symbol_clock *clock,
                int *symbol);

#endif
