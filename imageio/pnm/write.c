#include "format/base/number.h"
#include "format/base/text.h"
#include "format/picture/items.h"
#include "imageio/pnm/pnm.h"
#include "imageio/source/samples.h"

#include <string.h>

/* In the order of their magic numbers from P4, and of IMAGEIO_PNM_TYPES. */
typedef enum pnm_kind { KIND_PBM, KIND_PGM, KIND_PPM, KIND_PAM, KIND_ANY } pnm_kind;

/* The simplest that loses nothing. */
static pnm_kind fitting_kind(const jscc_picture *picture)
{
    if (picture->components == 1) {
        return picture->depth == 1 ? KIND_PBM : KIND_PGM;
    }
    return picture->components == 3 && picture->colour == JSCC_COLOUR_RGB ? KIND_PPM : KIND_PAM;
}

static source_traits traits_of(pnm_kind kind)
{
    static const source_traits shapes[] = {[KIND_PGM] = TRAIT_SHADES | TRAIT_DEPTH,
                                           [KIND_PPM] = TRAIT_SHADES | TRAIT_DEPTH | TRAIT_COLOUR,
                                           [KIND_PAM] = TRAITS_OF_SHAPE | TRAIT_TUPLE_TYPE};
    return shapes[kind] | TRAIT_COMMENT;
}

static uint32_t maxval_of(const jscc_picture *picture)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_MAXVAL);
    uint64_t maxval;
    bool fits = item != NULL && number_parse_whole((const char *)item->bytes, &maxval) &&
                maxval >> (picture->depth - 1) == 1;
    return fits ? (uint32_t)maxval : source_peak(picture);
}

/* Netpbm reads the header of a PAM in lines of 255 bytes. */
enum { LONGEST_PAM_TEXT = 240 };

static void write_comment(buffer *file, const jscc_picture *picture, pnm_kind kind)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_COMMENT);
    for (const char *line = item != NULL ? (const char *)item->bytes : ""; *line;) {
        size_t length = 0;
        /* A break falls between the characters of UTF-8. */
        while (line[length] != '\0' && line[length] != '\r' && line[length] != '\n' &&
               (kind != KIND_PAM ||
                length < LONGEST_PAM_TEXT + ((line[length] & 0xC0) == 0x80 ? 3U : 0U))) {
            length++;
        }
        buffer_print(file, "# %.*s\n", (int)length, line);
        line += length + (line[length] == '\r' || line[length] == '\n');
    }
}

static const char *tuple_type_of(const jscc_picture *picture, char usual[PNM_TYPE_SIZE])
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_TUPLE_TYPE);
    const char *type = item != NULL ? (const char *)item->bytes : "";
    pnm_usual_tuple_type(picture, usual);
    const bool suits = type[0] != '\0' && strcspn(type, "\r\n") == item->size &&
                       item->size <= LONGEST_PAM_TEXT &&
                       (strstr(type, "_ALPHA") != NULL) == picture->has_alpha;
    return suits ? type : usual;
}

/* Netpbm finds alpha right after the colour, before any further bands. */
static uint32_t alpha_plane(const jscc_picture *picture)
{
    char usual[PNM_TYPE_SIZE];
    const bool follows_colour =
        picture->has_alpha && source_further_bands(picture) > 0 &&
        (picture->colour != JSCC_COLOUR_BANDS ||
         strncmp(tuple_type_of(picture, usual), "GRAYSCALE", strlen("GRAYSCALE")) == 0);
    return follows_colour ? source_colour_components(picture->colour) : picture->components;
}

static void write_header(buffer *file, const jscc_picture *picture, pnm_kind kind)
{
    char usual[PNM_TYPE_SIZE];
    buffer_print(file, "P%d\n", 4 + (int)kind);
    write_comment(file, picture, kind);
    if (kind == KIND_PAM) {
        buffer_print(file, "WIDTH %u\nHEIGHT %u\nDEPTH %u\nMAXVAL %u\nTUPLTYPE %s\nENDHDR\n",
                     picture->width, picture->height, picture->components, maxval_of(picture),
                     tuple_type_of(picture, usual));
    } else if (kind == KIND_PBM) {
        buffer_print(file, "%u %u\n", picture->width, picture->height);
    } else {
        buffer_print(file, "%u %u\n%u\n", picture->width, picture->height, maxval_of(picture));
    }
}

static uint32_t components_of(const jscc_picture *picture, pnm_kind kind)
{
    if (kind == KIND_PAM) {
        return picture->components;
    }
    return kind == KIND_PPM ? 3 : 1;
}

static uint32_t sample_as(const jscc_picture *picture, pnm_kind kind, size_t pixel, uint32_t c)
{
    if (components_of(picture, kind) == picture->components && kind >= fitting_kind(picture)) {
        return source_sample(picture, pixel * picture->components + c);
    }
    uint32_t rgb[3];
    source_pixel_rgb(picture, pixel, rgb);
    /* Rec. 709 luma. */
    return kind == KIND_PPM ? rgb[c]
                            : (2126 * rgb[0] + 7152 * rgb[1] + 722 * rgb[2] + 5000) / 10000;
}

static void write_bitmap_row(buffer *file, const jscc_picture *picture, size_t y)
{
    uint8_t *row = buffer_extend(file, ((size_t)picture->width + 7) / 8);
    for (size_t x = 0; row != NULL && x < picture->width; x++) {
        if (sample_as(picture, KIND_PBM, y * picture->width + x, 0) <= source_peak(picture) / 2) {
            row[x / 8] |= (uint8_t)(0x80U >> x % 8);
        }
    }
}

static void write_row(buffer *file, const jscc_picture *picture, pnm_kind kind, size_t y)
{
    const uint32_t maxval = maxval_of(picture);
    const uint32_t alpha = kind == KIND_PAM ? alpha_plane(picture) : UINT32_MAX;
    const size_t unit = maxval > UINT8_MAX ? 2 : 1;
    uint8_t *at = buffer_extend(file, unit * picture->width * components_of(picture, kind));
    for (size_t x = 0; at != NULL && x < picture->width; x++) {
        for (uint32_t c = 0; c < components_of(picture, kind); c++, at += unit) {
            const uint32_t component = c == alpha ? picture->components - 1 : c - (c > alpha);
            uint32_t value = sample_as(picture, kind, y * picture->width + x, component);
            if (maxval != source_peak(picture)) {
                value = source_rescale(value, source_peak(picture), maxval);
            }
            store_number(at, value, unit);
        }
    }
}

bool pnm_write(imageio_writing *writing, jscc_error *error)
{
    const jscc_picture *picture = writing->picture;
    const size_t named = word_index(writing->type, IMAGEIO_PNM_TYPES);
    const pnm_kind kind = named < KIND_ANY ? (pnm_kind)named : fitting_kind(picture);
    const bool has_own_samples = maxval_of(picture) == UINT8_MAX && kind >= fitting_kind(picture) &&
                                 components_of(picture, kind) == picture->components &&
                                 alpha_plane(picture) == picture->components;
    writing->kept = traits_of(kind);
    writing->own_sample_bytes = has_own_samples ? jscc_picture_size(picture) : 0;
    write_header(&writing->file, picture, kind);
    for (size_t y = 0; !has_own_samples && y < picture->height; y++) {
        if (kind == KIND_PBM) {
            write_bitmap_row(&writing->file, picture, y);
        } else {
            write_row(&writing->file, picture, kind, y);
        }
    }
    return !writing->file.failed || SOURCE_REFUSE_MEMORY(error);
}
