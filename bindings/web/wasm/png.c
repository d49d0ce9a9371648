/* What goes into a picture's PNG file, with the pixels that the utility gives one. site/png.js adds
 * the framing and the compression. */
#include "bindings/web/wasm/web.h"
#include "format/picture/items.h"
#include "imageio/source/metadata.h"
#include "imageio/source/samples.h"
#include "imageio/source/traits.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { PNG_HAS_COLOUR = 2, PNG_HAS_ALPHA = 4, PNG_FILTER_AVERAGE = 3, PNG_FIXED_POINT = 100000 };

typedef struct png_shape {
    uint32_t channels, bits;
    size_t row_size;
} png_shape;

static png_shape shape_of(const jscc_picture *picture)
{
    const uint32_t channels = source_shown_colours(picture) + picture->has_alpha;
    const uint32_t depth = picture->depth;
    const bool is_packed = channels == 1 && (depth == 1 || depth == 2 || depth == 4);
    const uint32_t bits = is_packed ? depth : (depth + 7) / 8 * 8;
    return (png_shape){channels, bits, ((size_t)picture->width * channels * bits + 7) / 8};
}

/* Into a row of zeros. */
static void fill_row(const jscc_picture *picture, png_shape shape, size_t y, uint8_t *row)
{
    if (picture->depth == 8 && picture->components == shape.channels &&
        picture->colour != JSCC_COLOUR_CMYK) {
        memcpy(row, (const uint8_t *)picture->samples + y * shape.row_size, shape.row_size);
        return;
    }
    size_t bit = 0;
    for (size_t pixel = y * picture->width; pixel < (y + 1) * picture->width; pixel++) {
        uint32_t values[4] = {0};
        source_pixel_rgb(picture, pixel, values);
        if (picture->has_alpha) {
            values[shape.channels - 1] =
                source_sample(picture, (pixel + 1) * picture->components - 1);
        }
        for (size_t c = 0; c < shape.channels; c++, bit += shape.bits) {
            const uint32_t value =
                source_rescale(values[c], source_peak(picture), (1U << shape.bits) - 1);
            if (shape.bits == 16) {
                store_number(row + bit / 8, value, 2);
            } else {
                row[bit / 8] |= (uint8_t)(value << (8 - shape.bits - bit % 8));
            }
        }
    }
}

/* Each byte less the mean of those to its left and above it. */
static void filter_row(png_shape shape, const uint8_t *row, const uint8_t *above,
                       uint8_t *restrict line)
{
    const size_t step = (shape.channels * shape.bits + 7) / 8;
    *line++ = PNG_FILTER_AVERAGE;
    for (size_t i = 0; i < step; i++) {
        line[i] = (uint8_t)(row[i] - above[i] / 2);
    }
    for (size_t i = step; i < shape.row_size; i++) {
        line[i] = (uint8_t)(row[i] - (row[i - step] + above[i]) / 2);
    }
}

static bool describe_scanlines(const jscc_picture *picture, png_shape shape)
{
    uint8_t *lines = calloc(picture->height, shape.row_size + 1);
    uint8_t *rows = calloc(2, shape.row_size);
    const bool has_room = lines != NULL && rows != NULL;
    for (size_t y = 0; has_room && y < picture->height; y++) {
        uint8_t *row = memset(rows + y % 2 * shape.row_size, 0, shape.row_size);
        fill_row(picture, shape, y, row);
        filter_row(shape, row, rows + (y + 1) % 2 * shape.row_size,
                   lines + y * (shape.row_size + 1));
    }
    if (has_room) {
        host_bytes("scanlines", lines, picture->height * (shape.row_size + 1));
    }
    free(rows);
    free(lines);
    return has_room;
}

static void describe_item(const jscc_picture *picture, const char *name)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, name);
    if (item != NULL) {
        host_bytes(name, item->bytes, item->size);
    }
}

static void describe_fixed_point(const char *key, const double *numbers, size_t count)
{
    host_list(key);
    for (size_t i = 0; i < count; i++) {
        host_number(NULL, round(fmax(numbers[i], 0) * PNG_FIXED_POINT));
    }
    host_end();
}

/* PNG takes a profile only for its own kind of colour. */
static bool has_fitting_profile(const jscc_picture *picture)
{
    enum { SPACE_AT = 16, SPACE_SIZE = 4 };
    const jscc_metadata *icc = jscc_picture_find_metadata(picture, ITEM_ICC);
    const char *space = source_shown_colours(picture) == 3 ? "RGB " : "GRAY";
    return icc != NULL && icc->size >= SPACE_AT + SPACE_SIZE &&
           memcmp(icc->bytes + SPACE_AT, space, SPACE_SIZE) == 0;
}

static void describe_metadata(const jscc_picture *picture)
{
    source_traits kept = TRAIT_SHADES | TRAIT_DEPTH | TRAIT_COLOUR | TRAIT_ALPHA | TRAIT_GAMMA |
                         TRAIT_CHROMATICITIES | TRAIT_COMMENT | TRAIT_EXIF | TRAIT_XMP;
    double numbers[SOURCE_CHROMATICITIES];
    if (source_get_gamma(picture, numbers)) {
        describe_fixed_point("gamma", numbers, 1);
    }
    if (source_get_chromaticities(picture, numbers)) {
        describe_fixed_point("chromaticities", numbers, SOURCE_CHROMATICITIES);
    }
    if (has_fitting_profile(picture)) {
        describe_item(picture, ITEM_ICC);
        kept |= TRAIT_ICC;
    }
    describe_item(picture, ITEM_COMMENT);
    describe_item(picture, ITEM_EXIF);
    describe_item(picture, ITEM_XMP);
    source_losses losses = {0};
    source_name_losses(picture, kept, &losses);
    host_text("leftOut", losses.lists[LOSS_OMITTED]);
}

bool web_describe_png(const jscc_picture *picture)
{
    const png_shape shape = shape_of(picture);
    host_number("width", picture->width);
    host_number("height", picture->height);
    host_number("bits", shape.bits);
    host_number("colourType", (source_shown_colours(picture) == 3 ? PNG_HAS_COLOUR : 0) |
                                  (picture->has_alpha ? PNG_HAS_ALPHA : 0));
    describe_metadata(picture);
    return describe_scanlines(picture, shape);
}
