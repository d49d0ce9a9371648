/* ImageMagick's exceptions as our errors. */
#ifndef IMAGEIO_MAGICK_FAILURE_H
#define IMAGEIO_MAGICK_FAILURE_H

#include "imageio/magick/convert.h"

/* Writes why a call on `image` failed, unless `error` is NULL. */
void magick_explain(const Image *image, ExceptionInfo *exception, jscc_error *error);
void magick_explain_memory(jscc_error *error);

/* Macros, so that static analysis sees which status comes back. Pixels are refused by the resource
 * limits, or for want of memory and disk, which comes to the same. */
#define MAGICK_FAIL(image, exception, error)                                                       \
    (magick_explain(image, exception, error), (jscc_status)JSCC_ERROR_LIMIT)
#define MAGICK_FAIL_MEMORY(error) (magick_explain_memory(error), (jscc_status)JSCC_ERROR_MEMORY)

#endif
