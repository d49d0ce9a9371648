#include "magick-coder/coder.h"
#include "tools/system/files.h"
#include "tools/system/replace.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

/* Encoded bytes to ImageMagick's output. Its own coders empty a file before they write to it; a
 * regular file is here replaced only once all is written, so that a failure leaves it intact. */

static bool is_write_failure(int code)
{
    return code == ENOSPC || code == EDQUOT || code == EFBIG || code == EIO || code == EPIPE;
}

/* Writing gives 0, an errno, or this once an exception has been raised. */
enum { RAISED = -1 };
static int write_blob(const coder_job *job, const uint8_t *bytes, size_t size)
{
    if (!OpenBlob(job->info, job->image, BLOB_WRITE_BINARY, job->exception)) {
        return RAISED;
    }
    /* The last bytes leave when the blob closes, and only errno tells reliably how that went. */
    errno = 0;
    bool whole = WriteBlob(job->image, size, bytes) == (ssize_t)size;
    CloseBlob(job->image);
    if (strcmp(job->image->filename, "-") == 0) {
        fflush(stdout);
    }
    if (whole && !is_write_failure(errno)) {
        return 0;
    }
    return errno ? errno : EIO;
}

/* As OpenBlob() makes it: with % expanded, and numbered where the picture is one of a list. */
static bool find_name(const coder_job *job, char name[MagickPathExtent])
{
    Image *image = job->image;
    MAGICK_CALL(InterpretImageFilename, job->exception, job->info, image, image->filename,
                (int)image->scene, name);
    if (job->info->adjoin || LocaleCompare(name, image->filename) != 0 ||
        (GetPreviousImageInList(image) == NULL && GetNextImageInList(image) == NULL)) {
        return true;
    }
    char root[MagickPathExtent], extension[MagickPathExtent];
    GetPathComponent(image->filename, RootPath, root);
    GetPathComponent(image->filename, ExtensionPath, extension);
    return snprintf(name, MagickPathExtent, "%s-%zu%s%s", root, image->scene,
                    extension[0] ? "." : "", extension) < MagickPathExtent;
}

/* ImageMagick also writes to memory, descriptors and pipes, and compresses by the extension. */
static bool is_plain_file(const coder_job *job, const char *name)
{
    const char *extension = strrchr(name, '.');
    if (extension != NULL && word_is_among(extension, ".Z .gz .bz2 .wmz .svgz")) {
        return false;
    }
#if MAGICK_MAJOR_VERSION >= 7
    if (job->info->custom_stream != NULL) {
        return false;
    }
#endif
    system_facts facts;
    return job->info->blob == NULL && job->info->file == NULL && job->info->stream == NULL &&
           name[0] != '\0' && strcmp(name, "-") != 0 && name[0] != '|' &&
           LocaleNCompare(name, "fd:", 3) != 0 && strncmp(name, "/dev/std", 8) != 0 &&
           strncmp(name, "/dev/fd/", 8) != 0 &&
           (system_examine(name, &facts) ? facts.kind == SYSTEM_REGULAR : errno == ENOENT) &&
           IsRightsAuthorized(PathPolicyDomain, WritePolicyRights, job->image->filename) &&
           IsRightsAuthorized(PathPolicyDomain, WritePolicyRights, name);
}

static int replace_or_write(const coder_job *job, const uint8_t *bytes, size_t size)
{
    char name[MagickPathExtent];
    if (!find_name(job, name) || !is_plain_file(job, name)) {
        return write_blob(job, bytes, size);
    }
    replacement file;
    int code = replace_begin(&file, name);
    if (code != 0) {
        return code;
    }
    CopyMagickString(job->image->filename, name, MagickPathExtent);
    FILE *stream = system_stream_to_write(system_duplicate(file.descriptor));
    const bool is_written = stream != NULL && fwrite(bytes, 1, size, stream) == size;
    if (stream == NULL || fclose(stream) != 0 || !is_written) {
        code = errno != 0 ? errno : EIO;
        replace_discard(&file);
        return code;
    }
    return replace_commit(&file, true);
}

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
    SCOPED uint8_t *bytes = NULL;
    size_t size = 0;
    /* The file is opened last, so that a refusal leaves an existing one as it was. */
    const int code = coder_configure(&job) && encode(&job, &bytes, &size)
                         ? replace_or_write(&job, bytes, size)
                         : RAISED;
    if (code > 0) {
        coder_raise(&job, BlobError, "cannot write: %s", strerror(code));
    }
    jscc_settings_free(job.settings);
    return code == 0;
}
