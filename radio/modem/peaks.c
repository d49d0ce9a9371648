/* Lowers the peaks of a symbol, since a transmitter is limited by those and not by its mean.
 *
 * The data cells are moved as little as will bring the envelope under the limit. That is a convex
 * problem, solved by the alternating direction method of multipliers: clip, filter, and remember
 * what was clipped. */
#include "radio/modem/frame.h"

#include <string.h>

#include "codec/base/maths.h"

enum { OVERSAMPLING = 4, POINTS = OVERSAMPLING * BODY, ROUNDS = 14 };

enum { SSB, FM, VIEWS };

/* The peaks after pre-emphasis may lie this much higher. */
#define FM_ALLOWANCE_DB 0.25F
/* The envelope rises again between the points, and in the transmit filter. */
#define REGROWTH_DB 0.35F

double modem_clipping_noise(uint32_t peak)
{
    /* As measured on QPSK with a quarter of the power in Gaussian values. */
    static const double noise[MODEM_MAX_PEAK - MODEM_MIN_PEAK + 1] = {
        0.086,  0.058,  0.038,  0.024,  0.015, 0.0088, 0.0051, 0.0027,
        0.0014, 0.0007, 0.0003, 0.0001, 0,     0,      0,      0};
    return noise[peak - MODEM_MIN_PEAK];
}

double modem_expected_precision(double snr, uint32_t peak)
{
    const double estimation_loss = 1.02;
    const double clipping = modem_clipping_noise(peak);
    const double noise =
        frame_symbol_power(clipping) / CARRIERS_IN_2500_HZ / maths_exp2(snr / MATHS_DB_PER_OCTAVE);
    return 1 / (estimation_loss * noise + clipping);
}

float peaks_limit(uint32_t peak)
{
    return (float)sqrt(frame_symbol_power(modem_clipping_noise(peak)) * pow(10, peak / 20.0));
}

/* The symbol as one kind of transmitter sees it. */
typedef struct view {
    float response[CARRIERS];
    float limit;
    float stiffness;       /* how much more a round trusts the clipped cells than the wanted ones */
    phasor excess[POINTS]; /* the sum of what has been clipped */
    phasor clipped[CARRIERS];
} view;

/* An FM transmitter's pre-emphasis rises with the frequency. This one keeps the mean power. */
static float emphasis(int carrier)
{
    const float centre = (float)CENTRE_HZ * BODY / BASEBAND_RATE;
    return (centre + (float)(carrier - CENTRE_CARRIER)) /
           sqrtf(centre * centre + CARRIERS * CARRIERS / 12.0F);
}

static void synthesise(const fft_table *fft, const view *seen, const phasor *cells, phasor *wave)
{
    memset(wave, 0, POINTS * sizeof *wave);
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        wave[frame_bin(carrier, POINTS)] = seen->response[carrier] * cells[carrier];
    }
    fft_inverse(fft, wave, POINTS);
}

static void clip_and_filter(const fft_table *fft, view *seen, const phasor *cells)
{
    phasor wave[POINTS];
    synthesise(fft, seen, cells, wave);
    for (int i = 0; i < POINTS; i++) {
        const phasor clipped = phasor_clip(wave[i] + seen->excess[i], seen->limit);
        seen->excess[i] += wave[i] - clipped;
        wave[i] = clipped - seen->excess[i];
    }
    fft_forward(fft, wave, POINTS);
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        seen->clipped[carrier] = wave[frame_bin(carrier, POINTS)] / POINTS;
    }
}

/* Moves the data cells toward the clipped ones. Clipping also shrinks them, which is undone, so
 * that what is left of the change is uncorrelated noise. */
static void move_data(const phasor *wanted, const view *views, const frame_layout *layout,
                      phasor *cells)
{
    float weights[MODEM_SYMBOL_CELLS];
    float lost = 0;
    float power = 1e-9F;
    for (int i = 0; i < MODEM_SYMBOL_CELLS; i++) {
        const int carrier = layout->data[i];
        phasor sum = wanted[carrier];
        weights[i] = 1;
        for (const view *seen = views; seen < views + VIEWS; seen++) {
            sum += seen->stiffness * seen->response[carrier] * seen->clipped[carrier];
            weights[i] += seen->stiffness * seen->response[carrier] * seen->response[carrier];
        }
        cells[carrier] = sum / weights[i];
        lost += crealf(phasor_against(wanted[carrier] - cells[carrier], wanted[carrier]));
        power += phasor_power(wanted[carrier]) / weights[i];
    }
    for (int i = 0; i < MODEM_SYMBOL_CELLS; i++) {
        cells[layout->data[i]] += lost / power / weights[i] * wanted[layout->data[i]];
    }
}

void peaks_make_body(const fft_table *fft, const phasor *cells, const frame_layout *layout,
                     uint32_t peak, phasor *body)
{
    const float ceiling = peaks_limit(peak);
    view views[VIEWS] = {
        [SSB] = {.limit = ceiling * powf(10, -REGROWTH_DB / 20), .stiffness = 4},
        [FM] = {.limit = ceiling * powf(10, FM_ALLOWANCE_DB / 20), .stiffness = 0.7F}};
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        views[SSB].response[carrier] = 1;
        views[FM].response[carrier] = emphasis(carrier);
    }
    phasor moved[CARRIERS];
    memcpy(moved, cells, sizeof moved);
    for (int round = 0; round < ROUNDS; round++) {
        clip_and_filter(fft, &views[SSB], moved);
        clip_and_filter(fft, &views[FM], moved);
        move_data(cells, views, layout, moved);
    }
    phasor wave[POINTS];
    synthesise(fft, &views[SSB], moved, wave);
    for (int i = 0; i < BODY; i++) {
        body[i] = phasor_clip(wave[OVERSAMPLING * i], ceiling);
    }
}
