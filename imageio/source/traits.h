/* What a picture may have, and a type of file may lack. */
#ifndef IMAGEIO_SOURCE_TRAITS_H
#define IMAGEIO_SOURCE_TRAITS_H

#include "imageio/source/losses.h"

typedef enum source_trait {
    TRAIT_SHADES = 1 << 0,
    TRAIT_DEPTH = 1 << 1, /* more than 8 bits */
    TRAIT_COLOUR = 1 << 2,
    TRAIT_CMYK = 1 << 3,
    TRAIT_ALPHA = 1 << 4,
    TRAIT_BANDS = 1 << 5,
    TRAIT_SIGN = 1 << 6,
    TRAIT_RANGE = 1 << 7,
    TRAIT_NO_DATA = 1 << 8,
    TRAIT_PALETTE = 1 << 9,
    TRAIT_PREMULTIPLIED = 1 << 10,
    TRAIT_YCBCR = 1 << 11,
    TRAIT_LAB = 1 << 12,
    TRAIT_ICC = 1 << 13,
    TRAIT_GAMMA = 1 << 14,
    TRAIT_CHROMATICITIES = 1 << 15,
    TRAIT_COMMENT = 1 << 16,
    TRAIT_TEXT = 1 << 17,
    TRAIT_RESOLUTION = 1 << 18,
    TRAIT_EXIF = 1 << 19,
    TRAIT_XMP = 1 << 20,
    TRAIT_IPTC = 1 << 21,
    TRAIT_GEOTIFF = 1 << 22,
    TRAIT_TIFF_TAGS = 1 << 23,
    TRAIT_PNG_CHUNKS = 1 << 24,
    TRAIT_FITS_CARDS = 1 << 25,
    TRAIT_TUPLE_TYPE = 1 << 26,
    TRAIT_PNG_MEANING = 1 << 27,
    TRAIT_OTHER_ITEMS = 1 << 28,
    TRAITS_OF_SHAPE = TRAIT_SIGN - 1
} source_trait;

typedef uint32_t source_traits;

source_traits source_traits_of(const jscc_picture *picture);
/* Removes text and chunks that are nothing but what programs stamp on every file. */
void source_drop_stamps(jscc_picture *picture);
/* Lists, as omitted, what the picture has beyond the traits that were `kept`. */
void source_name_losses(const jscc_picture *picture, source_traits kept, source_losses *losses);

#endif
