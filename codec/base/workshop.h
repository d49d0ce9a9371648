/* What one call into the codec works with: its kernels, its threads and its caller's wishes. */
#ifndef CODEC_BASE_WORKSHOP_H
#define CODEC_BASE_WORKSHOP_H

#include "codec/base/pool.h"
#include "codec/codec.h"
#include "codec/kernels/kernels.h"

typedef struct workshop {
    const kernel_table *kernels;
    thread_pool *pool;
    const codec_runtime *runtime;
    codec_error *error;
    /* The share of the whole call that the present stage covers. */
    double stage_start, stage_end;
} workshop;

workshop workshop_open(const codec_runtime *runtime, codec_error *error);
/* Explains the statuses that have only one cause, and passes `status` on. */
codec_status workshop_close(workshop *shop, codec_status status);
/* The next stage runs from where the last one ended to `end`. */
void workshop_stage(workshop *shop, double end);
/* `done` is a share of the stage. Gives CODEC_CANCELLED if the caller wants to stop. */
codec_status workshop_progress(const workshop *shop, double done);

#endif
