/* A sweep's means as curves to plot. */
#ifndef TOOLS_SWEEP_CURVES_H
#define TOOLS_SWEEP_CURVES_H

#include "tools/sweep/summary.h"

typedef enum sweep_against {
    SWEEP_AGAINST_CHANNEL,
    SWEEP_AGAINST_EFFICIENCY,
    SWEEP_AGAINST_EITHER
} sweep_against;

typedef struct sweep_mark {
    const sweep_mean *mean;
    double x;
    size_t curve;    /* from 0 */
    char label[160]; /* of its curve */
} sweep_mark;

typedef struct sweep_curves {
    sweep_mark *marks; /* curve by curve, from left to right; release with free() */
    size_t mark_count, curve_count;
    const char *x_title;
} sweep_curves;

/* False if memory is short. */
bool sweep_curves_make(const sweep_summary *summary, sweep_against against, sweep_curves *curves);

#endif
