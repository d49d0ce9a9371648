/* Decoding no more of a picture than a thumbnail needs. */
#include <stdlib.h>
#include <string.h>

#include "magick-coder/coder.h"

/* The decoder stops sooner where a picture has fewer wavelet levels. */
enum { MOST_HALVINGS = 6 };

/* The least size that still serves -define jscc:size=WxH, or the scaling in file.jscc[WxH]. */
static bool find_size_hint(const coder_job *job, size_t *width, size_t *height)
{
    ssize_t x = 0, y = 0;
    const char *geometry = coder_size_geometry(job->info);
    if (geometry != NULL) {
        *width = *height = 0;
        GetGeometry(geometry, &x, &y, width, height);
        if (*width != 0 || *height != 0) {
            return true;
        }
        coder_raise(job, OptionError, CODER_PREFIX "size=%s: expected WIDTHxHEIGHT or bytes",
                    geometry);
        return false;
    }
    const char *extract = job->info->extract;
    /* A crop or a share would mean something else on a smaller picture. */
    if (extract != NULL && strpbrk(extract, "+-%:") == NULL) {
        ParseMetaGeometry(extract, &x, &y, width, height);
    }
    return true;
}

static size_t halved(size_t side, uint32_t times)
{
    return ((side - 1) >> times) + 1;
}

bool coder_apply_size_hints(coder_job *job)
{
    Image *image = job->image;
    size_t width = image->columns, height = image->rows;
    if (!find_size_hint(job, &width, &height)) {
        return false;
    }
    uint32_t reduce = 0;
    const char *given = GetImageOption(job->info, CODER_PREFIX "reduce");
    if (given != NULL) {
        reduce = (uint32_t)strtoul(given, NULL, 10);
    } else {
        while (reduce < MOST_HALVINGS && image->columns >> (reduce + 1) >= width &&
               image->rows >> (reduce + 1) >= height) {
            reduce++;
        }
        if (!coder_set_number(job, "reduce", reduce)) {
            return false;
        }
    }
    reduce = reduce < MOST_HALVINGS ? reduce : MOST_HALVINGS;
    if (MAGICK_CALL(SetImageExtent, job->exception, image, halved(image->columns, reduce),
                    halved(image->rows, reduce))) {
        return true;
    }
    MAGICK_INHERIT_EXCEPTION(job->exception, image);
    return false;
}
