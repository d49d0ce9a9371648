/* From an image to a raster, and so to a picture. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "imageio/magick/versions.h"
#include "imageio/source/samples.h"
#include "imageio/source/source.h"

typedef struct source {
    const Image *original;
    const Image *image; /* upright, and in a space that we can store */
    bool is_as_stored;  /* the samples of its file are wanted */
    ExceptionInfo *exception;
    char map[MAGICK_MAX_CHANNELS + 1];
    float *row; /* room for every channel; 1 is white */
    source_raster raster;
} source;

static bool read_row(const source *from, size_t y, const char *map)
{
    return ExportImagePixels(from->image, 0, (ssize_t)y, from->image->columns, 1, map, FloatPixel,
                             from->row, from->exception) != MagickFalse;
}

static uint32_t full_scale(float value)
{
    return (uint32_t)lround(fmin(fmax(value, 0), 1) * MAGICK_FULL_SCALE);
}

static uint32_t narrowed(uint32_t value, uint32_t depth)
{
    return source_rescale(value, MAGICK_FULL_SCALE, (1U << depth) - 1);
}

/* Version 6 can leave an image marked as grey after painting on it in colour. */
static bool has_only_grey(const source *from)
{
    for (size_t y = 0; y < from->image->rows; y++) {
        if (!read_row(from, y, "RGB")) {
            return false;
        }
        const float *pixel = from->row;
        for (size_t x = 0; x < from->image->columns; x++, pixel += 3) {
            if (full_scale(pixel[0]) != full_scale(pixel[1]) ||
                full_scale(pixel[0]) != full_scale(pixel[2])) {
                return false;
            }
        }
    }
    return true;
}

static jscc_colour choose_colour(const source *from)
{
    if (from->image->colorspace == CMYKColorspace) {
        return JSCC_COLOUR_CMYK;
    }
    bool grey = magick_is_grey_space(from->image->colorspace) && has_only_grey(from);
    return grey ? JSCC_COLOUR_GREY : JSCC_COLOUR_RGB;
}

static bool is_exact_at(const source *from, uint32_t depth)
{
    /* A quantum of 8 bits holds a shallow sample only to the nearest of its own steps. */
    const int tolerance = MAGICKCORE_QUANTUM_DEPTH == 8 ? 128 : 1;
    size_t count = from->image->columns * strlen(from->map);
    for (size_t y = 0; y < from->image->rows; y++) {
        if (!read_row(from, y, from->map)) {
            return false;
        }
        for (size_t i = 0; i < count; i++) {
            const uint32_t value = full_scale(from->row[i]);
            const uint32_t kept =
                source_rescale(narrowed(value, depth), (1U << depth) - 1, MAGICK_FULL_SCALE);
            if (abs((int)kept - (int)value) > tolerance) {
                return false;
            }
        }
    }
    return true;
}

/* The depth of an image with a palette may be that of its indexes, and a shallow image keeps its
 * depth when it is resized or blurred: neither says how fine the pixels are. */
static uint32_t choose_depth(const source *from)
{
    const Image *original = from->original;
    const uint32_t deepest = MAGICKCORE_QUANTUM_DEPTH == 8 ? 8 : MAGICK_FULL_DEPTH;
    if (original->depth == 0 || original->depth >= deepest) {
        return deepest;
    }
    const size_t stored = from->is_as_stored ? magick_origin_depth(original) : 0;
    uint32_t depth = (uint32_t)(stored > 0 && stored < original->depth ? stored : original->depth);
    if (depth < 8 && !is_exact_at(from, depth)) {
        depth = 8;
    }
    if (original->storage_class == PseudoClass && !is_exact_at(from, depth)) {
        depth = deepest;
    }
    return depth;
}

/* Whether a colour lies past black or white, or at white where ImageMagick holds nothing past it.
 */
static bool exceeds_range(const source *from)
{
    const size_t channels = strlen(from->map);
    const size_t colours = channels - MAGICK_HAS_ALPHA(from->image);
    for (size_t y = 0; y < from->image->rows && read_row(from, y, from->map); y++) {
        for (size_t i = 0; i < from->image->columns * channels; i++) {
            const float value = from->row[i];
            if (i % channels < colours &&
                (MAGICKCORE_HDRI_ENABLE ? !(value >= 0 && value <= 1) : value >= 1)) {
                return true;
            }
        }
    }
    return false;
}

