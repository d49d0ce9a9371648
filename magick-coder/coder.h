/* What the parts of the module share. */
#ifndef MAGICK_CODER_CODER_H
#define MAGICK_CODER_CODER_H

#include <time.h>

#include "format/base/scoped.h"
#include "imageio/magick/versions.h"
#include "imageio/source/provenance.h"

/* Of our options and properties. */
#define CODER_PREFIX "jscc:"
/* An artifact, since a property could also come from the text of another type of file. */
#define CODER_WAS_LOSSLESS "jscc-was-lossless"

/* MagickCore exports these for its coders, but its installed headers do not declare them. */
typedef enum blob_mode { BLOB_READ_BINARY = 2, BLOB_WRITE_BINARY = 4 } blob_mode;
MagickBooleanType OpenBlob(const ImageInfo *info, Image *image, blob_mode mode,
                           ExceptionInfo *exception);
ssize_t ReadBlob(Image *image, size_t size, void *bytes);
ssize_t WriteBlob(Image *image, size_t size, const void *bytes);
/* Its result means success in some releases and failure in others. */
MagickBooleanType CloseBlob(Image *image);

/* One picture being read or written. */
typedef struct coder_job {
    const ImageInfo *info;
    Image *image;
    ExceptionInfo *exception;
    bool is_writing;
    bool is_strict, is_lossless, is_as_shown;
    time_t start;
    bool is_out_of_time;
    jscc_settings *settings;
    source_losses losses;
    jscc_error error;
} coder_job;

/* Each of these returns false once it has raised an exception. */

/* Makes `settings` from -quality, -define and the resource limits. The caller frees them. */
bool coder_configure(coder_job *job);
bool coder_set_number(coder_job *job, const char *name, uint64_t number);
/* Raises an exception from `error` unless the status is JSCC_OK. */
bool coder_check(coder_job *job, jscc_status status);

/* The same for a call that fails only by a limit, or for want of memory. */
bool coder_check_limit(coder_job *job, bool ok);
void coder_raise(const coder_job *job, ExceptionType severity, const char *format, ...)
    __attribute__((format(printf, 3, 4)));
/* The bytes that ImageMagick may spend in memory and on disk together, or UINT64_MAX. */
uint64_t coder_byte_budget(void);
/* The value of -define jscc:size if it is a geometry such as 640x480, not a number of bytes. */
const char *coder_size_geometry(const ImageInfo *info);

void coder_describe_file(const coder_job *job, const jscc_file *file);
void coder_describe_decode(const coder_job *job, const jscc_report *report);

/* What the image has no place for: from a file that is read, and into one that is written. */
bool coder_pack_luggage(coder_job *job, const jscc_picture *picture);
bool coder_unpack_luggage(coder_job *job, jscc_picture *picture);

Image *coder_read(const ImageInfo *info, ExceptionInfo *exception);
bool coder_write(const ImageInfo *info, Image *image, ExceptionInfo *exception);

#endif
