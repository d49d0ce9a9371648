/* The data cells are moved as little as will bring the envelope under the limit. That is a convex
 * problem, solved by the alternating direction method of multipliers: clip, filter, and remember
 * what was clipped. */
#include "radio/modem/peaks.h"

#include <string.h>

enum { OVERSAMPLING = 2, POINTS = OVERSAMPLING * BODY, ROUNDS = 16 };

/* How much more a round trusts the clipped wave than the wanted cells. */
#define STIFFNESS 6.0F
/* The envelope rises again between the points, and in the transmit filter. */
#define REGROWTH_DB 0.35F

double modem_clipping_noise(uint32_t peak)
{
    /* As measured on QPSK with a quarter of the power in Gaussian values. */
    static const double noise[MODEM_MAX_PEAK - MODEM_MIN_PEAK + 1] = {
        0.087,  0.055,  0.035,  0.022,  0.0138, 0.0086, 0.005, 0.0027,
        0.0014, 0.0007, 0.0003, 0.0001, 0,      0,      0,     0};
    return noise[peak - MODEM_MIN_PEAK];
}

double modem_expected_precision(double snr, uint32_t peak)
{
    const double estimation_loss = 1.02;
    const double clipping = modem_clipping_noise(peak);
    const double noise = frame_symbol_power(clipping) / CARRIERS_IN_2500_HZ / pow(10, snr / 10);
    return 1 / (estimation_loss * noise + clipping);
}

float peaks_limit(uint32_t peak)
{
    return (float)sqrt(frame_symbol_power(modem_clipping_noise(peak)) * pow(10, peak / 20.0));
}

static phasor clip(phasor value, float limit)
{
    const float power = phasor_power(value);
    return power > limit * limit ? value * (limit / sqrtf(power)) : value;
}

static void synthesise(const fft_table *fft, const phasor *cells, phasor *wave)
{
    memset(wave, 0, POINTS * sizeof *wave);
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        wave[frame_bin(carrier, POINTS)] = cells[carrier];
    }
    fft_inverse(fft, wave, POINTS);
}

/* Moves the data cells toward the spectrum of the clipped wave. Clipping also shrinks them, which
 * is undone, so that what is left of the change is uncorrelated noise. */
static void move_data(const phasor *wanted, const phasor *spectrum, const frame_layout *layout,
                      phasor *cells)
{
    float power = 1e-9F;
    float kept = 0;
    for (int i = 0; i < MODEM_SYMBOL_CELLS; i++) {
        const int carrier = layout->data[i];
        const phasor clipped = spectrum[frame_bin(carrier, POINTS)] / POINTS;
        cells[carrier] = (wanted[carrier] + STIFFNESS * clipped) / (1 + STIFFNESS);
        power += phasor_power(wanted[carrier]);
        kept += crealf(phasor_against(cells[carrier], wanted[carrier]));
    }
    for (int i = 0; i < MODEM_SYMBOL_CELLS; i++) {
        const int carrier = layout->data[i];
        cells[carrier] += (1 - kept / power) * wanted[carrier];
    }
}

void peaks_make_body(const fft_table *fft, const phasor *cells, const frame_layout *layout,
                     uint32_t peak, phasor *body)
{
    const float ceiling = peaks_limit(peak);
    const float limit = ceiling * powf(10, -REGROWTH_DB / 20);
    phasor moved[CARRIERS];
    phasor wave[POINTS];
    phasor excess[POINTS] = {0};
    memcpy(moved, cells, sizeof moved);
    synthesise(fft, moved, wave);
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < POINTS; i++) {
            const phasor clipped = clip(wave[i] + excess[i], limit);
            excess[i] += wave[i] - clipped;
            wave[i] = clipped - excess[i];
        }
        fft_forward(fft, wave, POINTS);
        move_data(cells, wave, layout, moved);
        synthesise(fft, moved, wave);
    }
    for (int i = 0; i < BODY; i++) {
        body[i] = clip(wave[OVERSAMPLING * i], ceiling);
    }
}
