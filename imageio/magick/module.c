/* Every other type of picture, through MagickCore. It interprets file names, so it gets only bytes.
 */
#include "imageio/format.h"
#include "imageio/magick/versions.h"

#include <ctype.h>
#include <stdlib.h>

enum { MAX_TYPE_LENGTH = 16 };

typedef struct magick_job {
    ImageInfo *info;
    ExceptionInfo *exception;
    Image *images;
} magick_job;

static magick_job begin_job(void)
{
    static bool is_started;
    if (!is_started) {
        MagickCoreGenesis("jscc", MagickFalse);
        (void)atexit(MagickCoreTerminus);
        is_started = true;
    }
    return (magick_job){AcquireImageInfo(), AcquireExceptionInfo(), NULL};
}

static void end_job(magick_job *job)
{
    if (job->images != NULL) {
        DestroyImageList(job->images);
    }
    DestroyExceptionInfo(job->exception);
    DestroyImageInfo(job->info);
}

/* Version 6 leaves some of them in the images. */
static void collect_exceptions(const magick_job *job)
{
#if MAGICK_MAJOR_VERSION < 7
    if (job->images != NULL) {
        GetImageException(job->images, job->exception);
    }
#else
    (void)job;
#endif
}

static bool was_read(const magick_job *job, jscc_error *error)
{
    if (job->images != NULL && job->exception->severity < ErrorException) {
        return true;
    }
    if (job->exception->severity == MissingDelegateError) {
        return SOURCE_REFUSE(error, "it is not a picture of any known type");
    }
    magick_explain(job->exception, "ImageMagick cannot read it", error);
    return false;
}

static const Image *wanted_page(const magick_job *job, const imageio_reading *reading)
{
    return GetImageFromList(job->images, (ssize_t)reading->page - 1);
}

/* Counts the pages and applies our limits before any pixel is decoded. */
static bool look_ahead(magick_job *job, imageio_reading *reading, jscc_error *error)
{
    job->images = PingBlob(job->info, reading->bytes, reading->size, job->exception);
    if (!was_read(job, error)) {
        return false;
    }
    reading->page_count = magick_saturated(GetImageListLength(job->images));
    const Image *page = wanted_page(job, reading);
    jscc_picture *probe = NULL;
    bool ok = page == NULL || !page->columns || !page->rows ||
              jscc_picture_new(magick_saturated(page->columns), magick_saturated(page->rows), 1, 1,
                               reading->settings, &probe, error) == JSCC_OK;
    jscc_picture_free(probe);
    job->images = DestroyImageList(job->images);
    ClearMagickException(job->exception);
    return ok;
}

/* The later frames of an animation hold only what changed. */
static bool complete_frames(magick_job *job, jscc_error *error)
{
    if (!word_is_among(job->images->magick, "GIF GIF87 MNG WEBP JXL")) {
        return true;
    }
    Image *frames = job->images;
    job->images = CoalesceImages(frames, job->exception);
    DestroyImageList(frames);
    return was_read(job, error);
}

static bool read_page(magick_job *job, imageio_reading *reading, jscc_error *error)
{
    job->images = BlobToImage(job->info, reading->bytes, reading->size, job->exception);
    collect_exceptions(job);
    if (!was_read(job, error) || (reading->page > 1 && !complete_frames(job, error))) {
        return false;
    }
    if (job->exception->severity == CorruptImageWarning ||
        job->exception->severity == CoderWarning) {
        jscc_error warning;
        magick_explain(job->exception, "ImageMagick says", &warning);
        source_lose(&reading->losses, LOSS_DAMAGE, "%s", warning.message);
    }
    reading->page_count = magick_saturated(GetImageListLength(job->images));
    const Image *page = wanted_page(job, reading);
    if (page == NULL) {
        return true;
    }
    magick_note_origin(page, &reading->losses);
    return magick_to_picture(page, reading->is_exact, reading->settings, &reading->picture,
                             &reading->losses, error);
}

static bool read_as(const char *type, imageio_reading *reading, jscc_error *error)
{
    magick_job job = begin_job();
    if (type != NULL) {
        (void)snprintf(job.info->filename, sizeof job.info->filename, "%s:", type);
    }
    bool ok = look_ahead(&job, reading, error) && read_page(&job, reading, error);
    end_job(&job);
    return ok;
}

/* Only these rasters are known by their extension: others would let a name choose a script. */
static bool read_picture(imageio_reading *reading, jscc_error *error)
{
    static const char without_signature[] =
        "aai art avs cur cut dcx ff hrz icb ico icon ipl jbg jbig bie mat mtv otb palm pcd pcds "
        "pct pict pgx pix rgf six sixel tga tim vda vips vst wbmp xwd avif heic g3 g4 fax";
    return (reading->extension != NULL && word_is_among(reading->extension, without_signature) &&
            read_as(reading->extension, reading, error)) ||
           read_as(NULL, reading, error);
}

/* Implicit formats are no files: they stand for displays, registries and the like. */
static bool is_file_type(const char *type, ExceptionInfo *exception)
{
    for (size_t i = 0; type[i]; i++) {
        if (i == MAX_TYPE_LENGTH || !isalnum((unsigned char)type[i])) {
            return false;
        }
    }
    const MagickInfo *format = type[0] ? GetMagickInfo(type, exception) : NULL;
    return format != NULL && GetImageEncoder(format) != NULL &&
           format->format_type != ImplicitFormatType;
}

static bool write_image(magick_job *job, imageio_writing *writing, jscc_error *error)
{
    if (!is_file_type(writing->type, job->exception)) {
        return SOURCE_REFUSE(error, "'%s' is not a type of picture that can be written",
                             writing->type);
    }
    job->images = MAGICK_CALL(AcquireImage, job->exception, job->info);
    if (!magick_from_picture(writing->picture, job->images, error)) {
        return false;
    }
    (void)snprintf(job->images->magick, sizeof job->images->magick, "%s", writing->type);
    LocaleUpper(job->images->magick);
    (void)snprintf(job->info->filename, sizeof job->info->filename, "%s:", writing->type);

    size_t size = 0;
    void *blob = ImageToBlob(job->info, job->images, &size, job->exception);
    collect_exceptions(job);
    bool is_whole = blob != NULL && size && job->exception->severity < ErrorException;
    if (is_whole) {
        buffer_append(&writing->file, blob, size);
    } else {
        magick_explain(job->exception, "ImageMagick cannot write it", error);
    }
    RelinquishMagickMemory(blob);
    return is_whole && (!writing->file.failed || SOURCE_REFUSE_MEMORY(error));
}

/* No table could say what each of ImageMagick's writers keeps, so the file is read back. */
static void find_what_was_kept(imageio_writing *writing)
{
    imageio_reading back = {.bytes = writing->file.bytes,
                            .size = writing->file.size,
                            .extension = writing->type,
                            .page = 1,
                            .is_exact = true};
    jscc_error ignored;
    writing->is_unreadable = !read_picture(&back, &ignored) || back.picture == NULL;
    if (!writing->is_unreadable) {
        writing->kept = source_traits_of(back.picture);
    }
    jscc_picture_free(back.picture);
}

static bool write_picture(imageio_writing *writing, jscc_error *error)
{
    magick_job job = begin_job();
    bool ok = write_image(&job, writing, error);
    end_job(&job);
    if (ok) {
        find_what_was_kept(writing);
    }
    return ok;
}

const imageio_format imageio_magick = {read_picture, write_picture};
