#include "magick-coder/coder.h"

/* Pixels that were edited are their own original. Any others stand for the samples of a file. */
static void note_origin(coder_job *job)
{
    const Image *image = job->image;
    const bool holds_more = MAGICKCORE_QUANTUM_DEPTH > 16 || MAGICKCORE_HDRI_ENABLE;
    if (!image->taint) {
        magick_note_origin(image, &job->losses);
    }
    if (holds_more && image->depth > 16) {
        source_lose(&job->losses, LOSS_PRECISION, "samples of more than 16 bits");
    }
}

static bool judge_losses(coder_job *job)
{
    if (job->is_lossless && !job->is_as_shown &&
        !source_is_exact(&job->losses, CODER_PREFIX "lossless",
                         "try `jscc encode`, or " CODER_PREFIX "as-shown=true for the pixels that "
                         "ImageMagick holds",
                         &job->error)) {
        return coder_check(job, JSCC_ERROR_ARGUMENT);
    }
    for (source_loss kind = job->is_as_shown ? LOSS_OMITTED : 0; kind < LOSS_KINDS; kind++) {
        if (source_warning(&job->losses, kind, &job->error)) {
            coder_raise(job, CoderWarning, "%s", job->error.message);
        }
    }
    return true;
}

static bool encode(coder_job *job, uint8_t **bytes, size_t *size)
{
    SCOPED_PICTURE *picture = NULL;
    note_origin(job);
    /* The new file has an identity of its own, and nobody has heard it. */
    return coder_check_limit(job, magick_to_picture(job->image, job->is_lossless, job->settings,
                                                    &picture, &job->losses, &job->error) &&
                                      provenance_remove(picture, &job->error)) &&
           coder_unpack_luggage(job, picture) && judge_losses(job) &&
           coder_check(job, jscc_encode_bytes(picture, job->settings, bytes, size, &job->error));
}

bool coder_write(const ImageInfo *info, Image *image, ExceptionInfo *exception)
{
    coder_job job = {.info = info, .image = image, .exception = exception, .is_writing = true};
    uint8_t *bytes = NULL;
    size_t size = 0;
    /* The file is opened last, so that a refusal leaves an existing one as it was. */
    bool ok =
        coder_configure(&job) && encode(&job, &bytes, &size) && coder_store(&job, bytes, size);
    jscc_free(bytes);
    jscc_settings_free(job.settings);
    return ok;
}
