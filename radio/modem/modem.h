/* The voice modem: cells to sound and back, as spec/waveform.md defines it. It knows nothing of
 * pictures.
 *
 * A cell is a complex number, held as two floats: I, then Q. The cells of a transmission should
 * have a mean power I*I + Q*Q of 1 in every symbol, and look random. Cell i is sent in symbol
 * i / MODEM_SYMBOL_CELLS, and the cells of a symbol rise in frequency. */
#ifndef RADIO_MODEM_MODEM_H
#define RADIO_MODEM_MODEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    MODEM_SYMBOL_CELLS = 66,
    MODEM_SYMBOL_MS = 36,
    /* The sound is this much longer than its symbols and its lead-in. */
    MODEM_TAIL_MS = 10,
    MODEM_MAX_SYMBOLS = 8333, /* five minutes */
    MODEM_MESSAGE_BITS = 60,
    MODEM_MIN_RATE = 8000,
    MODEM_MAX_RATE = 768000,
    MODEM_PIECE = 2048,
    /* The range of modem_beacon.peak. */
    MODEM_MIN_PEAK = 7,
    MODEM_MAX_PEAK = 22,
};

/* What a transmission keeps repeating about itself. */
typedef struct modem_beacon {
    uint32_t symbols; /* its length, from 1 to MODEM_MAX_SYMBOLS */
    uint32_t peak;    /* the envelope's peaks stay under this many half decibels over its mean */
    uint64_t message; /* MODEM_MESSAGE_BITS that belong to the caller */
} modem_beacon;

/* The power of the noise that limiting the peaks adds to a cell. */
double modem_clipping_noise(uint32_t peak);
/* The precision of a cell on white noise, at this SNR in dB in 2,500 Hz. It is the same on every
 * machine, so an encoder may plan by it. */
double modem_expected_precision(double snr, uint32_t peak);

/* ---- Sending ---- */

/* The beacon and the rate must be within the limits above. */
typedef struct modem_transmission {
    modem_beacon beacon;
    float *cells; /* 2 * MODEM_SYMBOL_CELLS for each symbol */
    uint32_t rate;
    uint32_t lead_in_ms; /* it opens a voice-operated switch, and is rounded up to whole symbols */
} modem_transmission;

/* Takes at most MODEM_PIECE samples, from -1 to 1. False stops the sound. */
typedef bool modem_sink(void *user, const float *sound, size_t count);

/* In samples. */
uint64_t modem_length(const modem_transmission *sent);
/* False if the sink stopped it. */
bool modem_transmit(const modem_transmission *sent, modem_sink *sink, void *user);

/* ---- Receiving ---- */

/* One symbol's cells. Each is what was sent, plus noise of the power 1 / precision, half of it in I
 * and half in Q. That noise includes modem_clipping_noise(), which is the same in every repeat. */
typedef struct modem_symbol {
    uint32_t index;
    float cells[2 * MODEM_SYMBOL_CELLS];
    float precision[MODEM_SYMBOL_CELLS];
} modem_symbol;

/* A transmission, as far as it has been heard. A repeat is another one with the same beacon, and so
 * is the rest of one that was lost for long. */
typedef struct modem_reception {
    modem_beacon beacon;
    double start;        /* of symbol 0, in seconds of the sound; negative if that was missed */
    double snr;          /* in dB in 2,500 Hz */
    double tuning_error; /* in Hz; positive if the sound is too high */
    double clock_error;  /* a share; positive if the sound is too fast */
    uint32_t symbols_heard;
    modem_symbol symbols[MODEM_MAX_SYMBOLS]; /* those that were heard, in rising order */
} modem_reception;

/* Gets each transmission when it has ended. */
typedef void modem_listener(void *user, const modem_reception *reception);

typedef struct modem_receiver modem_receiver;

/* Takes all the memory that it will ever need, or returns NULL. Release it with free(). The rate
 * must be within the limits above. */
modem_receiver *modem_receiver_new(uint32_t rate, modem_listener *listener, void *user);
/* Takes mono sound at any level, in pieces of any size. Symbols come about four seconds late. */
void modem_receiver_write(modem_receiver *receiver, const float *sound, size_t count);
/* The transmission that is being heard, or NULL. */
const modem_reception *modem_receiver_peek(const modem_receiver *receiver);
/* The sound has ended: gives what was held back, and ends the transmission. */
void modem_receiver_flush(modem_receiver *receiver);

#endif
