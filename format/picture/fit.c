/* Scales a picture down, for the setting "fit". */
#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "format/base/number.h"
#include "format/base/scoped.h"
#include "format/base/tiff_directory.h"
#include "format/picture/items.h"
#include "format/picture/picture.h"
#include "format/picture/roles.h"
#include "format/picture/rows.h"
#include "format/settings/settings.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_COMPONENTS = 64 };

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
static double blend_rows(const codec_picture *picture, const footprint *rows, double *sums)
{
    const size_t components = picture->format.components;
    const size_t length = rows_length(picture);
    double total = 0;
    memset(sums, 0, length * sizeof *sums);
    for (size_t y = rows->first; y < rows->end; y++) {
        const codec_picture row = picture_from(picture, 0, y);
        const double weight = weight_of(rows, y);
        total += weight;
        for (size_t at = 0; at < length; at += components) {
            const size_t last = at + components - 1;
            const double share =
                weight * (picture->format.has_alpha ? picture_sample(&row, last) : 1);
            for (size_t c = at; c < last; c++) {
                sums[c] += share * picture_sample(&row, c);
            }
            sums[last] += weight * picture_sample(&row, last);
        }
    }
    return total;
}

static void blend_columns(const double *row, double row_weight, const footprint *columns,
                          const codec_picture *pixel)
{
    const size_t components = pixel->format.components;
    const double peak = (1 << pixel->format.depth) - 1;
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
            pixel->format.has_alpha && c + 1 < components ? sums[components - 1] : total;
        const double value = divisor > 0 ? sums[c] / divisor : 0;
        rows_set(pixel, 0, c, (uint32_t)fmin(fmax(value + 0.5, 0), peak));
    }
}

static jscc_status scale_samples(const codec_picture *picture, const codec_picture *small,
                                 jscc_error *error)
{
    double *row = codec_alloc(rows_length(picture), sizeof *row);
    if (row == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    for (uint32_t y = 0; y < small->format.height; y++) {
        const footprint rows = footprint_of(y, small->format.height, picture->format.height);
        const double row_weight = blend_rows(picture, &rows, row);
        for (uint32_t x = 0; x < small->format.width; x++) {
            const footprint columns = footprint_of(x, small->format.width, picture->format.width);
            const codec_picture pixel = picture_from(small, x, y);
            blend_columns(row, row_weight, &columns, &pixel);
        }
    }
    free(row);
    return JSCC_OK;
}

static jscc_status scale_resolution(jscc_picture *picture, const jscc_picture *whole,
                                    jscc_error *error)
{
    enum { DIGITS = 10 };
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_RESOLUTION);
    double pixels[2];
    const char *unit =
        item != NULL ? number_parse_list((const char *)item->bytes, pixels, 2) : NULL;
    if (unit == NULL) {
        return JSCC_OK;
    }
    char across[NUMBER_REAL_SIZE];
    char down[NUMBER_REAL_SIZE];
    char text[3 * NUMBER_REAL_SIZE];
    number_print_real(pixels[0] / whole->width * picture->width, DIGITS, across);
    number_print_real(pixels[1] / whole->height * picture->height, DIGITS, down);
    (void)snprintf(text, sizeof text, "%s %s %.16s", across, down, unit);
    return jscc_picture_set_metadata(picture, ITEM_RESOLUTION, text, strlen(text), error);
}

static jscc_status resize_exif(jscc_picture *picture, jscc_error *error)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_EXIF);
    if (item == NULL || item->size == 0) {
        return JSCC_OK;
    }
    SCOPED_BUFFER exif = {0};
    buffer_append(&exif, item->bytes, item->size);
    if (exif.failed) {
        return JSCC_FAIL_MEMORY(error);
    }
    tiff_set_exif_size(exif.bytes, exif.size, picture->width, picture->height);
    return jscc_picture_set_metadata(picture, ITEM_EXIF, exif.bytes, exif.size, error);
}

jscc_status metadata_rescale(jscc_picture *picture, const jscc_picture *whole, jscc_error *error)
{
    if (picture->width == whole->width && picture->height == whole->height) {
        return JSCC_OK;
    }
    const jscc_status status = scale_resolution(picture, whole, error);
    return status == JSCC_OK ? resize_exif(picture, error) : status;
}

static jscc_status carry_metadata(const jscc_picture *picture, jscc_picture *small,
                                  jscc_error *error)
{
    jscc_status status = metadata_copy(small, picture, error);
    if (status == JSCC_OK) {
        status = metadata_rescale(small, picture, error);
    }
    /* Exceptions name their pixels by place. */
    if (status == JSCC_OK) {
        status = jscc_picture_set_metadata(small, ITEM_EXCEPTIONS, NULL, 0, error);
    }
    return status == JSCC_OK ? roles_remove(small, ROLE_PLACE | ROLE_SUMMARY, error) : status;
}

static bool has_holes(const jscc_picture *picture)
{
    const jscc_metadata *range = jscc_picture_find_metadata(picture, ITEM_RANGE);
    return jscc_picture_find_metadata(picture, ITEM_VALID) != NULL ||
           (range != NULL && strstr((const char *)range->bytes, "nan") != NULL);
}

static uint32_t scale_side(uint32_t side, double factor)
{
    return (uint32_t)fmax(side * factor + 0.5, 1);
}

jscc_status jscc_picture_fit(const jscc_picture *picture, const jscc_settings *settings,
                             jscc_picture **small, jscc_error *error)
{
    *small = NULL;
    const picture_box box = settings_or_defaults(settings)->fit;
    if (box.width == 0) {
        return JSCC_OK;
    }
    codec_picture pixels;
    jscc_status status = picture_pixels(picture, &pixels, error);
    if (status != JSCC_OK || (picture->width <= box.width && picture->height <= box.height)) {
        return status;
    }
    if (has_holes(picture)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "it cannot be scaled down, since that would blend samples without data "
                         "into the others");
    }
    const double factor =
        fmin((double)box.width / picture->width, (double)box.height / picture->height);
    codec_picture scaled = {.format = pixels.format};
    scaled.format.width = scale_side(picture->width, factor);
    scaled.format.height = scale_side(picture->height, factor);
    scaled.samples = rows_allocate(&scaled.format);
    *small = scaled.samples != NULL ? picture_adopt(&scaled.format, scaled.samples) : NULL;
    status = *small != NULL ? scale_samples(&pixels, &scaled, error) : JSCC_FAIL_MEMORY(error);
    if (status == JSCC_OK) {
        status = carry_metadata(picture, *small, error);
    }
    if (status != JSCC_OK) {
        jscc_picture_free(*small);
        *small = NULL;
    }
    return status;
}