static void choose_form(source *from, source_losses *losses)
{
    source_form *form = &from->raster.form;
    const jscc_colour colour = choose_colour(from);
    const bool has_alpha = MAGICK_HAS_ALPHA(from->image);
    /* Grey is read from the red channel: "I" would weigh three equal values, and round. */
    magick_channel_map(colour, has_alpha, "R", from->map);
    const uint32_t bands = (uint32_t)MAGICK_META_CHANNELS(from->image);
    *form = (source_form){.samples = (uint32_t)strlen(from->map) + bands,
                          .bits = choose_depth(from),
                          .colour =
                              colour == JSCC_COLOUR_GREY && bands > 0 ? JSCC_COLOUR_BANDS : colour};
    form->alpha = has_alpha ? (uint32_t)strlen(from->map) - 1 : form->samples;
    if (from->is_as_stored && form->samples == 1 && magick_has_inverted_origin(from->original)) {
        form->model = MODEL_INVERTED;
    }
    if (!magick_has_real_origin(from->original) || !exceeds_range(from)) {
        return;
    }
    if (MAGICKCORE_HDRI_ENABLE) {
        form->number = NUMBER_REAL;
        form->bits = 32;
    } else {
        source_lose(losses, LOSS_SAMPLES, "any values above 1, which this ImageMagick clips");
    }
}

static void store(const source *from, size_t index, float value)
{
    const source_form *form = &from->raster.form;
    value = form->model == MODEL_INVERTED ? 1 - value : value;
    source_raster_set(&from->raster, index,
                      form->number == NUMBER_REAL ? source_bits_of(form, value)
                                                  : narrowed(full_scale(value), form->bits));
}

static bool copy_meta_channels(const source *from, size_t y)
{
#if MAGICK_MAJOR_VERSION >= 7
    const Image *image = from->image;
    const size_t count = MAGICK_META_CHANNELS(image);
    const size_t samples = from->raster.form.samples;
    const Quantum *pixel =
        GetVirtualPixels(image, 0, (ssize_t)y, image->columns, 1, from->exception);
    /* They come last in a pixel. */
    for (size_t x = 0; pixel != NULL && x < image->columns; x++) {
        pixel += GetPixelChannels(image);
        for (size_t back = count; back > 0; back--) {
            store(from, (y * image->columns + x + 1) * samples - back,
                  (float)(QuantumScale * (double)*(pixel - back)));
        }
    }
    return pixel != NULL;
#else
    (void)from;
    (void)y;
    return true;
#endif
}

static bool copy_samples(const source *from)
{
    const size_t channels = strlen(from->map);
    for (size_t y = 0, pixel = 0; y < from->raster.height; y++) {
        if (!read_row(from, y, from->map) || !copy_meta_channels(from, y)) {
            return false;
        }
        for (size_t x = 0; x < from->raster.width; x++, pixel++) {
            for (size_t c = 0; c < channels; c++) {
                store(from, pixel * from->raster.form.samples + c, from->row[x * channels + c]);
            }
        }
    }
    return true;
}

/* False where the pixels are not those of their indexes, as when alpha is kept apart. */
static bool copy_indexes(const source *from)
{
    const source_form *form = &from->raster.form;
    const char *map = MAGICK_HAS_ALPHA(from->image) ? "RGBA" : "RGB";
    const size_t channels = strlen(map);
    for (size_t y = 0; y < from->raster.height; y++) {
        if (!read_row(from, y, map) ||
            GetVirtualPixels(from->image, 0, (ssize_t)y, from->image->columns, 1,
                             from->exception) == NULL) {
            return false;
        }
        for (size_t x = 0; x < from->raster.width; x++) {
            const size_t index = MAGICK_INDEX(from->image, x);
            for (size_t c = 0; c < channels; c++) {
                if (index >= form->palette_size ||
                    form->palette[index][c] != full_scale(from->row[x * channels + c])) {
                    return false;
                }
            }
            source_raster_set(&from->raster, y * from->raster.width + x, index);
        }
    }
    return true;
}

