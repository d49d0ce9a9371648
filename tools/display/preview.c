#include "tools/display/preview.h"

#include "format/picture/items.h"
#include "imageio/format.h"
#include "imageio/source/samples.h"

enum { LONGEST_SIDE = 1600 };

/* The mean of a square of the picture, in which a pixel counts as much as it is opaque. */
static void shrink_pixel(const jscc_picture *picture, size_t left, size_t top, size_t side,
                         uint8_t *channels)
{
    const uint32_t peak = source_peak(picture);
    const size_t colours = source_shown_colours(picture);
    uint64_t sums[3] = {0};
    uint64_t weight = 0;
    uint64_t count = 0;
    for (size_t y = top; y < top + side && y < picture->height; y++) {
        for (size_t x = left; x < left + side && x < picture->width; x++, count++) {
            const size_t pixel = y * picture->width + x;
            const uint64_t alpha =
                picture->has_alpha ? source_sample(picture, (pixel + 1) * picture->components - 1)
                                   : 1;
            uint32_t rgb[3];
            source_pixel_rgb(picture, pixel, rgb);
            for (size_t c = 0; c < 3; c++) {
                sums[c] += alpha * rgb[c];
            }
            weight += alpha;
        }
    }
    if (weight == 0 || count == 0) {
        return;
    }
    for (size_t c = 0; c < colours; c++) {
        channels[c] =
            (uint8_t)source_rescale((uint32_t)((sums[c] + weight / 2) / weight), peak, UINT8_MAX);
    }
    if (picture->has_alpha) {
        channels[colours] =
            (uint8_t)source_rescale((uint32_t)((weight + count / 2) / count), peak, UINT8_MAX);
    }
}

static bool copy_colour_space(const jscc_picture *picture, jscc_picture *small, jscc_error *error)
{
    static const char *const names[] = {ITEM_ICC, ITEM_GAMMA, ITEM_CHROMATICITIES};
    for (size_t i = 0; picture->colour == small->colour && i < sizeof names / sizeof *names; i++) {
        const jscc_metadata *item = jscc_picture_find_metadata(picture, names[i]);
        if (item != NULL &&
            jscc_picture_set_metadata(small, names[i], item->bytes, item->size, error) != JSCC_OK) {
            return false;
        }
    }
    return true;
}

bool gallery_make_preview(const jscc_picture *picture, gallery_preview *preview, jscc_error *error)
{
    const uint32_t longest = picture->width > picture->height ? picture->width : picture->height;
    const uint32_t side = (longest + LONGEST_SIDE - 1) / LONGEST_SIDE;
    const uint32_t colours = source_shown_colours(picture);
    *preview = (gallery_preview){.width = (picture->width + side - 1) / side,
                                 .height = (picture->height + side - 1) / side};
    jscc_picture *small;
    if (jscc_picture_new(preview->width, preview->height, colours + picture->has_alpha, 8, NULL,
                         &small, error) != JSCC_OK) {
        return false;
    }
    small->colour = colours == 3 ? JSCC_COLOUR_RGB : JSCC_COLOUR_GREY;
    small->has_alpha = picture->has_alpha;
    uint8_t *channels = small->samples;
    for (size_t y = 0; y < small->height; y++) {
        for (size_t x = 0; x < small->width; x++, channels += small->components) {
            shrink_pixel(picture, x * side, y * side, side, channels);
        }
    }
    cli_writing writing = {.picture = small, .type = "png"};
    const cli_picture_module *png = cli_load_png(error);
    const bool is_made =
        png != NULL && copy_colour_space(picture, small, error) && png->write(&writing, error);
    preview->png = writing.file;
    jscc_picture_free(small);
    return is_made;
}
