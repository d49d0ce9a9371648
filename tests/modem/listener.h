/* Makes transmissions of known cells, and checks what a receiver gives. It is shared with the fuzz
 * target, so it does without cmocka, and aborts where the receiver breaks a promise. */
#ifndef TESTS_MODEM_LISTENER_H
#define TESTS_MODEM_LISTENER_H

#include "radio/modem/modem.h"

enum { DEFAULT_PEAK = 11, MAX_LOGGED = 8 };

typedef struct sound {
    float *samples;
    size_t count;
} sound;

/* QPSK with a quarter of the power in real numbers. The message is their seed. */
void known_cells(uint64_t message, uint32_t symbol, float *cells);
/* The sound, or a start of it with at least so many samples. */
sound sound_of(const modem_transmission *sent, size_t least);
sound known_sound(const modem_beacon *beacon, uint32_t rate, uint32_t lead_in_ms);

/* Appends the samples from `first` up to `end`. */
void sound_append(sound *whole, const sound *part, size_t first, size_t end);
double sound_power(const sound *signal);

typedef struct logged_transmission {
    modem_beacon beacon;
    uint32_t symbols_heard;
    double start, snr, tuning_error, clock_error;
    double information; /* what the cells and their precisions are worth, in nats */
    double misfit;      /* the sum of error times precision, which should be 1 for each cell */
    uint32_t blunders;  /* cells with an error that their precision all but rules out */
} logged_transmission;

typedef struct listener_log {
    size_t count;
    logged_transmission heard[MAX_LOGGED]; /* the last place is reused */
} listener_log;

/* The log must be zeroed. */
modem_receiver *logging_receiver(uint32_t rate, listener_log *log);

#endif
