/* Which trials a command line asks for. */
#ifndef TOOLS_SWEEP_PLAN_H
#define TOOLS_SWEEP_PLAN_H

#include "tools/base/command.h"
#include "tools/base/pictures.h"
#include "tools/sweep/trial.h"

typedef enum sweep_route { SWEEP_CODEWORDS, SWEEP_RAW, SWEEP_AIR } sweep_route;

typedef struct sweep_plan {
    const cli_call *call;
    cli_picture_request request;
    sweep_list rates, overheads, channels;
    bool has_soft, has_hard, wants_ssim;
    sweep_route route;
    uint64_t seeds, first_seed;
    uint64_t point_count, total;
    uint64_t first, end; /* this shard's trials */
} sweep_plan;

/* Where a trial stands in the plan. Adjacent trials share their picture and their encoding. */
typedef struct sweep_place {
    uint64_t picture, encoding, point_index, repetition, seed;
    sweep_point point;
} sweep_place;

/* False after a usage error. */
bool sweep_plan_make(const cli_call *call, sweep_plan *plan);
sweep_place sweep_plan_place(const sweep_plan *plan, uint64_t trial);
uint64_t sweep_plan_fingerprint(const sweep_plan *plan);
/* The call's settings with the point's. NULL on failure. */
jscc_settings *sweep_plan_settings(const sweep_plan *plan, const sweep_point *point,
                                   jscc_error *error);

#endif
