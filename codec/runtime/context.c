#include "codec/runtime/context.h"

codec_context codec_context_open(const codec_runtime *runtime, codec_error *error)
{
    return (codec_context){.kernels = kernels_best(),
                           .pool =
                               runtime->pool != NULL ? runtime->pool : pool_new(runtime->threads),
                           .runtime = runtime,
                           .error = error};
}

codec_status codec_context_close(codec_context *codec, codec_status status)
{
    pool_free(codec->pool != codec->runtime->pool ? codec->pool : NULL);
    codec->pool = NULL;
    if (status == CODEC_NO_MEMORY) {
        return CODEC_FAIL_MEMORY(codec->error);
    }
    return status == CODEC_CANCELLED ? CODEC_FAIL(codec->error, status, "cancelled") : status;
}

void codec_context_stage(codec_context *codec, double end)
{
    codec->stage_start = codec->stage_end;
    codec->stage_end = end > codec->stage_start ? end : codec->stage_start;
}

codec_status codec_context_progress(const codec_context *codec, double done)
{
    const codec_runtime *runtime = codec->runtime;
    const double share = done < 1
                             ? codec->stage_start + done * (codec->stage_end - codec->stage_start)
                             : codec->stage_end;
    return runtime->progress == NULL || runtime->progress(runtime->user, share) ? CODEC_OK
                                                                                : CODEC_CANCELLED;
}
