#include "imageio/fit.h"

#include "format/base/number.h"
#include "imageio/source/metadata.h"
#include "imageio/source/samples.h"
#include "imageio/source/source.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RESOLUTION_DIGITS = 10, UPRIGHT = 1, MAX_COMPONENTS = 64 };

bool imageio_parse_box(const char *text, imageio_box *box)
{
    const size_t length = strcspn(text, "xX");
    char first[NUMBER_SIZE] = "";
    uint64_t sides[2];
    memcpy(first, text, length < sizeof first ? length : 0);
    if (text[length] == '\0' || !number_parse_whole(first, &sides[0]) ||
        !number_parse_whole(text + length + 1, &sides[1]) || sides[0] == 0 || sides[1] == 0 ||
        sides[0] > UINT32_MAX || sides[1] > UINT32_MAX) {
        return false;
    }
    *box = (imageio_box){(uint32_t)sides[0], (uint32_t)sides[1]};
    return true;
}

/* The old pixels along one side that make up a new one. */
typedef struct footprint {
    size_t first, end;
    double centre, scale;
} footprint;

static footprint footprint_of(uint32_t index, uint32_t new_side, uint32_t old_side)
{
    const double scale = (double)old_side / new_side;
    const double centre = (index + 0.5) * scale;
    return (footprint){(size_t)fmax(centre - 2 * scale, 0),
                       (size_t)fmin(centre + 2 * scale + 1, old_side), centre, scale};
}

/* Catmull and Rom's cubic. It needs no sine, so it is the same on every machine. */
static double weight_of(const footprint *area, size_t index)
{
    const double x = fabs((double)index + 0.5 - area->centre) / area->scale;
    if (x < 1) {
        return (1.5 * x - 2.5) * x * x + 1;
    }
    return x < 2 ? ((-0.5 * x + 2.5) * x - 4) * x + 2 : 0;
}

/* A row of weighted sums, in which a pixel's colour counts as much as it is opaque. Returns the sum
 * of the weights. */
static double blend_rows(const jscc_picture *picture, const footprint *rows, double *sums)
{
    const size_t components = picture->components;
    const size_t length = picture->width * components;
    double total = 0;
    memset(sums, 0, length * sizeof *sums);
    for (size_t y = rows->first; y < rows->end; y++) {
        const double weight = weight_of(rows, y);
        total += weight;
        for (size_t at = 0; at < length; at += components) {
            const size_t pixel = y * length + at;
            const double share = picture->has_alpha
                                     ? weight * source_sample(picture, pixel + components - 1)
                                     : weight;
            for (size_t c = 0; c < components - picture->has_alpha; c++) {
                sums[at + c] += share * source_sample(picture, pixel + c);
            }
            sums[at + components - 1] += picture->has_alpha ? share : 0;
        }
    }
    return total;
}

static void blend_columns(const double *row, double row_weight, const footprint *columns,
                          jscc_picture *small, size_t pixel)
{
    const size_t components = small->components;
    double sums[MAX_COMPONENTS] = {0};
    double total = 0;
    for (size_t x = columns->first; x < columns->end; x++) {
        const double weight = weight_of(columns, x);
        total += weight * row_weight;
        for (size_t c = 0; c < components; c++) {
            sums[c] += weight * row[x * components + c];
        }
    }
    for (size_t c = 0; c < components; c++) {
        const double divisor =
            small->has_alpha && c + 1 < components ? sums[components - 1] : total;
        const double value = divisor > 0 ? sums[c] / divisor : 0;
        source_set_sample(small, pixel * components + c,
                          (uint32_t)fmin(fmax(value + 0.5, 0), source_peak(small)));
    }
}

static bool scale_samples(const jscc_picture *picture, jscc_picture *small, jscc_error *error)
{
    double *row = calloc(picture->width, picture->components * sizeof *row);
    if (row == NULL) {
        return SOURCE_REFUSE_MEMORY(error);
    }
    for (uint32_t y = 0; y < small->height; y++) {
        const footprint rows = footprint_of(y, small->height, picture->height);
        const double row_weight = blend_rows(picture, &rows, row);
        for (uint32_t x = 0; x < small->width; x++) {
            const footprint columns = footprint_of(x, small->width, picture->width);
            blend_columns(row, row_weight, &columns, small, (size_t)y * small->width + x);
        }
    }
    free(row);
    return true;
}

static bool carry_metadata(const jscc_picture *picture, jscc_picture *small, source_losses *losses,
                           jscc_error *error)
{
    const jscc_metadata *item;
    for (size_t i = 0; (item = jscc_picture_metadata(picture, i)) != NULL; i++) {
        if (jscc_picture_set_metadata(small, item->name, item->bytes, item->size, error) !=
            JSCC_OK) {
            return false;
        }
    }
    source_forget_exactness(small);
    source_resolution resolution;
    if (source_get_resolution(picture, &resolution) && resolution.unit != UNIT_NONE) {
        resolution.pixels[0] *= (double)small->width / picture->width;
        resolution.pixels[1] *= (double)small->height / picture->height;
        if (!source_set_resolution(small, resolution, RESOLUTION_DIGITS, UPRIGHT, error)) {
            return false;
        }
    }
    return roles_remove(small, ROLE_SUMMARY, error) == JSCC_OK &&
           source_lose_place(small, losses, error);
}

static bool has_holes(const jscc_picture *picture)
{
    source_range range;
    return jscc_picture_find_metadata(picture, ITEM_VALID) != NULL ||
           (source_get_range(picture, &range) && range.has_gaps);
}

static uint32_t scale_side(uint32_t side, double factor)
{
    return (uint32_t)fmax(side * factor + 0.5, 1);
}

bool imageio_fit(jscc_picture **picture, imageio_box box, const jscc_settings *settings,
                 source_losses *losses, jscc_error *error)
{
    const jscc_picture *large = *picture;
    const double factor =
        fmin((double)box.width / large->width, (double)box.height / large->height);
    if (factor >= 1) {
        return true;
    }
    if (has_holes(large)) {
        return SOURCE_REFUSE(error, "it cannot be scaled down, since that would blend samples "
                                    "without data into the others");
    }
    jscc_picture *small;
    if (!source_new_picture(scale_side(large->width, factor), scale_side(large->height, factor),
                            large, settings, &small, error)) {
        return false;
    }
    if (!scale_samples(large, small, error) || !carry_metadata(large, small, losses, error)) {
        jscc_picture_free(small);
        return false;
    }
    /* These name their pixels by place. */
    source_remove_item(small, ITEM_EXCEPTIONS);
    jscc_picture_free(*picture);
    *picture = small;
    return true;
}
