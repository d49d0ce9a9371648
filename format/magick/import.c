/* From a picture to an image. */
#include <stdlib.h>
#include <string.h>

#include "format/magick/channels.h"
#include "format/magick/failure.h"
#include "format/magick/metadata.h"
#include "format/magick/versions.h"

/* Bands are shown as RGB where there are three or more, and else the first is shown as grey. */
static jscc_colour shown_colour(const jscc_picture *picture)
{
    if (picture->colour != JSCC_COLOUR_BANDS)
        return picture->colour;
    return picture->components - picture->has_alpha >= 3 ? JSCC_COLOUR_RGB : JSCC_COLOUR_GREY;
}

static uint32_t shown_channels(const jscc_picture *picture, char map[MAGICK_MAX_CHANNELS + 1])
{
    magick_channel_map(shown_colour(picture), picture->has_alpha, "I", map);
    return (uint32_t)strlen(map);
}

uint32_t magick_hidden_bands(const jscc_picture *picture)
{
    char map[MAGICK_MAX_CHANNELS + 1];
    return picture->components - shown_channels(picture, map);
}

static void fill_row(const jscc_picture *picture, size_t y, uint32_t channels, uint16_t *row)
{
    for (uint32_t channel = 0; channel < channels; channel++) {
        bool is_alpha = picture->has_alpha && channel == channels - 1;
        size_t at = y * picture->width * picture->components;
        at += is_alpha ? picture->components - 1 : channel;
        for (size_t x = 0; x < picture->width; x++, at += picture->components) {
            uint32_t sample = picture->depth > 8 ? ((const uint16_t *)picture->samples)[at]
                                                 : ((const uint8_t *)picture->samples)[at];
            row[x * channels + channel] = magick_widen(sample, picture->depth);
        }
    }
}

static jscc_status import_pixels(const jscc_picture *picture, Image *image,
                                 ExceptionInfo *exception, jscc_error *error)
{
    char map[MAGICK_MAX_CHANNELS + 1];
    uint32_t channels = shown_channels(picture, map);
    uint16_t *row = calloc(picture->width, channels * sizeof *row);
    if (!row)
        return MAGICK_FAIL_MEMORY(error);
    bool ok = MAGICK_CALL(SetImageExtent, exception, image, picture->width, picture->height);
    for (size_t y = 0; ok && y < picture->height; y++) {
        fill_row(picture, y, channels, row);
        ok = MAGICK_CALL(ImportImagePixels, exception, image, 0, (ssize_t)y, picture->width, 1, map,
                         ShortPixel, row);
    }
    free(row);
    return ok ? JSCC_OK : MAGICK_FAIL(image, exception, error);
}

static void set_shape(const jscc_picture *picture, Image *image, ExceptionInfo *exception)
{
    static const ColorspaceType spaces[] = {[JSCC_COLOUR_GREY] = GRAYColorspace,
                                            [JSCC_COLOUR_RGB] = sRGBColorspace,
                                            [JSCC_COLOUR_CMYK] = CMYKColorspace};
    /* Setting the colour space allocates the pixels, so it is done while there is only one. */
    image->columns = image->rows = 1;
    MAGICK_SET_ALPHA(image, picture->has_alpha);
    MAGICK_CALL(SetImageColorspace, exception, image, spaces[shown_colour(picture)]);
    image->columns = picture->width;
    image->rows = picture->height;
    image->orientation = TopLeftOrientation;
    image->depth =
        picture->depth < MAGICKCORE_QUANTUM_DEPTH ? picture->depth : MAGICKCORE_QUANTUM_DEPTH;
}

jscc_status magick_from_picture(const jscc_picture *picture, Image *image, jscc_error *error)
{
    ExceptionInfo *exception = AcquireExceptionInfo();
    set_shape(picture, image, exception);
    magick_import_metadata(picture, image, exception);
    jscc_status status =
        picture->samples ? import_pixels(picture, image, exception, error) : JSCC_OK;
    DestroyExceptionInfo(exception);
    return status;
}
