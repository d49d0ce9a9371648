#include "imageio/source/metadata.h"
#include "magick-coder/coder.h"
#include "tools/system/files.h"

#include <stdlib.h>
#include <string.h>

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

/* Asks the decoder for the smallest picture that the size hints allow, and gives `image` that
 * extent, so that a picture past ImageMagick's limits is refused before any decoding. */
static bool apply_size_hints(coder_job *job)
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

/* Reads to the end, since a pipe does not know its size. */
static bool read_file(coder_job *job, jscc_file **file)
{
    const uint64_t budget = coder_byte_budget();
    const system_kind kind =
        GetBlobSize(job->image) > 0 ? SYSTEM_REGULAR : system_kind_of(job->image->filename);
    SCOPED_BUFFER all = {0};
    uint8_t part[1 << 14];
    ssize_t count;
    while (!all.failed && all.size <= budget &&
           (count = ReadBlob(job->image, sizeof part, part)) > 0) {
        buffer_append(&all, part, (size_t)count);
        if (!coder_check_limit(job, system_may_read(kind, all.size, &job->error))) {
            return false;
        }
    }
    if (all.failed || all.size > budget) {
        coder_raise(job, MAGICK_LIMIT_ERROR, "the file is larger than the resource limits");
        return false;
    }
    return coder_check(job, jscc_file_read(all.bytes, all.size, job->settings, file, &job->error));
}

static bool describe(coder_job *job, const jscc_file *file)
{
    const jscc_picture *shape = jscc_file_info(file)->picture;
    if (!coder_check_limit(job, magick_from_picture(shape, job->image, &job->error))) {
        return false;
    }
    job->image->magick_columns = shape->width;
    job->image->magick_rows = shape->height;
    coder_describe_file(job, file);
    return true;
}

/* One warning at most, about what matters most. */
static bool warn(const coder_job *job, const jscc_file *file, const jscc_picture *picture,
                 const jscc_report *report)
{
    if (!report->complete) {
        coder_raise(job, job->is_strict ? CorruptImageError : CorruptImageWarning,
                    "the picture is degraded: %zu of %zu layers decoded, about %.1f dB",
                    report->layers_ok, report->layers_total, report->expected_psnr);
        return !job->is_strict;
    }
    uint32_t hidden = magick_hidden_bands(picture);
    if (hidden > 0) {
        coder_raise(job, CoderWarning,
                    "%u of %u components are left out: `jscc decode` writes them all to TIFF",
                    hidden, picture->components);
        return true;
    }
    if (roles_of_picture(jscc_file_info(file)->picture) & ~roles_of_picture(picture) & ROLE_PLACE) {
        coder_raise(job, CoderWarning,
                    SOURCE_PLACE " do not hold for a reduced picture, and are left out");
        return true;
    }
    source_losses losses = {0};
    jscc_error sentence;
    source_name_losses(picture,
                       ~(source_traits)(TRAIT_SIGN | TRAIT_RANGE | TRAIT_NO_DATA |
                                        TRAIT_PREMULTIPLIED | TRAIT_YCBCR | TRAIT_LAB |
                                        TRAIT_GEOTIFF | TRAIT_TIFF_TAGS | TRAIT_FITS_CARDS |
                                        TRAIT_PNG_MEANING),
                       &losses);
    if (source_warning(&losses, LOSS_OMITTED, &sentence)) {
        coder_raise(job, CoderWarning,
                    "%s (unless written as JSCC again); `jscc decode` keeps them",
                    sentence.message);
    }
    return true;
}

static bool decode(coder_job *job, const jscc_file *file)
{
    SCOPED_PICTURE *picture = NULL;
    SCOPED_REPORT *report = NULL;
    if (!apply_size_hints(job) ||
        !coder_check(job, jscc_decode(file, job->settings, &picture, &report, &job->error))) {
        return false;
    }
    coder_describe_decode(job, report);
    /* ImageMagick writes properties into a PNG, but a TIFF takes them only as XMP. */
    return coder_check_limit(job, provenance_add(file, report, "tiff", picture, &job->error) &&
                                      magick_from_picture(picture, job->image, &job->error)) &&
           coder_pack_luggage(job, picture) && warn(job, file, picture, report);
}

Image *coder_read(const ImageInfo *info, ExceptionInfo *exception)
{
    coder_job job = {.info = info, .exception = exception};
    job.image = MAGICK_CALL(AcquireImage, exception, info);
    jscc_file *file = NULL;
    bool ok = coder_configure(&job) && OpenBlob(info, job.image, BLOB_READ_BINARY, exception);
    if (ok) {
        ok = read_file(&job, &file) && describe(&job, file) && (info->ping || decode(&job, file));
        /* Only now, since this also takes away the handler that `stream` hands the pixels to. */
        CloseBlob(job.image);
    }
    jscc_file_free(file);
    jscc_settings_free(job.settings);
    return ok ? job.image : DestroyImage(job.image);
}
