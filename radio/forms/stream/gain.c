/* A symbol's ratio is a gain times its levelled value. The gain is the state of a
 * Markov chain, judged by how well it predicts the framing bits; that fits hard and soft symbols
 * alike. */
#include "radio/forms/stream/gain.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <math.h>
#include <string.h>

enum {
    MAX_CELLS = 2 * PATH_MAX_CELLS,
    GAINS = 12, /* half an octave apart */
    /* Values are cut at three and a half times the level, against impulses. */
    BINS_PER_LEVEL = 32,
    MAX_BIN = 112
};

#define LEAST_GAIN 0.28F
#define MOST_SUPPORT 0.9999F /* below 1, so that one wrong bit rules no gain out */
#define LEAST_CERTAINTY 0.25F
#define AS_GOOD_AS_CERTAIN 0.97F

typedef struct cell_quality {
    float gain, certainty;
    uint8_t mark, signal; /* rows of `support` */
} cell_quality;

struct gain_meter {
    float gains[GAINS];
    float support[2 * MAX_BIN + 1][GAINS]; /* the expected sign of a value, at each gain */
    cell_quality cells[MAX_CELLS];
    float forward[MAX_CELLS][GAINS];
};

gain_meter *gain_new(void)
{
    /* Not zeroed: a short run touches only the start of its arrays. */
    gain_meter *meter = codec_resize(NULL, 1, sizeof *meter);
    for (int gain = 0; meter != NULL && gain < GAINS; gain++) {
        meter->gains[gain] = LEAST_GAIN * exp2f((float)gain / 2);
        for (int bin = -MAX_BIN; bin <= MAX_BIN; bin++) {
            const float ratio = meter->gains[gain] * (float)bin / BINS_PER_LEVEL;
            meter->support[MAX_BIN + bin][gain] = MOST_SUPPORT * tanhf(ratio / 2);
        }
    }
    return meter;
}

static float clip(float value, float limit)
{
    return value > limit ? limit : value < -limit ? -limit : value;
}

static uint8_t support_row(const stream_lock *lock, int64_t symbol, int expected)
{
    float value;
    view_read(&lock->view, symbol, 1, &value);
    return (uint8_t)(MAX_BIN + lrintf(clip((float)expected * value * BINS_PER_LEVEL, MAX_BIN)));
}

static void read_pilots(gain_meter *meter, const stream_lock *lock, cell_run run)
{
    for (size_t i = 0; i < run.count; i++) {
        const cell_fix *fix = &run.fixes[i];
        const cell_pilots pilots = lock_pilots(lock, run.first_cell + (int64_t)i);
        cell_quality *cell = &meter->cells[i];
        cell->mark = support_row(lock, fix->symbol, fix->polarity * pilots.mark);
        cell->signal = support_row(lock, fix->symbol + stream_signal_place(lock->cell_bits),
                                   fix->polarity * pilots.signal);
        cell->certainty = fminf(fix->certainty, 1);
    }
}

/* Weighs the chances of the gains by one cell, then lets them drift. Returns its likelihood. */
static float advance(const gain_meter *meter, const cell_quality *cell, float drift,
                     float chances[GAINS])
{
    const float *mark = meter->support[cell->mark];
    const float *signal = meter->support[cell->signal];
    float weighed[GAINS + 2];
    float total = 0;
    for (int i = 0; i < GAINS; i++) {
        weighed[i + 1] =
            chances[i] * (1 + cell->certainty * (mark[i] + signal[i] + mark[i] * signal[i]));
        total += weighed[i + 1];
    }
    weighed[0] = weighed[1];
    weighed[GAINS + 1] = weighed[GAINS];
    const float leap = drift / 4;
    const float stay = (1 - 2 * drift - leap) / total;
    for (int i = 0; i < GAINS; i++) {
        chances[i] =
            stay * weighed[i + 1] + drift / total * (weighed[i] + weighed[i + 2]) + leap / GAINS;
    }
    return total;
}

static void spread_evenly(float chances[GAINS])
{
    for (int i = 0; i < GAINS; i++) {
        chances[i] = 1.0F / GAINS;
    }
}

/* Returns the log-likelihood of the run. */
static double go_forward(gain_meter *meter, size_t count, float drift)
{
    float chances[GAINS];
    double sum = 0;
    spread_evenly(chances);
    for (size_t i = 0; i < count; i++) {
        memcpy(meter->forward[i], chances, sizeof chances);
        sum += logf(advance(meter, &meter->cells[i], drift, chances));
    }
    return sum;
}

/* A steady channel, slow changes or fast fading: the first wins unless another is clearly better.
 */
static float choose_drift(gain_meter *meter, size_t count)
{
    static const float drifts[] = {1e-12F, 1e-3F, 3e-2F};
    const double clearly = 3; /* nats */
    float chosen = drifts[0];
    double best = go_forward(meter, count, chosen) + clearly;
    for (size_t i = 1; i < sizeof drifts / sizeof *drifts; i++) {
        const double likelihood = go_forward(meter, count, drifts[i]);
        if (likelihood > best) {
            best = likelihood;
            chosen = drifts[i];
        }
    }
    return chosen;
}

void gain_measure(gain_meter *meter, const stream_lock *lock, cell_run run)
{
    read_pilots(meter, lock, run);
    const float drift = choose_drift(meter, run.count);
    (void)go_forward(meter, run.count, drift);
    float backward[GAINS];
    spread_evenly(backward);
    for (size_t i = run.count; i-- > 0;) {
        (void)advance(meter, &meter->cells[i], drift, backward);
        double total = 0;
        double gain = 0;
        for (int j = 0; j < GAINS; j++) {
            const double chance = (double)meter->forward[i][j] * backward[j];
            total += chance;
            gain += chance * meter->gains[j];
        }
        meter->cells[i].gain = (float)(gain / total);
    }
}

bool gain_read(const gain_meter *meter, const stream_lock *lock, cell_run run, size_t index,
               float ratios[AIR_MAX_CELL])
{
    const cell_quality *cell = &meter->cells[index];
    if (cell->certainty < LEAST_CERTAINTY) {
        return false;
    }
    /* No symbol is surer than the place of its cell. */
    const float certainty = cell->certainty;
    float limit = cell->gain * MAX_BIN / BINS_PER_LEVEL;
    if (certainty < AS_GOOD_AS_CERTAIN) {
        limit = fminf(limit, logf((1 + certainty) / (1 - certainty)));
    }
    const float gain = cell->gain * (float)run.fixes[index].polarity;
    bool is_heard = false;
    view_read(&lock->view, run.fixes[index].symbol, lock->cell_bits, ratios);
    for (uint32_t i = 0; i < lock->cell_bits; i++) {
        is_heard |= ratios[i] != 0;
        ratios[i] = clip(ratios[i] * gain, limit);
    }
    return is_heard;
}
