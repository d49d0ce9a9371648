#include "imageio/magick/failure.h"

#include <stdio.h>
#include <string.h>

#include "imageio/magick/versions.h"

void magick_explain(const Image *image, ExceptionInfo *exception, jscc_error *error)
{
    if (error == NULL) {
        return;
    }
    MAGICK_INHERIT_EXCEPTION(exception, image);
    const char *reason = exception->reason != NULL ? exception->reason : "no reason was given";
    /* The reason ends in a file name in quotes and a place in ImageMagick's source. */
    snprintf(error->message, sizeof error->message, "ImageMagick cannot hold the pixels: %.*s",
             (int)strcspn(reason, "`@"), reason);
    size_t length = strlen(error->message);
    if (error->message[length - 1] == ' ') {
        error->message[length - 1] = '\0';
    }
}

void magick_explain_memory(jscc_error *error)
{
    if (error != NULL) {
        snprintf(error->message, sizeof error->message, "%s", jscc_status_text(JSCC_ERROR_MEMORY));
    }
}
