/* Encoded bytes to ImageMagick's output. Its own coders empty a file before they write to it; a
 * regular file is here replaced only once all is written, so that a failure leaves it intact. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "magick-coder/coder.h"
#include "tools/system/files.h"
#include "tools/system/replace.h"

static bool is_write_failure(int code)
{
    return code == ENOSPC || code == EDQUOT || code == EFBIG || code == EIO || code == EPIPE;
}

/* Returns 0 or an errno, or -1 once ImageMagick has raised its own exception. */
static int write_blob(const coder_job *job, const uint8_t *bytes, size_t size)
{
    if (!OpenBlob(job->info, job->image, BLOB_WRITE_BINARY, job->exception)) {
        return -1;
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
    static const char *const compressed[] = {".Z", ".gz", ".bz2", ".wmz", ".svgz"};
    const char *extension = strrchr(name, '.');
    for (size_t i = 0; extension != NULL && i < sizeof compressed / sizeof *compressed; i++) {
        if (LocaleCompare(extension, compressed[i]) == 0) {
            return false;
        }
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

bool coder_store(const coder_job *job, const uint8_t *bytes, size_t size)
{
    int code = replace_or_write(job, bytes, size);
    if (code > 0) {
        coder_raise(job, BlobError, "cannot write: %s", strerror(code));
    }
    return code == 0;
}
