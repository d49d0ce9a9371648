/* What one call into the codec works with: its kernels, its threads and its caller's wishes. */
#ifndef CODEC_RUNTIME_CONTEXT_H
#define CODEC_RUNTIME_CONTEXT_H

#include "codec/base/error.h"
#include "codec/kernels/kernels.h"
#include "codec/runtime/runtime.h"

typedef struct codec_context {
    const kernel_table *kernels;
    thread_pool *pool;
    const codec_runtime *runtime;
    jscc_error *error;
    /* The share of the whole call that the present stage covers. */
    double stage_start, stage_end;
} codec_context;

codec_context codec_context_open(const codec_runtime *runtime, jscc_error *error);
/* Explains the statuses that have only one cause, and passes `status` on. */
jscc_status codec_context_close(codec_context *codec, jscc_status status);
/* The next stage runs from where the last one ended to `end`. */
void codec_context_stage(codec_context *codec, double end);
/* For work that can be cancelled, but during which the caller's progress stands still. */
static inline codec_context codec_context_paused(const codec_context *codec)
{
    codec_context pause = *codec;
    pause.stage_start = pause.stage_end;
    return pause;
}
/* `done` is a share of the stage. Gives JSCC_ERROR_CANCELLED if the caller wants to stop. */
jscc_status codec_context_progress(const codec_context *codec, double done);

#endif
