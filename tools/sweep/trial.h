/* A trial is one decode: one picture, at one point of the sweep, with one seed. */
#ifndef TOOLS_SWEEP_TRIAL_H
#define TOOLS_SWEEP_TRIAL_H

#include "tools/sweep/list.h"

/* What is averaged over. A rate or overhead that is not swept is empty. */
typedef struct sweep_point {
    sweep_item rate, overhead, channel;
    bool is_hard;
} sweep_point;

typedef enum sweep_outcome {
    SWEEP_COMPLETE,
    SWEEP_WRONG, /* called complete, but unlike the undamaged decode */
    SWEEP_DEGRADED,
    SWEEP_FAILED, /* no picture: measured as flat grey */
    SWEEP_OUTCOMES
} sweep_outcome;

typedef struct sweep_trial {
    uint64_t index, point_index;
    sweep_point point;
    const char *picture;
    uint64_t seed, pixels, air_bits, source_bits, layers_ok, layers_total;
    sweep_outcome outcome;
    /* Rounded as the CSV holds them, so that merged shards give the very same means. */
    double psnr, expected_psnr, ssim; /* NaN where not known */
} sweep_trial;

typedef struct sweep_results {
    uint64_t fingerprint; /* equal in all shards of one sweep */
    uint64_t total;       /* trials in all shards together */
    sweep_trial *trials;  /* in the order of their index */
    size_t count;
    char **texts; /* what the pictures' names point into */
    size_t text_count;
} sweep_results;

#endif
