/* From a picture to the samples that a file is to store. */
#include "format/picture/exceptions.h"
#include "imageio/source/mapping.h"
#include "imageio/source/metadata.h"
#include "imageio/source/samples.h"
#include "imageio/source/source.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef enum outcome { EXPORTED, UNSUITED, NO_MEMORY } outcome;

/* Whether single precision tells neighbouring samples apart. */
static bool fits_float(const source_range *range)
{
    const double largest = fmax(fabs(range->low), fabs(range->high));
    const double step = (range->high - range->low) / UINT16_MAX;
    return largest <= FLT_MAX && (step <= 0 || step >= fmax(largest * FLT_EPSILON, FLT_MIN));
}

/* What the items other than the stored form say. */
static source_form implied_form(const jscc_picture *picture)
{
    source_form form = source_plain_form(picture);
    source_range range;
    const bool was_lab_8 = source_item_is(picture, ITEM_LAB_D65, "8");
    if (source_get_range(picture, &range)) {
        form.number = NUMBER_REAL;
        form.bits = fits_float(&range) ? 32 : 64;
    } else if (!picture->is_signed && picture->colour == JSCC_COLOUR_RGB &&
               (was_lab_8 || source_item_is(picture, ITEM_LAB_D65, "16"))) {
        form.model = MODEL_LAB_D65;
        form.bits = was_lab_8 ? 8 : 16;
    } else {
        form.is_premultiplied =
            picture->has_alpha && source_item_is(picture, ITEM_PREMULTIPLIED, "associated");
    }
    return form;
}

static bool shows_as(source_mapping *mapping, const jscc_picture *picture)
{
    const jscc_picture *shape = &mapping->shape;
    if (shape->components != picture->components || shape->colour != picture->colour ||
        shape->has_alpha != picture->has_alpha) {
        return false;
    }
    if (source_form_is_wide(mapping->form)) {
        return source_get_range(picture, &mapping->range);
    }
    return source_form_is_lab(mapping->form) ||
           (shape->depth == picture->depth && shape->is_signed == picture->is_signed);
}

static void put_exception(void *user, size_t index, uint64_t value)
{
    const source_raster *raster = user;
    source_raster_set(raster, index, value & UINT64_MAX >> (64 - raster->form.bits));
}

static outcome derive_all(const source_mapping *mapping, const jscc_picture *picture,
                          source_raster *raster)
{
    raster->samples = calloc(source_raster_count(raster), source_raster_unit(raster));
    if (raster->samples == NULL) {
        return NO_MEMORY;
    }
    if (source_form_is_plain(&raster->form) && !picture->is_signed) {
        memcpy(raster->samples, picture->samples, jscc_picture_size(picture));
        return EXPORTED;
    }
    for (size_t pixel = 0, index = 0; pixel < source_pixel_count(picture); pixel++) {
        uint64_t stored[SOURCE_MAX_SAMPLES];
        /* A degraded or a reduced picture has colours between those of its palette. */
        if (!source_derive(mapping, picture, pixel, stored)) {
            return UNSUITED;
        }
        for (size_t sample = 0; sample < raster->form.samples; sample++) {
            source_raster_set(raster, index++, stored[sample]);
        }
    }
    return EXPORTED;
}

/* Takes over the form's palette. */
static outcome export_as(const jscc_picture *picture, source_form form, source_filter holds,
                         const jscc_metadata *exceptions, source_raster *raster)
{
    source_raster_release(raster);
    *raster = (source_raster){picture->width, picture->height, form, 1, NULL};
    if (holds != NULL && !holds(&raster->form, picture)) {
        return UNSUITED;
    }
    source_mapping mapping;
    outcome result = source_mapping_open(&mapping, &raster->form) ? UNSUITED : NO_MEMORY;
    if (result == UNSUITED && shows_as(&mapping, picture)) {
        result = derive_all(&mapping, picture, raster);
    }
    source_mapping_close(&mapping);
    if (result == EXPORTED && exceptions != NULL &&
        !exceptions_unpack((exceptions_grid){raster->width, raster->height, form.samples},
                           (byte_cursor){exceptions->bytes, exceptions->size, false}, put_exception,
                           raster)) {
        return NO_MEMORY;
    }
    return result;
}

static source_traits traits_of_form(const source_form *form)
{
    static const source_traits of_models[] = {[MODEL_PALETTE] = TRAIT_PALETTE,
                                              [MODEL_YCBCR] = TRAIT_YCBCR,
                                              [MODEL_LAB] = TRAIT_LAB,
                                              [MODEL_LAB_OFFSET] = TRAIT_LAB,
                                              [MODEL_LAB_D65] = TRAIT_LAB};
    return of_models[form->model] | (source_form_is_wide(form) ? TRAIT_RANGE : 0U) |
           (form->has_no_data ? TRAIT_NO_DATA : 0U) |
           (form->is_premultiplied ? TRAIT_PREMULTIPLIED : 0U);
}

bool source_export(const jscc_picture *picture, source_filter holds, source_raster *raster,
                   source_traits *kept, jscc_error *error)
{
    *raster = (source_raster){0};
    source_form stored;
    outcome result = UNSUITED;
    if (source_form_load(picture, &stored)) {
        result = export_as(picture, stored, holds,
                           jscc_picture_find_metadata(picture, ITEM_EXCEPTIONS), raster);
    }
    if (result == UNSUITED) {
        result = export_as(picture, implied_form(picture), holds, NULL, raster);
    }
    if (result == UNSUITED) {
        result = export_as(picture, source_plain_form(picture), NULL, NULL, raster);
    }
    *kept |= traits_of_form(&raster->form);
    return result == EXPORTED || SOURCE_REFUSE_MEMORY(error);
}
