#include "codec/runtime/context.h"

codec_context codec_context_open(const codec_runtime *runtime, jscc_error *error)
{
    return (codec_context){.kernels = kernels_best(),
                           .pool =
                               runtime->pool != NULL ? runtime->pool : pool_new(runtime->threads),
                           .runtime = runtime,
                           .error = error};
}

jscc_status codec_context_close(codec_context *codec, jscc_status status)
{
    pool_free(codec->pool != codec->runtime->pool ? codec->pool : NULL);
    codec->pool = NULL;
    if (status == JSCC_ERROR_MEMORY) {
        return JSCC_FAIL_MEMORY(codec->error);
    }
    return status == JSCC_ERROR_CANCELLED ? JSCC_FAIL_CANCELLED(codec->error) : status;
}

void codec_context_stage(codec_context *codec, double end)
{
    codec->stage_start = codec->stage_end;
    codec->stage_end = end > codec->stage_start ? end : codec->stage_start;
}

jscc_status codec_context_progress(const codec_context *codec, double done)
{
    const codec_runtime *runtime = codec->runtime;
    const double share = done < 1
                             ? codec->stage_start + done * (codec->stage_end - codec->stage_start)
                             : codec->stage_end;
    return runtime->progress == NULL || runtime->progress(runtime->user, share)
               ? JSCC_OK
               : JSCC_ERROR_CANCELLED;
}
