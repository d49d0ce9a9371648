/* From a picture to an image. */
#include <stdlib.h>
#include <string.h>

#include "imageio/magick/versions.h"
#include "imageio/source/mapping.h"
#include "imageio/source/metadata.h"
#include "imageio/source/samples.h"
#include "imageio/source/source.h"

static jscc_colour shown_colour(const jscc_picture *picture)
{
    if (picture->colour != JSCC_COLOUR_BANDS) {
        return picture->colour;
    }
    return source_shown_colours(picture) == 3 ? JSCC_COLOUR_RGB : JSCC_COLOUR_GREY;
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
            row[x * channels + channel] = (uint16_t)source_rescale(
                source_sample(picture, at), source_peak(picture), MAGICK_FULL_SCALE);
        }
    }
}

static bool import_pixels(const jscc_picture *picture, Image *image, ExceptionInfo *exception,
                          jscc_error *error)
{
    char map[MAGICK_MAX_CHANNELS + 1];
    uint32_t channels = shown_channels(picture, map);
    uint16_t *row = calloc(picture->width, channels * sizeof *row);
    if (row == NULL) {
        return SOURCE_REFUSE_MEMORY(error);
    }
    bool ok = MAGICK_CALL(SetImageExtent, exception, image, picture->width, picture->height);
    for (size_t y = 0; ok && y < picture->height; y++) {
        fill_row(picture, y, channels, row);
        ok = MAGICK_CALL(ImportImagePixels, exception, image, 0, (ssize_t)y, picture->width, 1, map,
                         ShortPixel, row);
    }
    free(row);
    return ok || magick_refuse_pixels(image, exception, error);
}

static bool is_palette(source_form *form, const jscc_picture *picture)
{
    (void)picture;
    return form->model == MODEL_PALETTE && form->samples == 1 &&
           form->palette_size <= MaxColormapSize;
}

static bool import_indexes(const source_raster *raster, const jscc_picture *picture, Image *image,
                           ExceptionInfo *exception)
{
    source_mapping mapping;
    bool ok = source_mapping_open(&mapping, &raster->form) &&
              MAGICK_CALL(SetImageExtent, exception, image, picture->width, picture->height) &&
              MAGICK_CALL(AcquireImageColormap, exception, image, raster->form.palette_size);
    for (uint32_t i = 0; ok && i < raster->form.palette_size; i++) {
        uint32_t colour[4];
        Quantum entry[4];
        source_look_up(&mapping, i, colour);
        for (size_t c = 0; c < 4; c++) {
            entry[c] = ClampToQuantum((double)QuantumRange * colour[c] / source_peak(picture));
        }
        image->colormap[i].red = entry[0];
        image->colormap[i].green = entry[1];
        image->colormap[i].blue = entry[2];
        MAGICK_SET_PALETTE_ALPHA(image, i, entry[3]);
    }
    source_mapping_close(&mapping);
    for (size_t y = 0; ok && y < raster->height; y++) {
        ok = QueueAuthenticPixels(image, 0, (ssize_t)y, raster->width, 1, exception) != NULL;
        for (size_t x = 0; ok && x < raster->width; x++) {
            const uint64_t index = source_raster_get(raster, y * raster->width + x);
            MAGICK_SET_INDEX(image, x, index < raster->form.palette_size ? index : 0);
        }
        ok = ok && SyncAuthenticPixels(image, exception);
    }
    return ok && MAGICK_CALL(SyncImage, exception, image);
}

static bool import_samples(const jscc_picture *picture, bool is_streamed, Image *image,
                           ExceptionInfo *exception, jscc_error *error)
{
    SCOPED_RASTER raster = {0};
    source_traits kept = 0;
    const bool wants_palette = !is_streamed && (source_traits_of(picture) & TRAIT_PALETTE);
    if (wants_palette && !source_export(picture, is_palette, &raster, &kept, error)) {
        return false;
    }
    return kept & TRAIT_PALETTE ? import_indexes(&raster, picture, image, exception) ||
                                      magick_refuse_pixels(image, exception, error)
                                : import_pixels(picture, image, exception, error);
}

static void set_shape(const jscc_picture *picture, Image *image, ExceptionInfo *exception)
{
    static const ColorspaceType spaces[] = {[JSCC_COLOUR_GREY] = GRAYColorspace,
                                            [JSCC_COLOUR_RGB] = sRGBColorspace,
                                            [JSCC_COLOUR_CMYK] = CMYKColorspace};
    /* Setting the colour space allocates the pixels, so it is done while there is only one. */
    image->columns = image->rows = 1;
    MAGICK_SET_ALPHA(image, picture->has_alpha);
    double gamma = 0;
    ColorspaceType space = spaces[shown_colour(picture)];
    if (source_get_gamma(picture, &gamma) && gamma == 1 && space != CMYKColorspace) {
        space = space == GRAYColorspace ? LinearGRAYColorspace : RGBColorspace;
    }
    MAGICK_CALL(SetImageColorspace, exception, image, space);
    image->columns = picture->width;
    image->rows = picture->height;
    image->orientation = TopLeftOrientation;
    image->depth =
        picture->depth < MAGICKCORE_QUANTUM_DEPTH ? picture->depth : MAGICKCORE_QUANTUM_DEPTH;
}

bool magick_from_picture(const jscc_picture *picture, Image *image, jscc_error *error)
{
    ExceptionInfo *exception = AcquireExceptionInfo();
    set_shape(picture, image, exception);
    magick_import_metadata(picture, image, exception);
    const bool ok =
        picture->samples == NULL ||
        import_samples(picture, GetBlobStreamHandler(image) != NULL, image, exception, error);
    DestroyExceptionInfo(exception);
    return ok;
}
