/* From an image to a picture. */
#include <stdlib.h>
#include <string.h>

#include "format/magick/channels.h"
#include "format/magick/failure.h"
#include "format/magick/metadata.h"
#include "format/magick/versions.h"

typedef struct source {
    const Image *image;
    ExceptionInfo *exception;
    uint16_t *row; /* room for every channel */
} source;

static bool read_row(const source *from, size_t y, const char *map)
{
    return ExportImagePixels(from->image, 0, (ssize_t)y, from->image->columns, 1, map, ShortPixel,
                             from->row, from->exception) != MagickFalse;
}

static bool is_grey_space(ColorspaceType space)
{
    return space == GRAYColorspace || space == LinearGRAYColorspace;
}

/* The spaces that ImageMagick's own coders write without converting. */
static bool is_storable_space(ColorspaceType space)
{
    return is_grey_space(space) || space == sRGBColorspace || space == RGBColorspace ||
           space == scRGBColorspace || space == CMYKColorspace || space == TransparentColorspace ||
           space == UndefinedColorspace;
}

/* Version 6 can leave an image marked as grey after painting on it in colour. */
static bool has_only_grey(const source *from)
{
    for (size_t y = 0; y < from->image->rows; y++) {
        if (!read_row(from, y, "RGB"))
            return false;
        const uint16_t *pixel = from->row;
        for (size_t x = 0; x < from->image->columns; x++, pixel += 3)
            if (pixel[0] != pixel[1] || pixel[0] != pixel[2])
                return false;
    }
    return true;
}

static jscc_colour choose_colour(const source *from)
{
    if (from->image->colorspace == CMYKColorspace)
        return JSCC_COLOUR_CMYK;
    bool grey = is_grey_space(from->image->colorspace) && has_only_grey(from);
    return grey ? JSCC_COLOUR_GREY : JSCC_COLOUR_RGB;
}

static bool is_exact_at(const source *from, const char *map, uint32_t depth)
{
    /* A quantum of 8 bits holds a shallow sample only to the nearest of its own steps. */
    const int tolerance = MAGICKCORE_QUANTUM_DEPTH == 8 ? 128 : 1;
    size_t count = from->image->columns * strlen(map);
    for (size_t y = 0; y < from->image->rows; y++) {
        if (!read_row(from, y, map))
            return false;
        for (size_t i = 0; i < count; i++) {
            int value = from->row[i];
            if (abs(magick_widen(magick_narrow(from->row[i], depth), depth) - value) > tolerance)
                return false;
        }
    }
    return true;
}

/* The depth of an image with a palette may be that of its indexes, and a shallow image keeps its
 * depth when it is resized or blurred: neither says how fine the pixels are. */
static uint32_t choose_depth(const source *from, const char *map, const Image *original)
{
    const uint32_t deepest = MAGICKCORE_QUANTUM_DEPTH == 8 ? 8 : MAGICK_FULL_DEPTH;
    if (original->depth == 0 || original->depth >= deepest)
        return deepest;
    uint32_t depth = (uint32_t)original->depth;
    if (depth < 8 && !is_exact_at(from, map, depth))
        depth = 8;
    if (original->storage_class == PseudoClass && !is_exact_at(from, map, depth))
        depth = deepest;
    return depth;
}

static bool copy_samples(const source *from, const char *map, jscc_picture *picture)
{
    size_t count = (size_t)picture->width * picture->components;
    for (size_t y = 0; y < picture->height; y++) {
        if (!read_row(from, y, map))
            return false;
        for (size_t i = 0; i < count; i++) {
            uint16_t sample = magick_narrow(from->row[i], picture->depth);
            if (picture->depth > 8)
                ((uint16_t *)picture->samples)[y * count + i] = sample;
            else
                ((uint8_t *)picture->samples)[y * count + i] = (uint8_t)sample;
        }
    }
    return true;
}

static uint32_t saturated(size_t side)
{
    return side > UINT32_MAX ? UINT32_MAX : (uint32_t)side;
}

static jscc_status export_pixels(const source *from, const Image *original,
                                 const jscc_settings *settings, jscc_picture **picture,
                                 jscc_error *error)
{
    jscc_colour colour = choose_colour(from);
    bool has_alpha = MAGICK_HAS_ALPHA(from->image);
    char map[MAGICK_MAX_CHANNELS + 1];
    /* Grey is read from the red channel: "I" would weigh three equal values, and round. */
    magick_channel_map(colour, has_alpha, "R", map);
    jscc_status status = jscc_picture_new(
        saturated(from->image->columns), saturated(from->image->rows), (uint32_t)strlen(map),
        choose_depth(from, map, original), settings, picture, error);
    if (status != JSCC_OK)
        return status;
    (*picture)->colour = colour;
    (*picture)->has_alpha = has_alpha;
    if (!copy_samples(from, map, *picture))
        return MAGICK_FAIL(from->image, from->exception, error);
    return JSCC_OK;
}

/* A copy that is upright and in a space that we can store; it shares the pixels if they are. */
static Image *as_seen(const Image *image, ExceptionInfo *exception)
{
    Image *seen = AutoOrientImage(image, image->orientation, exception);
    if (seen && !is_storable_space(seen->colorspace) &&
        !MAGICK_CALL(TransformImageColorspace, exception, seen, sRGBColorspace)) {
        MAGICK_INHERIT_EXCEPTION(exception, seen);
        return DestroyImage(seen);
    }
    return seen;
}

static jscc_status export_image(const Image *image, const jscc_settings *settings,
                                jscc_picture **picture, ExceptionInfo *exception, jscc_error *error)
{
    Image *seen = as_seen(image, exception);
    if (!seen)
        return MAGICK_FAIL(image, exception, error);
    source from = {seen, exception, calloc(seen->columns, MAGICK_MAX_CHANNELS * sizeof *from.row)};
    jscc_status status = from.row ? export_pixels(&from, image, settings, picture, error)
                                  : MAGICK_FAIL_MEMORY(error);
    free(from.row);
    DestroyImage(seen);
    if (status == JSCC_OK)
        status = magick_export_metadata(image, *picture, exception, error);
    /* A colour profile describes the space that the pixels have left. */
    if (status == JSCC_OK && !is_storable_space(image->colorspace))
        status = jscc_picture_set_metadata(*picture, "icc", NULL, 0, error);
    return status;
}

jscc_status magick_to_picture(const Image *image, const jscc_settings *settings,
                              jscc_picture **picture, jscc_error *error)
{
    *picture = NULL;
    ExceptionInfo *exception = AcquireExceptionInfo();
    jscc_status status = export_image(image, settings, picture, exception, error);
    DestroyExceptionInfo(exception);
    if (status != JSCC_OK) {
        jscc_picture_free(*picture);
        *picture = NULL;
    }
    return status;
}
