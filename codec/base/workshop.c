#include "codec/base/workshop.h"

workshop workshop_open(const codec_runtime *runtime, codec_error *error)
{
    return (workshop){.kernels = kernels_best(),
                      .pool = pool_new(runtime->threads),
                      .runtime = runtime,
                      .error = error};
}

codec_status workshop_close(workshop *shop, codec_status status)
{
    pool_free(shop->pool);
    shop->pool = NULL;
    if (status == CODEC_NO_MEMORY) {
        return CODEC_FAIL_MEMORY(shop->error);
    }
    return status == CODEC_CANCELLED ? CODEC_FAIL(shop->error, status, "cancelled") : status;
}

void workshop_stage(workshop *shop, double end)
{
    shop->stage_start = shop->stage_end;
    shop->stage_end = end > shop->stage_start ? end : shop->stage_start;
}

codec_status workshop_progress(const workshop *shop, double done)
{
    const codec_runtime *runtime = shop->runtime;
    const double share = done < 1 ? shop->stage_start + done * (shop->stage_end - shop->stage_start)
                                  : shop->stage_end;
    return runtime->progress == NULL || runtime->progress(runtime->user, share) ? CODEC_OK
                                                                                : CODEC_CANCELLED;
}
