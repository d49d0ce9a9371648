/* Encoded bytes to ImageMagick's output. Its own coders empty a file before they write to it; an
 * ordinary file is here written under another name first, so that a failure leaves it intact. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "magick-coder/coder.h"

static bool is_write_failure(int code)
{
    return code == ENOSPC || code == EDQUOT || code == EFBIG || code == EIO || code == EPIPE;
}

/* Returns 0 or an errno, or -1 once ImageMagick has raised its own exception. */
static int write_blob(const coder_job *job, const uint8_t *bytes, size_t size)
{
    if (!OpenBlob(job->info, job->image, BLOB_WRITE_BINARY, job->exception))
        return -1;
    /* The last bytes leave when the blob closes, and only errno tells reliably how that went. */
    errno = 0;
    bool whole = WriteBlob(job->image, size, bytes) == (ssize_t)size;
    CloseBlob(job->image);
    if (strcmp(job->image->filename, "-") == 0)
        fflush(stdout);
    if (whole && !is_write_failure(errno))
        return 0;
    return errno ? errno : EIO;
}

/* Whether the name is that of a file to replace, and means nothing more to ImageMagick: it also
 * numbers the pictures of a list, expands %, and compresses by the extension. */
static bool replaces_plain_file(const coder_job *job, struct stat *status)
{
    const char *name = job->image->filename;
    const char *extension = strrchr(name, '.');
    bool is_in_list = GetPreviousImageInList(job->image) || GetNextImageInList(job->image);
    return !job->info->blob && !job->info->file && !job->info->stream && !is_in_list &&
           !strchr(name, '%') && extension && LocaleCompare(extension, ".jscc") == 0 &&
           lstat(name, status) == 0 && S_ISREG(status->st_mode) && status->st_nlink == 1 &&
           access(name, W_OK) == 0 && IsRightsAuthorized(PathPolicyDomain, WritePolicyRights, name);
}

static int replace_or_write(const coder_job *job, const uint8_t *bytes, size_t size)
{
    char *name = job->image->filename;
    char target[MagickPathExtent], temporary[MagickPathExtent];
    struct stat status;
    if (!replaces_plain_file(job, &status) ||
        snprintf(temporary, sizeof temporary, "%s-XXXXXX", name) >= MagickPathExtent)
        return write_blob(job, bytes, size);
    int descriptor = mkstemp(temporary);
    /* A folder may allow writing to a file, and no new one. */
    if (descriptor < 0)
        return is_write_failure(errno) ? errno : write_blob(job, bytes, size);
    memcpy(target, name, sizeof target);
    memcpy(name, temporary, sizeof temporary);
    int code = write_blob(job, bytes, size);
    memcpy(name, target, sizeof target);
    (void)fchmod(descriptor, status.st_mode & 0777);
    if (code == 0 &&
        ((fsync(descriptor) != 0 && errno != EINVAL) || rename(temporary, target) != 0))
        code = errno;
    close(descriptor);
    if (code != 0)
        unlink(temporary);
    return code;
}

bool coder_store(const coder_job *job, const uint8_t *bytes, size_t size)
{
    int code = replace_or_write(job, bytes, size);
    if (code > 0)
        coder_raise(job, BlobError, "cannot write: %s", strerror(code));
    return code == 0;
}
