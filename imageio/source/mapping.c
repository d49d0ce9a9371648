#include "imageio/source/mapping.h"

#include "format/base/buffer.h"
#include "imageio/source/colour.h"
#include "imageio/source/samples.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A palette's index makes room for three colours, and it or a key may bring an alpha. */
enum { MAX_COMPONENTS = SOURCE_MAX_SAMPLES + 3 };

static bool has_alpha_sample(const source_form *form)
{
    return form->alpha < form->samples;
}

/* Writers put a byte v in a palette as v, as 256 v or as 257 v. */
static void measure_palette(source_mapping *mapping)
{
    const source_form *form = mapping->form;
    bool are_low = true;
    bool are_high = true;
    bool are_stretched = true;
    for (size_t i = 0; i < form->palette_size; i++) {
        for (size_t c = 0; c < 3; c++) {
            are_low &= form->palette[i][c] <= UINT8_MAX;
            are_high &= form->palette[i][c] % 256 == 0;
            are_stretched &= form->palette[i][c] % 257 == 0;
        }
        mapping->shape.has_alpha |= form->palette[i][3] != UINT16_MAX;
    }
    mapping->palette_peak = are_high ? 256 * UINT8_MAX : UINT16_MAX;
    mapping->palette_peak = are_low ? UINT8_MAX : mapping->palette_peak;
    mapping->shape.depth = (are_low || are_high || are_stretched) && form->bits <= 8 ? 8 : 16;
    mapping->shape.components += 2U + (mapping->shape.has_alpha && !has_alpha_sample(form));
}

void source_look_up(const source_mapping *mapping, uint32_t index, uint32_t colour[4])
{
    static const source_colour black = {0, 0, 0, UINT16_MAX};
    const source_form *form = mapping->form;
    const uint16_t *entry = index < form->palette_size ? form->palette[index] : black;
    for (size_t c = 0; c < 4; c++) {
        colour[c] = source_rescale(entry[c], c < 3 ? mapping->palette_peak : UINT16_MAX,
                                   source_peak(&mapping->shape));
    }
}

static uint64_t colour_key(const uint32_t rgb[3], uint32_t alpha)
{
    return (uint64_t)rgb[0] << 48 | (uint64_t)rgb[1] << 32 | (uint64_t)rgb[2] << 16 | alpha;
}

static bool has_implied_alpha(const source_mapping *mapping)
{
    return mapping->shape.has_alpha && !has_alpha_sample(mapping->form);
}

static int compare_swatches(const void *first, const void *second)
{
    const source_swatch *a = first;
    const source_swatch *b = second;
    return ORDER_THEN(a->colour, b->colour, ORDER(a->index, b->index));
}

bool source_mapping_open(source_mapping *mapping, const source_form *form)
{
    const bool is_converted = source_form_is_wide(form) || source_form_is_lab(form);
    *mapping =
        (source_mapping){.form = form,
                         .shape = {.components = form->samples + form->has_key,
                                   .depth = is_converted ? 16 : form->bits,
                                   .colour = form->colour,
                                   .has_alpha = has_alpha_sample(form) || form->has_key,
                                   .is_signed = form->number == NUMBER_SIGNED && !is_converted &&
                                                form->model <= MODEL_INVERTED}};
    if (form->model != MODEL_PALETTE) {
        return true;
    }
    measure_palette(mapping);
    mapping->swatches = calloc(form->palette_size, sizeof *mapping->swatches);
    if (mapping->swatches == NULL) {
        return false;
    }
    for (uint32_t i = 0; i < form->palette_size; i++) {
        uint32_t colour[4];
        source_look_up(mapping, i, colour);
        mapping->swatches[i] =
            (source_swatch){colour_key(colour, has_implied_alpha(mapping) ? colour[3] : 0), i};
    }
    qsort(mapping->swatches, form->palette_size, sizeof *mapping->swatches, compare_swatches);
    return true;
}

void source_mapping_close(source_mapping *mapping)
{
    free(mapping->swatches);
}

uint32_t source_sample_of(const source_form *form, uint32_t component)
{
    if (has_alpha_sample(form) && component + 1 == form->samples) {
        return form->alpha;
    }
    return component + (component >= form->alpha);
}

