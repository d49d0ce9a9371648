/* Cells to sound: symbols in baseband, then a filter that also resamples, then the mixer. */
#include "codec/base/maths.h"
#include "codec/base/random.h"
#include "radio/modem/dsp.h"
#include "radio/modem/frame.h"

enum { FILTER_HZ = 1400, FILTER_REACH = 16, RING = 256 };

/* Where the limit of the envelope lies in the range of the samples. */
#define LEVEL 0.8F
/* The peaks stay within their ratio although the ramps and the filter take a little power. */
#define POWER_MARGIN 0.975F

typedef struct modulator {
    const modem_transmission *sent;
    beacon_codeword codeword;
    uint32_t symbols_made;   /* the lead-in included */
    phasor fading_out[RAMP]; /* how the last symbol would go on */
    phasor baseband[RING];
    fft_table fft;
} modulator;

/* In symbols. */
static uint32_t lead_in_of(const modem_transmission *sent)
{
    return maths_divide_up(sent->lead_in_ms, MODEM_SYMBOL_MS);
}

uint64_t modem_length(const modem_transmission *sent)
{
    const uint64_t symbols = lead_in_of(sent) + sent->beacon.symbols;
    return (symbols * MODEM_SYMBOL_MS + MODEM_TAIL_MS) * sent->rate / 1000;
}

/* The lead-in sounds like the rest, so that the gain controls on the way settle on it. */
static frame_layout fill_lead_in(uint32_t number, phasor *cells)
{
    uint64_t random = number;
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        cells[carrier] = phasor_turn(random_below(&random, 4) / 4.0);
    }
    return frame_layout_of(0);
}

static frame_layout fill_symbol(const modulator *transmitter, uint32_t symbol, phasor *cells)
{
    const frame_layout layout = frame_layout_of(symbol);
    const float *data = transmitter->sent->cells + (size_t)symbol * 2 * MODEM_SYMBOL_CELLS;
    for (int i = 0; i < MODEM_SYMBOL_CELLS; i++) {
        cells[layout.data[i]] = phasor_of(data[2 * i], data[2 * i + 1]);
    }
    for (uint32_t i = 0; i < SYMBOL_BEACON_CELLS; i++) {
        cells[layout.beacon[i]] = beacon_cell(&transmitter->codeword, symbol, i);
    }
    for (int column = (int)(symbol % CYCLE); column < COLUMNS; column += CYCLE) {
        cells[frame_columns[column]] = frame_pilot((int)symbol, column);
    }
    return layout;
}

/* After the last symbol come silent ones. */
static void make_symbol(modulator *transmitter)
{
    const uint32_t number = transmitter->symbols_made++;
    const uint32_t lead_in = lead_in_of(transmitter->sent);
    phasor body[BODY] = {0};
    if (number < lead_in + transmitter->sent->beacon.symbols) {
        phasor cells[CARRIERS];
        const frame_layout layout = number < lead_in
                                        ? fill_lead_in(number, cells)
                                        : fill_symbol(transmitter, number - lead_in, cells);
        peaks_make_body(&transmitter->fft, cells, &layout, transmitter->sent->beacon.peak, body);
    }
    for (uint32_t i = 0; i < PERIOD; i++) {
        phasor sample = body[(i + BODY - GUARD) % BODY];
        if (i < RAMP) {
            const float rise = (float)(0.5 - 0.5 * cos(TWO_PI / 2 * (i + 0.5) / RAMP));
            sample = rise * sample + (1 - rise) * transmitter->fading_out[i];
            transmitter->fading_out[i] = body[i];
        }
        transmitter->baseband[(number * PERIOD + i) % RING] = sample;
    }
}

bool modem_transmit(const modem_transmission *sent, modem_sink *sink, void *user)
{
    modulator transmitter = {.sent = sent, .codeword = beacon_encode(&sent->beacon)};
    fft_init(&transmitter.fft);
    lowpass filter;
    lowpass_init(&filter, (double)FILTER_HZ / BASEBAND_RATE, FILTER_REACH);
    const float gain = LEVEL / peaks_limit(sent->beacon.peak);
    const uint64_t length = modem_length(sent);
    const double complex oscillator_step = cexp(I * (TWO_PI * CENTRE_HZ / sent->rate));
    double complex oscillator = 1;
    float sound[MODEM_PIECE];
    for (uint64_t i = 0; i < length; i++) {
        const double newest = (double)i / sent->rate * BASEBAND_RATE;
        if (newest + 1 >= (double)transmitter.symbols_made * PERIOD) {
            make_symbol(&transmitter);
        }
        const phasor envelope =
            lowpass_at(&filter, transmitter.baseband, RING, newest - FILTER_REACH);
        /* The filter lets a rare peak grow again, by very little. */
        const phasor limited = phasor_clip(gain * envelope, LEVEL * POWER_MARGIN);
        const size_t place = i % MODEM_PIECE;
        sound[place] = crealf(phasor_times(limited, (phasor)oscillator));
        oscillator *= oscillator_step;
        if ((place + 1 == MODEM_PIECE || i + 1 == length) && !sink(user, sound, place + 1)) {
            return false;
        }
    }
    return true;
}
