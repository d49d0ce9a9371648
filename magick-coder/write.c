#include <errno.h>
#include <stdio.h>
#include <string.h>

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

static bool is_write_failure(int code)
{
    return code == ENOSPC || code == EDQUOT || code == EFBIG || code == EIO || code == EPIPE;
}

static bool write_all(const coder_job *job, const uint8_t *bytes, size_t size)
{
    if (!OpenBlob(job->info, job->image, BLOB_WRITE_BINARY, job->exception))
        return false;
    /* The last bytes leave when the blob closes, and only errno tells reliably how that went. */
    errno = 0;
    bool whole = WriteBlob(job->image, size, bytes) == (ssize_t)size;
    CloseBlob(job->image);
    if (strcmp(job->image->filename, "-") == 0)
        fflush(stdout);
    int code = errno;
    if (whole && !is_write_failure(code))
        return true;
    coder_raise(job, BlobError, "cannot write: %s", strerror(code ? code : EIO));
    return false;
}

bool coder_write(const ImageInfo *info, Image *image, ExceptionInfo *exception)
{
    coder_job job = {.info = info, .image = image, .exception = exception, .is_writing = true};
    uint8_t *bytes = NULL;
    size_t size = 0;
    /* The file is opened last, so that a refusal leaves an existing one as it was. */
    bool ok = coder_configure(&job) && check_precision(&job) && encode(&job, &bytes, &size) &&
              write_all(&job, bytes, size);
    jscc_free(bytes);
    jscc_settings_free(job.settings);
    return ok;
}