double source_measure(const source_raster *raster, size_t pixel, uint32_t sample)
{
    const source_form *form = &raster->form;
    const size_t first = pixel * form->samples;
    double value = source_value_of(form, source_raster_get(raster, first + sample));
    if (sample == form->alpha) {
        return value / source_white(form);
    }
    if (form->has_no_data && value == form->no_data) {
        return NAN;
    }
    if (form->is_premultiplied && sample < source_form_colours(form)) {
        const double alpha = source_value_of(form, source_raster_get(raster, first + form->alpha));
        value = alpha > 0 ? value / (alpha / source_white(form)) : value;
    }
    return form->model == MODEL_INVERTED && sample == 0 ? source_white(form) - value : value;
}

uint32_t source_range_sample(const source_range *range, double value, uint32_t peak)
{
    if (isnan(value) || (range->has_gaps && value < range->low)) {
        return 0;
    }
    /* Halved, so that the widest ranges do not overflow. */
    double span = range->high / 2 - range->low / 2;
    double share = span > 0 ? (value / 2 - range->low / 2) / span : 0;
    return range->has_gaps + (uint32_t)lround(fmin(fmax(share, 0), 1) * (peak - range->has_gaps));
}

double source_range_value(const source_range *range, uint32_t sample, uint32_t peak)
{
    if (range->has_gaps && !sample) {
        return NAN;
    }
    double share = (double)(sample - range->has_gaps) / (peak - range->has_gaps);
    return range->low * (1 - share) + range->high * share;
}

static void show_wide(const source_mapping *mapping, const source_raster *raster, size_t pixel,
                      uint32_t *shown)
{
    static const source_range unit = {0, 1, false};
    for (uint32_t c = 0; c < raster->form.samples; c++) {
        const uint32_t sample = source_sample_of(&raster->form, c);
        shown[c] = source_range_sample(sample == raster->form.alpha ? &unit : &mapping->range,
                                       source_measure(raster, pixel, sample), UINT16_MAX);
    }
}

static void derive_wide(const source_mapping *mapping, const uint32_t *shown, uint32_t peak,
                        uint64_t *stored)
{
    const source_form *form = mapping->form;
    const double alpha = (double)shown[form->samples - 1] / peak;
    for (uint32_t c = 0; c < form->samples; c++) {
        const uint32_t sample = source_sample_of(form, c);
        double value = source_range_value(&mapping->range, shown[c], peak);
        value = form->is_whole ? rint(value) + 0.0 : value; /* the sum is never -0 */
        value = form->model == MODEL_INVERTED && c == 0 ? source_white(form) - value : value;
        if (sample == form->alpha) {
            value = alpha * source_white(form);
        } else if (isnan(value)) {
            value = form->has_no_data ? form->no_data : value;
        } else if (form->is_premultiplied && c < source_form_colours(form)) {
            value *= alpha;
        }
        stored[sample] = source_bits_of(form, value);
    }
}

static bool is_divided_by_alpha(const source_form *form)
{
    return form->is_premultiplied && form->model != MODEL_PALETTE && !source_form_is_lab(form);
}

static void divide_by_alpha(source_mapping *mapping, uint32_t *shown)
{
    const uint32_t peak = source_peak(&mapping->shape);
    const uint32_t alpha = shown[mapping->shape.components - 1];
    for (size_t c = 0; c < source_colour_components(mapping->shape.colour); c++) {
        if (shown[c] > alpha) {
            mapping->most_clipped = fmax(mapping->most_clipped, 255.0 * (shown[c] - alpha) / peak);
        }
        if (alpha > 0) {
            shown[c] = source_rescale(shown[c] < alpha ? shown[c] : alpha, alpha, peak);
        }
    }
}

static uint32_t key_alpha(const source_mapping *mapping, const uint32_t *shown)
{
    for (size_t c = 0; c < mapping->form->samples; c++) {
        if (shown[c] != mapping->form->key[c]) {
            return source_peak(&mapping->shape);
        }
    }
    return 0;
}

