#include "magick-coder/coder.h"

static bool check_precision(const coder_job *job)
{
    bool holds_more = MAGICKCORE_QUANTUM_DEPTH > 16 || MAGICKCORE_HDRI_ENABLE;
    if (!job->is_lossless || !holds_more || job->image->depth <= 16)
        return true;
    coder_raise(job, OptionError, CODER_PREFIX "lossless cannot keep %zu bits: add -depth 16",
                job->image->depth);
    return false;
}

static bool encode(coder_job *job, uint8_t **bytes, size_t *size)
{
    jscc_picture *picture = NULL;
    jscc_status status = magick_to_picture(job->image, job->settings, &picture, &job->error);
    if (status == JSCC_OK)
        status = jscc_encode_bytes(picture, job->settings, bytes, size, &job->error);
    jscc_picture_free(picture);
    return coder_check(job, status);
}

bool coder_write(const ImageInfo *info, Image *image, ExceptionInfo *exception)
{
    coder_job job = {.info = info, .image = image, .exception = exception, .is_writing = true};
    uint8_t *bytes = NULL;
    size_t size = 0;
    /* The file is opened last, so that a refusal leaves an existing one as it was. */
    bool ok = coder_configure(&job) && check_precision(&job) && encode(&job, &bytes, &size) &&
              coder_store(&job, bytes, size);
    jscc_free(bytes);
    jscc_settings_free(job.settings);
    return ok;
}
