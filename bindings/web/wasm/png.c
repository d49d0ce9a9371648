/* What goes into a picture's PNG file, with the pixels that the utility gives one. site/png.js adds
 * the framing and the compression. */
#include "bindings/web/wasm/web.h"
#include "format/picture/items.h"
#include "imageio/png/scanlines.h"
#include "imageio/source/metadata.h"
#include "imageio/source/samples.h"
#include "imageio/source/traits.h"

#include <math.h>
#include <string.h>

enum { PNG_FIXED_POINT = 100000 };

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
    const scanline_shape shape = scanline_shape_of(picture);
    host_number("width", picture->width);
    host_number("height", picture->height);
    host_number("bits", shape.bits);
    host_number("colourType", shape.colour_type);
    describe_metadata(picture);
    buffer lines = scanlines_filtered(picture);
    const bool has_room = !lines.failed;
    if (has_room) {
        host_bytes("scanlines", lines.bytes, lines.size);
    }
    buffer_release(&lines);
    return has_room;
}
