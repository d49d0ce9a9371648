/* Cells to sound: symbols in baseband, then a filter that also resamples, then the mixer. */
#include <stdlib.h>

#include "codec/base/memory.h"
#include "codec/base/random.h"
#include "radio/modem/beacon.h"
#include "radio/modem/lowpass.h"
#include "radio/modem/peaks.h"

enum { FILTER_HZ = 1400, FILTER_REACH = 16, RING = 256 };

/* Where the limit of the envelope lies in the range of the samples. */
#define LEVEL 0.8F
/* The peaks stay within their ratio although the ramps and the filter take a little power. */
#define POWER_MARGIN 0.975F

struct modem_transmitter {
    modem_beacon beacon;
    beacon_codeword codeword;
    const float *cells;
    uint32_t rate;
    uint32_t lead_in;      /* in symbols */
    uint32_t symbols_made; /* the lead-in included */
    uint64_t samples_read;
    phasor fading_out[RAMP]; /* how the last symbol would go on */
    phasor baseband[RING];
    lowpass filter;
    fft_table fft;
};

modem_transmitter *modem_transmitter_new(const modem_beacon *beacon, const float *cells,
                                         uint32_t rate, uint32_t lead_in_ms)
{
    modem_transmitter *transmitter = codec_alloc(1, sizeof *transmitter);
    if (transmitter == NULL) {
        return NULL;
    }
    transmitter->beacon = *beacon;
    transmitter->codeword = beacon_encode(beacon);
    transmitter->cells = cells;
    transmitter->rate = rate;
    transmitter->lead_in = (uint32_t)ceil((double)lead_in_ms / MODEM_SYMBOL_MS);
    lowpass_init(&transmitter->filter, (double)FILTER_HZ / BASEBAND_RATE, FILTER_REACH);
    fft_init(&transmitter->fft);
    return transmitter;
}

void modem_transmitter_free(modem_transmitter *transmitter)
{
    free(transmitter);
}

static uint32_t symbol_count(const modem_transmitter *transmitter)
{
    return transmitter->lead_in + transmitter->beacon.symbols;
}

uint64_t modem_transmitter_length(const modem_transmitter *transmitter)
{
    const uint64_t ms = (uint64_t)symbol_count(transmitter) * MODEM_SYMBOL_MS + MODEM_TAIL_MS;
    return ms * transmitter->rate / 1000;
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

static frame_layout fill_symbol(const modem_transmitter *transmitter, uint32_t symbol,
                                phasor *cells)
{
    const frame_layout layout = frame_layout_of(symbol);
    const float *data = transmitter->cells + (size_t)symbol * 2 * MODEM_SYMBOL_CELLS;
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
static void make_symbol(modem_transmitter *transmitter)
{
    const uint32_t number = transmitter->symbols_made++;
    phasor body[BODY] = {0};
    if (number < symbol_count(transmitter)) {
        phasor cells[CARRIERS];
        const frame_layout layout =
            number < transmitter->lead_in
                ? fill_lead_in(number, cells)
                : fill_symbol(transmitter, number - transmitter->lead_in, cells);
        peaks_make_body(&transmitter->fft, cells, &layout, transmitter->beacon.peak, body);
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

size_t modem_transmitter_read(modem_transmitter *transmitter, float *sound, size_t count)
{
    const uint64_t left = modem_transmitter_length(transmitter) - transmitter->samples_read;
    const float gain = LEVEL / peaks_limit(transmitter->beacon.peak);
    count = count < left ? count : (size_t)left;
    for (size_t i = 0; i < count; i++) {
        const double seconds = (double)transmitter->samples_read++ / transmitter->rate;
        const double newest = seconds * BASEBAND_RATE;
        if (newest + 1 >= (double)transmitter->symbols_made * PERIOD) {
            make_symbol(transmitter);
        }
        const phasor envelope =
            lowpass_at(&transmitter->filter, transmitter->baseband, RING, newest - FILTER_REACH);
        /* The filter lets a rare peak grow again, by very little. */
        const phasor limited = phasor_clip(gain * envelope, LEVEL * POWER_MARGIN);
        sound[i] = crealf(phasor_times(limited, phasor_turn(seconds * CENTRE_HZ)));
    }
    return count;
}
