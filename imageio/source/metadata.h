/* The items of metadata that several types of file share, from and to their values. Numbers do not
 * depend on the locale. Setting an item fails only for want of memory or room. */
#ifndef IMAGEIO_SOURCE_METADATA_H
#define IMAGEIO_SOURCE_METADATA_H

#include "format/base/buffer.h"
#include "format/picture/items.h"
#include "format/picture/roles.h"
#include "imageio/source/losses.h"

#include <jscc.h>

enum { SOURCE_CHROMATICITIES = 8 }; /* x and y of white, red, green and blue */

extern const double source_srgb_chromaticities[SOURCE_CHROMATICITIES];

/* An empty value sets nothing. */
bool source_set_item(jscc_picture *picture, const char *name, const void *bytes, size_t size,
                     jscc_error *error);
bool source_set_text(jscc_picture *picture, const char *name, const char *text, jscc_error *error);
/* The same from a buffer, which it releases. */
bool source_take_item(jscc_picture *picture, const char *name, buffer *value, jscc_error *error);
void source_remove_item(jscc_picture *picture, const char *name);
bool source_item_is(const jscc_picture *picture, const char *name, const char *text);

/* Numbers of so many digits, then any `word`, with spaces between. */
bool source_set_numbers(jscc_picture *picture, const char *name, const double *numbers,
                        size_t count, int digits, const char *word, jscc_error *error);
/* Returns what follows the numbers, or NULL where there are too few. */
const char *source_get_numbers(const jscc_picture *picture, const char *name, double *numbers,
                               size_t count);

/* What the samples of a floating-point picture stand for. */
typedef struct source_range {
    double low, high;
    bool has_gaps; /* sample 0 is then "no data", and `low` is sample 1 */
} source_range;

bool source_set_range(jscc_picture *picture, const source_range *range, jscc_error *error);
/* False where the picture has no valid one. */
bool source_get_range(const jscc_picture *picture, source_range *range);

typedef enum source_unit { UNIT_NONE, UNIT_INCH, UNIT_CENTIMETRE, UNIT_COUNT } source_unit;

typedef struct source_resolution {
    double pixels[2]; /* to the unit, across and down */
    source_unit unit;
} source_resolution;

/* As the file gives it, before its `orientation` is applied. Nonsense sets nothing. */
bool source_set_resolution(jscc_picture *picture, source_resolution resolution, int digits,
                           uint32_t orientation, jscc_error *error);
bool source_get_resolution(const jscc_picture *picture, source_resolution *resolution);

/* These two set nothing for the values of sRGB, which a picture without them is taken to have. */
bool source_set_gamma(jscc_picture *picture, double gamma, jscc_error *error);
bool source_set_chromaticities(jscc_picture *picture, const double xy[SOURCE_CHROMATICITIES],
                               jscc_error *error);
/* These leave their result alone where the picture has none. */
bool source_get_gamma(const jscc_picture *picture, double *gamma);
bool source_get_chromaticities(const jscc_picture *picture, double xy[SOURCE_CHROMATICITIES]);

/* Copies that no longer ask for a turn. The EXIF may have JPEG's prefix. */
bool source_set_exif(jscc_picture *picture, const uint8_t *exif, size_t size, uint32_t orientation,
                     jscc_error *error);
bool source_set_xmp(jscc_picture *picture, const void *xmp, size_t size, jscc_error *error);
/* From 1 to 8, or 0 where they do not say. */
uint32_t source_exif_orientation(const uint8_t *exif, size_t size);
uint32_t source_xmp_orientation(const char *xmp);
#define SOURCE_PLACE "its coordinates or georeferencing"
/* For pixels that have been moved: leaves out what says where they lay, and names it. */
bool source_lose_place(jscc_picture *picture, source_losses *losses, jscc_error *error);

/* The "text" item is pairs of a key and a value, each of which ends in a zero byte. */
void source_add_text(buffer *item, const char *key, const char *value);
/* The pair after `key`, or the first for NULL. NULL at the end. */
const char *source_next_text(const jscc_picture *picture, const char *key, const char **value);

#endif
