#include "imageio/reshape.h"

#include "imageio/source/mapping.h"
#include "imageio/source/samples.h"

#include <math.h>

static bool is_grey_or_rgb(const jscc_picture *picture)
{
    return (picture->colour == JSCC_COLOUR_GREY || picture->colour == JSCC_COLOUR_RGB) &&
           !source_further_bands(picture);
}

static uint32_t sample_in_form(const jscc_picture *picture, const jscc_picture *form, size_t pixel,
                               uint32_t c)
{
    if (picture->components != form->components) {
        if (form->has_alpha && c + 1 == form->components) {
            if (!picture->has_alpha) {
                return source_peak(form);
            }
            c = picture->components - 1;
        } else if (picture->colour == JSCC_COLOUR_GREY) {
            c = 0;
        }
    }
    return source_rescale(source_sample(picture, pixel * picture->components + c),
                          source_peak(picture), source_peak(form));
}

static bool widen(jscc_picture **picture, const jscc_picture *form, const jscc_settings *settings,
                  jscc_error *error)
{
    const jscc_picture *narrow = *picture;
    if (narrow->components == form->components && narrow->depth == form->depth) {
        return true;
    }
    jscc_picture *wide;
    if (!source_new_picture(narrow->width, narrow->height, form, settings, &wide, error)) {
        return false;
    }
    wide->is_signed = narrow->is_signed;
    for (size_t pixel = 0; pixel < source_pixel_count(wide); pixel++) {
        for (uint32_t c = 0; c < wide->components; c++) {
            source_set_sample(wide, pixel * wide->components + c,
                              sample_in_form(narrow, wide, pixel, c));
        }
    }
    jscc_picture_free(*picture);
    *picture = wide;
    return true;
}

static void move_to_range(jscc_picture *picture, const source_range *from, const source_range *to)
{
    for (size_t i = 0; i < source_sample_count(picture); i++) {
        if (picture->has_alpha && (i + 1) % picture->components == 0) {
            continue;
        }
        double value = source_range_value(from, source_sample(picture, i), source_peak(picture));
        source_set_sample(picture, i, source_range_sample(to, value, source_peak(picture)));
    }
}

static void share_range(jscc_picture *a, jscc_picture *b)
{
    source_range first;
    source_range second;
    if (!source_get_range(a, &first) || !source_get_range(b, &second)) {
        return;
    }
    source_range both = {fmin(first.low, second.low), fmax(first.high, second.high),
                         first.has_gaps || second.has_gaps};
    move_to_range(a, &first, &both);
    move_to_range(b, &second, &both);
}

bool imageio_widen_alike(jscc_picture *pictures[2], const jscc_settings *settings,
                         jscc_error *error)
{
    jscc_picture *a = pictures[0];
    jscc_picture *b = pictures[1];
    share_range(a, b);
    jscc_picture form = {.components = a->components,
                         .depth = a->depth > b->depth ? a->depth : b->depth,
                         .colour = a->colour,
                         .has_alpha = a->has_alpha};
    if (is_grey_or_rgb(a) && is_grey_or_rgb(b)) {
        form.colour = b->colour == JSCC_COLOUR_RGB ? b->colour : a->colour;
        form.has_alpha |= b->has_alpha;
        form.components = source_colour_components(form.colour) + form.has_alpha;
    } else if (a->components != b->components) {
        return true;
    }
    return widen(&pictures[0], &form, settings, error) &&
           widen(&pictures[1], &form, settings, error);
}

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

bool imageio_shrink(const jscc_picture *picture, uint32_t factor, jscc_picture **small,
                    jscc_error *error)
{
    const uint32_t colours = source_shown_colours(picture);
    const jscc_picture shape = {.components = colours + picture->has_alpha,
                                .depth = 8,
                                .colour = colours == 3 ? JSCC_COLOUR_RGB : JSCC_COLOUR_GREY,
                                .has_alpha = picture->has_alpha};
    const uint32_t width = (picture->width + factor - 1) / factor;
    const uint32_t height = (picture->height + factor - 1) / factor;
    if (!source_new_picture(width, height, &shape, NULL, small, error)) {
        return false;
    }
    uint8_t *channels = (*small)->samples;
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x < width; x++, channels += shape.components) {
            shrink_pixel(picture, x * factor, y * factor, factor, channels);
        }
    }
    return true;
}