static void show_narrow(source_mapping *mapping, const source_raster *raster, size_t pixel,
                        uint32_t *shown)
{
    const source_form *form = mapping->form;
    const jscc_picture *shape = &mapping->shape;
    const uint32_t most = (1U << form->bits) - 1;
    const uint32_t colours = source_form_colours(form);
    const uint32_t room = form->model == MODEL_PALETTE ? 2 : 0;
    for (uint32_t c = 0; c < form->samples; c++) {
        uint32_t value =
            (uint32_t)source_raster_get(raster, pixel * form->samples + source_sample_of(form, c));
        value ^= shape->is_signed ? most / 2 + 1 : 0;
        if (c < colours) {
            shown[c] = value;
        } else {
            shown[c + room] = source_rescale(value, most, source_peak(shape));
        }
    }
    if (form->model == MODEL_INVERTED) {
        shown[0] = most - shown[0];
    } else if (form->model == MODEL_PALETTE) {
        uint32_t colour[4];
        source_look_up(mapping, shown[0], colour);
        memcpy(shown, colour, 3 * sizeof *colour);
        shown[form->samples + room] = colour[3];
    } else if (form->model == MODEL_YCBCR) {
        source_ycbcr_to_rgb(form, shown);
    } else if (source_form_is_lab(form)) {
        mapping->most_clipped = fmax(mapping->most_clipped, source_lab_to_rgb(form, shown));
    } else if (form->has_key) {
        shown[form->samples] = key_alpha(mapping, shown);
    }
    if (is_divided_by_alpha(form)) {
        divide_by_alpha(mapping, shown);
    }
}

/* Of equal colours, the first. */
static bool find_index(const source_mapping *mapping, uint32_t *shown)
{
    const uint64_t wanted =
        colour_key(shown, has_implied_alpha(mapping) ? shown[mapping->shape.components - 1] : 0);
    size_t low = 0;
    for (size_t high = mapping->form->palette_size - 1; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (mapping->swatches[middle].colour < wanted) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    shown[0] = mapping->swatches[low].index;
    return mapping->swatches[low].colour == wanted;
}

static bool derive_narrow(const source_mapping *mapping, uint32_t *shown, uint32_t peak,
                          uint64_t *stored)
{
    const source_form *form = mapping->form;
    const uint32_t most = (1U << form->bits) - 1;
    const uint32_t colours = source_form_colours(form);
    const uint32_t room = form->model == MODEL_PALETTE ? 2 : 0;
    for (size_t c = 0; is_divided_by_alpha(form) && c < colours; c++) {
        shown[c] = source_rescale(shown[c], peak, shown[form->samples - 1]);
    }
    bool is_found = true;
    if (form->model == MODEL_INVERTED) {
        shown[0] = most - shown[0];
    } else if (form->model == MODEL_PALETTE) {
        is_found = find_index(mapping, shown);
    } else if (form->model == MODEL_YCBCR) {
        source_rgb_to_ycbcr(form, shown);
    } else if (source_form_is_lab(form)) {
        source_rgb_to_lab(form, peak, shown);
    }
    for (uint32_t c = 0; c < form->samples; c++) {
        const uint32_t value = c < colours ? shown[c] : source_rescale(shown[c + room], peak, most);
        stored[source_sample_of(form, c)] = value ^ (mapping->shape.is_signed ? most / 2 + 1 : 0);
    }
    return is_found;
}

void source_show(source_mapping *mapping, const source_raster *raster, size_t pixel,
                 jscc_picture *picture)
{
    uint32_t shown[MAX_COMPONENTS] = {0};
    if (source_form_is_wide(mapping->form)) {
        show_wide(mapping, raster, pixel, shown);
    } else {
        show_narrow(mapping, raster, pixel, shown);
    }
    for (size_t c = 0; c < picture->components; c++) {
        source_set_sample(picture, pixel * picture->components + c, shown[c]);
    }
}

bool source_derive(const source_mapping *mapping, const jscc_picture *picture, size_t pixel,
                   uint64_t stored[SOURCE_MAX_SAMPLES])
{
    uint32_t shown[MAX_COMPONENTS] = {0};
    for (size_t c = 0; c < picture->components; c++) {
        shown[c] = source_sample(picture, pixel * picture->components + c);
    }
    if (!source_form_is_wide(mapping->form)) {
        return derive_narrow(mapping, shown, source_peak(picture), stored);
    }
    derive_wide(mapping, shown, source_peak(picture), stored);
    return true;
}
