#include "imageio/source/raster.h"

#include "format/picture/turn.h"
#include "imageio/source/losses.h"

#include <stdlib.h>

void source_raster_turn(source_raster *raster, uint32_t orientation)
{
    raster->orientation = orientation >= 1 && orientation <= TURN_LAST ? orientation : 1;
    if (raster->orientation >= TURN_FIRST_TRANSPOSED) {
        const uint32_t width = raster->width;
        raster->width = raster->height;
        raster->height = width;
    }
}

bool source_raster_allocate(source_raster *raster, uint32_t width, uint32_t height,
                            uint32_t orientation, const jscc_settings *settings, jscc_error *error)
{
    raster->width = width;
    raster->height = height;
    source_raster_turn(raster, orientation);
    jscc_picture *probe;
    if (jscc_picture_new(raster->width, raster->height, raster->form.samples, 1, settings, &probe,
                         error) != JSCC_OK) {
        return false;
    }
    jscc_picture_free(probe);
    raster->samples = calloc(source_raster_count(raster), source_raster_unit(raster));
    return raster->samples != NULL || SOURCE_REFUSE_MEMORY(error);
}

void source_raster_release(source_raster *raster)
{
    free(raster->samples);
    free(raster->form.palette);
    *raster = (source_raster){0};
}

size_t source_raster_place(const source_raster *raster, uint32_t x, uint32_t y)
{
    size_t column = raster->orientation >= TURN_FIRST_TRANSPOSED ? y : x;
    size_t row = raster->orientation >= TURN_FIRST_TRANSPOSED ? x : y;
    /* Both groups of four go round the corners: top left, top right, bottom right, bottom left. */
    const uint32_t corner = (raster->orientation - 1) % 4;
    if (corner == 1 || corner == 2) {
        column = raster->width - 1 - column;
    }
    if (corner >= 2) {
        row = raster->height - 1 - row;
    }
    return (row * raster->width + column) * raster->form.samples;
}

bool source_new_picture(uint32_t width, uint32_t height, const jscc_picture *shape,
                        const jscc_settings *settings, jscc_picture **picture, jscc_error *error)
{
    if (jscc_picture_new(width, height, shape->components, shape->depth, settings, picture,
                         error) != JSCC_OK) {
        return false;
    }
    (*picture)->colour = shape->colour;
    (*picture)->has_alpha = shape->has_alpha;
    (*picture)->is_signed = shape->is_signed;
    return true;
}
