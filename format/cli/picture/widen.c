#include "format/cli/picture/widen.h"

#include "format/cli/picture/range.h"
#include "format/cli/picture/samples.h"

#include <math.h>

static bool is_grey_or_rgb(const jscc_picture *picture)
{
    return (picture->colour == JSCC_COLOUR_GREY || picture->colour == JSCC_COLOUR_RGB) &&
           !cli_further_bands(picture);
}

static uint32_t sample_in_form(const jscc_picture *picture, const jscc_picture *form, size_t pixel,
                               uint32_t c)
{
    if (picture->components != form->components) {
        if (form->has_alpha && c + 1 == form->components) {
            if (!picture->has_alpha)
                return cli_peak(form);
            c = picture->components - 1;
        } else if (picture->colour == JSCC_COLOUR_GREY) {
            c = 0;
        }
    }
    return cli_rescale(cli_sample(picture, pixel * picture->components + c), cli_peak(picture),
                       cli_peak(form));
}

static bool widen(jscc_picture **picture, const jscc_picture *form, const jscc_settings *settings,
                  jscc_error *error)
{
    const jscc_picture *narrow = *picture;
    if (narrow->components == form->components && narrow->depth == form->depth)
        return true;
    jscc_picture *wide;
    if (jscc_picture_new(narrow->width, narrow->height, form->components, form->depth, settings,
                         &wide, error) != JSCC_OK)
        return false;
    wide->colour = form->colour;
    wide->has_alpha = form->has_alpha;
    wide->is_signed = narrow->is_signed;
    for (size_t pixel = 0; pixel < cli_pixel_count(wide); pixel++)
        for (uint32_t c = 0; c < wide->components; c++)
            cli_set_sample(wide, pixel * wide->components + c,
                           sample_in_form(narrow, wide, pixel, c));
    jscc_picture_free(*picture);
    *picture = wide;
    return true;
}

static void move_to_range(jscc_picture *picture, const cli_range *from, const cli_range *to)
{
    for (size_t i = 0; i < cli_sample_count(picture); i++) {
        if (picture->has_alpha && (i + 1) % picture->components == 0)
            continue;
        double value = cli_range_value(from, cli_sample(picture, i), cli_peak(picture));
        cli_set_sample(picture, i, cli_range_sample(to, value, cli_peak(picture)));
    }
}

static void share_range(jscc_picture *a, jscc_picture *b)
{
    cli_range first;
    cli_range second;
    if (!cli_get_range(a, &first) || !cli_get_range(b, &second))
        return;
    cli_range both = {fmin(first.low, second.low), fmax(first.high, second.high),
                      first.has_gaps || second.has_gaps};
    move_to_range(a, &first, &both);
    move_to_range(b, &second, &both);
}

bool cli_widen_alike(jscc_picture *pictures[2], const jscc_settings *settings, jscc_error *error)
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
        form.components = cli_colour_components(form.colour) + form.has_alpha;
    } else if (a->components != b->components) {
        return true;
    }
    return widen(&pictures[0], &form, settings, error) &&
           widen(&pictures[1], &form, settings, error);
}