static bool allocate(source *from, const jscc_settings *settings, jscc_error *error)
{
    return source_raster_allocate(&from->raster, magick_saturated(from->image->columns),
                                  magick_saturated(from->image->rows), 1, settings, error);
}

static uint16_t palette_entry(double quantum)
{
    return (uint16_t)full_scale((float)(QuantumScale * quantum));
}

static bool take_palette(source *from, const jscc_settings *settings)
{
    const Image *image = from->image;
    if (image->storage_class != PseudoClass || image->colors < 1 || image->colors > 1 << 16) {
        return false;
    }
    source_form *form = &from->raster.form;
    *form = (source_form){.samples = 1,
                          .bits = 1,
                          .model = MODEL_PALETTE,
                          .colour = JSCC_COLOUR_RGB,
                          .alpha = 1,
                          .palette = calloc(image->colors, sizeof *form->palette),
                          .palette_size = (uint32_t)image->colors};
    while (1U << form->bits < form->palette_size) {
        form->bits *= 2;
    }
    for (size_t i = 0; form->palette != NULL && i < image->colors; i++) {
        const source_colour entry = {
            palette_entry(image->colormap[i].red), palette_entry(image->colormap[i].green),
            palette_entry(image->colormap[i].blue),
            MAGICK_HAS_ALPHA(image) ? palette_entry(MAGICK_PALETTE_ALPHA(image, i)) : UINT16_MAX};
        memcpy(form->palette[i], entry, sizeof entry);
    }
    if (form->palette != NULL && allocate(from, settings, &(jscc_error){""}) &&
        copy_indexes(from)) {
        return true;
    }
    source_raster_release(&from->raster);
    return false;
}

static bool export_pixels(source *from, bool is_exact, const jscc_settings *settings,
                          jscc_picture **picture, source_losses *losses, jscc_error *error)
{
    const bool wants_palette = from->is_as_stored && magick_has_indexed_origin(from->original);
    if (!wants_palette || !take_palette(from, settings)) {
        if (wants_palette) {
            source_lose(losses, LOSS_OMITTED, "palette indexes");
        }
        choose_form(from, losses);
        if (!allocate(from, settings, error)) {
            return false;
        }
        if (!copy_samples(from)) {
            return magick_refuse_pixels(from->image, from->exception, error);
        }
    }
    return source_import(&from->raster, is_exact, settings, picture, losses, error);
}

/* A copy that is upright and in a space that we can store; it shares the pixels if they are. */
static Image *as_seen(const Image *image, ExceptionInfo *exception)
{
    Image *seen = AutoOrientImage(image, magick_orientation(image), exception);
    if (seen != NULL && !magick_is_storable_space(seen->colorspace) &&
        !MAGICK_CALL(TransformImageColorspace, exception, seen, sRGBColorspace)) {
        MAGICK_INHERIT_EXCEPTION(exception, seen);
        return DestroyImage(seen);
    }
    return seen;
}

bool magick_to_picture(const Image *image, bool is_exact, const jscc_settings *settings,
                       jscc_picture **picture, source_losses *losses, jscc_error *error)
{
    *picture = NULL;
    ExceptionInfo *exception = AcquireExceptionInfo();
    Image *seen = as_seen(image, exception);
    source from = {.original = image,
                   .image = seen,
                   .is_as_stored = is_exact && !image->taint,
                   .exception = exception};
    bool ok = seen != NULL || magick_refuse_pixels(image, exception, error);
    if (ok) {
        from.row = calloc(seen->columns, MAGICK_MAX_CHANNELS * sizeof *from.row);
        ok = (from.row != NULL || SOURCE_REFUSE_MEMORY(error)) &&
             export_pixels(&from, is_exact, settings, picture, losses, error) &&
             magick_export_metadata(image, *picture, losses, error);
        DestroyImage(seen);
    }
    free(from.row);
    source_raster_release(&from.raster);
    DestroyExceptionInfo(exception);
    return ok;
}
