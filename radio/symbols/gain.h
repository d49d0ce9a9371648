/* What soft symbols are worth. A symbol's LLR is a gain times its levelled value, and the gain is
 * measured on the framing bits that a form knows. */
#ifndef RADIO_SYMBOLS_GAIN_H
#define RADIO_SYMBOLS_GAIN_H

#include "format/base/list.h"
#include "radio/symbols/level.h"
#include "radio/symbols/view.h"

enum {
    GAINS = 12, /* that are tried, half an octave apart */
    /* Values are cut at three and a half times the level, against impulses. */
    GAIN_BINS_PER_LEVEL = 32,
    GAIN_MAX_BIN = 112
};

/* A symbol and the sign that it should have, or 0 if that is not known. */
typedef struct pilot_bit {
    int64_t symbol;
    int sign;
} pilot_bit;

/* The gain may change from one step to the next. */
typedef struct gain_step {
    pilot_bit pilots[2];
    float gain;           /* the result */
    uint8_t bins[2];      /* of the pilots' values times their signs */
    float forward[GAINS]; /* the chances of the gains, by the steps before */
} gain_step;

/* For one row. It starts as zeros, and `steps.failed` says that memory ran out. */
typedef struct gain_meter {
    LIST_OF(gain_step) steps; /* the caller's to fill, in the order of the row */
    bool is_ready;
    float *followed; /* see level_follow() */
    float gains[GAINS];
    float support[2 * GAIN_MAX_BIN + 1][GAINS]; /* the expected sign of a value, at each gain */
} gain_meter;

void gain_meter_release(gain_meter *meter);
/* Sets the gain of each step, and levels the view, which then lasts as long as the meter. */
void gain_measure(gain_meter *meter, symbol_view *view);

/* The LLR of a symbol, in nats. */
static inline float gain_apply(const symbol_view *view, float gain, int64_t symbol)
{
    const float limit = (float)GAIN_MAX_BIN / GAIN_BINS_PER_LEVEL;
    const float value = view_value(view, symbol);
    return view->row->has_llrs ? value : gain * level_clip(value, limit);
}

#endif
