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

typedef struct modem_transmitter modem_transmitter;

/* `cells` holds 2 * MODEM_SYMBOL_CELLS floats for each symbol, and must outlive the transmitter.
 * The lead-in opens a voice-operated switch, and is rounded up to whole symbols. The beacon and the
 * rate must be within the limits above. Returns NULL if memory runs out. */
modem_transmitter *modem_transmitter_new(const modem_beacon *beacon, const float *cells,
                                         uint32_t rate, uint32_t lead_in_ms);
void modem_transmitter_free(modem_transmitter *transmitter);
/* The samples of the whole sound. */
uint64_t modem_transmitter_length(const modem_transmitter *transmitter);
/* Writes the next samples, from -1 to 1, and returns how many: fewer than `count` at the end. */
size_t modem_transmitter_read(modem_transmitter *transmitter, float *sound, size_t count);

/* ---- Receiving ---- */

/* A transmission, as far as it has been heard. */
typedef struct modem_reception {
    modem_beacon beacon;
    uint32_t symbols_heard;
    double start;        /* of symbol 0, in seconds of the sound; negative if that was missed */
    double snr;          /* in dB in 2,500 Hz */
    double tuning_error; /* in Hz; positive if the sound is too high */
    double clock_error;  /* a share; positive if the sound is too fast */
} modem_reception;

/* One symbol's cells. Each is what was sent, plus noise of the power 1 / precision, half of it in I
 * and half in Q. That noise includes modem_clipping_noise(), which is the same in every repeat. */
typedef struct modem_symbol {
    uint32_t index;
    float cells[2 * MODEM_SYMBOL_CELLS];
    float precision[MODEM_SYMBOL_CELLS];
} modem_symbol;

/* Each transmission gives `begin`, its symbols, and `end`, before the next one begins. A symbol
 * comes at most once, in rising order, and not at all if it was not heard. A repeat is another
 * transmission with the same beacon, and so is the rest of one that was lost for long. */
typedef struct modem_listener {
    void *user;
    void (*begin)(void *user, const modem_reception *reception);
    void (*symbol)(void *user, const modem_reception *reception, const modem_symbol *symbol);
    void (*end)(void *user, const modem_reception *reception);
} modem_listener;

typedef struct modem_receiver modem_receiver;

/* Takes all the memory that it will ever need, or returns NULL. The rate must be within the limits
 * above. */
modem_receiver *modem_receiver_new(uint32_t rate, const modem_listener *listener);
void modem_receiver_free(modem_receiver *receiver);
/* Takes mono sound at any level, in pieces of any size. Symbols come about four seconds late. */
void modem_receiver_write(modem_receiver *receiver, const float *sound, size_t count);
/* The sound has ended: gives what was held back, and ends the transmission. Sound that is written
 * afterwards is taken as another recording, whose time goes on from here. */
void modem_receiver_flush(modem_receiver *receiver);

#endif
