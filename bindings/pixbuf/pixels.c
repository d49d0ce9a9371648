#include "bindings/pixbuf/pixels.h"

#include "imageio/source/metadata.h"
#include "imageio/source/samples.h"

#include <math.h>

enum { PIXBUF_PEAK = 255, MOST_DPI = 1000000 };
#define CENTIMETRES_TO_THE_INCH 2.54

void pixbuf_fill(GdkPixbuf *pixbuf, const jscc_picture *picture)
{
    const uint32_t peak = source_peak(picture);
    const size_t stride = (size_t)gdk_pixbuf_get_rowstride(pixbuf);
    size_t pixel = 0;
    for (size_t y = 0; y < picture->height; y++) {
        guchar *next = gdk_pixbuf_get_pixels(pixbuf) + y * stride;
        for (size_t x = 0; x < picture->width; x++, pixel++) {
            uint32_t shown[4];
            source_pixel_rgb(picture, pixel, shown);
            shown[3] = source_sample(picture, (pixel + 1) * picture->components - 1);
            for (int c = 0; c < (picture->has_alpha ? 4 : 3); c++) {
                *next++ =
                    (guchar)(peak == PIXBUF_PEAK ? shown[c]
                                                 : source_rescale(shown[c], peak, PIXBUF_PEAK));
            }
        }
    }
}

static void describe_resolution(GdkPixbuf *pixbuf, const jscc_picture *picture)
{
    static const char *const keys[] = {"x-dpi", "y-dpi"};
    source_resolution resolution;
    if (!source_get_resolution(picture, &resolution) || resolution.unit == UNIT_NONE) {
        return;
    }
    const double factor = resolution.unit == UNIT_CENTIMETRE ? CENTIMETRES_TO_THE_INCH : 1;
    for (size_t i = 0; i < G_N_ELEMENTS(keys); i++) {
        char text[16];
        g_snprintf(text, sizeof text, "%ld", lround(fmin(resolution.pixels[i] * factor, MOST_DPI)));
        gdk_pixbuf_set_option(pixbuf, keys[i], text);
    }
}

void pixbuf_describe(GdkPixbuf *pixbuf, const jscc_picture *picture)
{
    /* A profile for grey or CMYK does not describe the pixbuf's RGB. */
    const jscc_metadata *profile = jscc_picture_find_metadata(picture, ITEM_ICC);
    if (profile != NULL && picture->colour == JSCC_COLOUR_RGB) {
        gchar *text = g_base64_encode(profile->bytes, profile->size);
        gdk_pixbuf_set_option(pixbuf, "icc-profile", text);
        g_free(text);
    }
    const jscc_metadata *comment = jscc_picture_find_metadata(picture, ITEM_COMMENT);
    if (comment != NULL && g_utf8_validate((const char *)comment->bytes, -1, NULL)) {
        gdk_pixbuf_set_option(pixbuf, "comment", (const char *)comment->bytes);
    }
    describe_resolution(pixbuf, picture);
}
