/* The gain is the state of a Markov chain, judged by how well it predicts the pilots. That fits
 * hard and soft symbols alike. */
#include "radio/symbols/gain.h"

#include "codec/base/maths.h"

#include <math.h>
#include <string.h>

#define LEAST_GAIN 0.28F
#define MOST_SUPPORT 0.9999F /* below 1, so that one wrong bit rules no gain out */
#define LEAST_LEVEL 1e-36F
/* In nats: by how much a steady level, and a gain that changes, have to explain the pilots better.
 */
#define COST_OF_STEADY_LEVEL 2.0
#define COST_OF_DRIFT 3.0

enum { STEADY_SAMPLE = 1 << 18 }; /* symbols */

static bool needs_level(const symbol_row *row)
{
    return row->values != NULL && !row->has_llrs;
}

static void get_ready(gain_meter *meter, const symbol_row *row)
{
    meter->is_ready = true;
    if (needs_level(row)) {
        meter->followed = level_follow(row->values, (size_t)row->count);
        meter->steps.failed |= meter->followed == NULL;
    }
    for (int gain = 0; gain < GAINS; gain++) {
        meter->gains[gain] = LEAST_GAIN * exp2f((float)gain / 2);
        for (int bin = -GAIN_MAX_BIN; bin <= GAIN_MAX_BIN; bin++) {
            const float llr = meter->gains[gain] * (float)bin / GAIN_BINS_PER_LEVEL;
            meter->support[GAIN_MAX_BIN + bin][gain] = MOST_SUPPORT * tanhf(llr / 2);
        }
    }
}

void gain_meter_release(gain_meter *meter)
{
    free(meter->steps.items);
    free(meter->followed);
}

/* With the row's own values, all scaled by one factor. */
static symbol_view with_steady_level(const gain_meter *meter, symbol_view view)
{
    const symbol_row *row = view.row;
    const int64_t first = maths_clamp(meter->steps.items[0].pilots[0].symbol, 0, row->count);
    const int64_t end =
        maths_clamp(meter->steps.items[meter->steps.count - 1].pilots[0].symbol, first, row->count);
    const float level =
        level_measure(row->values + first, (size_t)maths_clamp(end - first, 0, STEADY_SAMPLE));
    view.values = row->values;
    view.scale = level > LEAST_LEVEL ? 1 / level : 0;
    return view;
}

static void read_pilots(const gain_meter *meter, const symbol_view *view)
{
    for (size_t i = 0; i < 2 * meter->steps.count; i++) {
        gain_step *step = &meter->steps.items[i / 2];
        const pilot_bit pilot = step->pilots[i % 2];
        const float bin = (float)pilot.sign * view_value(view, pilot.symbol) * GAIN_BINS_PER_LEVEL;
        step->bins[i % 2] = (uint8_t)(GAIN_MAX_BIN + lrintf(level_clip(bin, GAIN_MAX_BIN)));
    }
}

/* Weighs the chances of the gains by one step, then lets them drift. Returns its likelihood. */
static float advance(const gain_meter *meter, const gain_step *step, float drift,
                     float chances[GAINS])
{
    const float *first = meter->support[step->bins[0]];
    const float *second = meter->support[step->bins[1]];
    float weighed[GAINS + 2];
    float total = 0;
    for (int i = 0; i < GAINS; i++) {
        weighed[i + 1] = chances[i] * (1 + first[i]) * (1 + second[i]);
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

/* Returns the log-likelihood of the pilots. */
static double go_forward(const gain_meter *meter, float drift)
{
    float chances[GAINS];
    double sum = 0;
    spread_evenly(chances);
    for (size_t i = 0; i < meter->steps.count; i++) {
        memcpy(meter->steps.items[i].forward, chances, sizeof chances);
        sum += logf(advance(meter, &meter->steps.items[i], drift, chances));
    }
    return sum;
}

static void go_backward(const gain_meter *meter, float drift)
{
    float backward[GAINS];
    spread_evenly(backward);
    for (size_t i = meter->steps.count; i-- > 0;) {
        gain_step *step = &meter->steps.items[i];
        (void)advance(meter, step, drift, backward);
        double total = 0;
        double gain = 0;
        for (int j = 0; j < GAINS; j++) {
            const double chance = (double)step->forward[j] * backward[j];
            total += chance;
            gain += chance * meter->gains[j];
        }
        step->gain = (float)(gain / total);
    }
}

/* A large value may be a sure one, or come from a change of level or a burst of interference. Only
 * the pilots can tell, so both the followed and the steady level are tried. With each, the gain is
 * steady, changes slowly or fades fast. */
void gain_measure(gain_meter *meter, symbol_view *view)
{
    static const float drifts[] = {1e-12F, 1e-3F, 3e-2F};
    if (!meter->is_ready) {
        get_ready(meter, view->row);
    }
    if (meter->steps.failed) {
        return;
    }
    symbol_view levels[2] = {*view, *view};
    size_t level_count = 1;
    if (needs_level(view->row)) {
        levels[0].values = meter->followed;
        levels[0].scale = 1;
        levels[level_count++] = with_steady_level(meter, *view);
    }
    float best_drift = drifts[0];
    double best = -INFINITY;
    for (size_t level = 0; level < level_count; level++) {
        read_pilots(meter, &levels[level]);
        for (size_t i = 0; i < sizeof drifts / sizeof *drifts; i++) {
            const double likelihood = go_forward(meter, drifts[i]) - (i != 0 ? COST_OF_DRIFT : 0) -
                                      (level != 0 ? COST_OF_STEADY_LEVEL : 0);
            if (likelihood > best) {
                best = likelihood;
                *view = levels[level];
                best_drift = drifts[i];
            }
        }
    }
    read_pilots(meter, view);
    (void)go_forward(meter, best_drift);
    go_backward(meter, best_drift);
}
