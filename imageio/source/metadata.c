#include "imageio/source/metadata.h"

#include "format/base/number.h"
#include "format/base/text.h"
#include "format/base/tiff_directory.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { FIRST_TRANSPOSED = 5, COLOUR_DIGITS = 7 };
enum { TAG_ORIENTATION = 274, TAG_X_RESOLUTION = 282, TAG_Y_RESOLUTION = 283 };

const double source_srgb_chromaticities[] = {0.3127, 0.329, 0.64, 0.33, 0.3, 0.6, 0.15, 0.06};

static const char *const unit_names[UNIT_COUNT] = {"none", "inch", "cm"};

bool source_set_item(jscc_picture *picture, const char *name, const void *bytes, size_t size,
                     jscc_error *error)
{
    return size == 0 || jscc_picture_set_metadata(picture, name, bytes, size, error) == JSCC_OK;
}

bool source_set_text(jscc_picture *picture, const char *name, const char *text, jscc_error *error)
{
    return source_set_item(picture, name, text, strlen(text), error);
}

bool source_take_item(jscc_picture *picture, const char *name, buffer *value, jscc_error *error)
{
    const bool ok = value->failed
                        ? SOURCE_REFUSE_MEMORY(error)
                        : source_set_item(picture, name, value->bytes, value->size, error);
    buffer_release(value);
    return ok;
}

void source_remove_item(jscc_picture *picture, const char *name)
{
    (void)jscc_picture_set_metadata(picture, name, NULL, 0, NULL);
}

bool source_item_is(const jscc_picture *picture, const char *name, const char *text)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, name);
    return item != NULL && strcmp((const char *)item->bytes, text) == 0;
}

bool source_set_numbers(jscc_picture *picture, const char *name, const double *numbers,
                        size_t count, int digits, const char *word, jscc_error *error)
{
    buffer item = {0};
    for (size_t i = 0; i < count; i++) {
        char text[NUMBER_REAL_SIZE];
        number_print_real(numbers[i], digits, text);
        buffer_print(&item, i > 0 ? " %s" : "%s", text);
    }
    buffer_print(&item, word[0] != '\0' ? " %s" : "%s", word);
    return source_take_item(picture, name, &item, error);
}

const char *source_get_numbers(const jscc_picture *picture, const char *name, double *numbers,
                               size_t count)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, name);
    return item != NULL ? number_parse_list((const char *)item->bytes, numbers, count) : NULL;
}

bool source_set_resolution(jscc_picture *picture, source_resolution resolution, int digits,
                           uint32_t orientation, jscc_error *error)
{
    const bool swaps = orientation >= FIRST_TRANSPOSED;
    const double pixels[] = {resolution.pixels[swaps], resolution.pixels[!swaps]};
    if (!(pixels[0] > 0 && pixels[1] > 0 && isfinite(pixels[0] + pixels[1])) ||
        resolution.unit >= UNIT_COUNT) {
        return true;
    }
    return source_set_numbers(picture, ITEM_RESOLUTION, pixels, 2, digits,
                              unit_names[resolution.unit], error);
}

bool source_get_resolution(const jscc_picture *picture, source_resolution *resolution)
{
    const char *name = source_get_numbers(picture, ITEM_RESOLUTION, resolution->pixels, 2);
    for (source_unit unit = UNIT_NONE; name != NULL && unit < UNIT_COUNT; unit++) {
        if (strcmp(name, unit_names[unit]) == 0) {
            resolution->unit = unit;
            return resolution->pixels[0] > 0 && resolution->pixels[1] > 0;
        }
    }
    return false;
}

bool source_set_gamma(jscc_picture *picture, double gamma, jscc_error *error)
{
    return !(gamma > 0 && isfinite(gamma)) || fabs(gamma - 1 / 2.2) < 1e-4 ||
           source_set_numbers(picture, ITEM_GAMMA, &gamma, 1, COLOUR_DIGITS, "", error);
}

bool source_set_chromaticities(jscc_picture *picture, const double xy[SOURCE_CHROMATICITIES],
                               jscc_error *error)
{
    bool differs = false;
    for (size_t i = 0; i < SOURCE_CHROMATICITIES; i++) {
        if (!(fabs(xy[i]) <= 2)) {
            return true;
        }
        differs |= fabs(xy[i] - source_srgb_chromaticities[i]) > 1e-4;
    }
    return !differs || xy[1] <= 0 || xy[3] <= 0 ||
           source_set_numbers(picture, ITEM_CHROMATICITIES, xy, SOURCE_CHROMATICITIES,
                              COLOUR_DIGITS, "", error);
}

bool source_get_gamma(const jscc_picture *picture, double *gamma)
{
    double found;
    const bool has_gamma =
        source_get_numbers(picture, ITEM_GAMMA, &found, 1) != NULL && found > 0 && found < 1e4;
    *gamma = has_gamma ? found : *gamma;
    return has_gamma;
}

bool source_get_chromaticities(const jscc_picture *picture, double xy[SOURCE_CHROMATICITIES])
{
    double found[SOURCE_CHROMATICITIES];
    bool ok =
        source_get_numbers(picture, ITEM_CHROMATICITIES, found, SOURCE_CHROMATICITIES) != NULL;
    for (size_t i = 0; ok && i < SOURCE_CHROMATICITIES; i++) {
        ok = fabs(found[i]) <= 2;
    }
    if (ok) {
        memcpy(xy, found, sizeof found);
    }
    return ok;
}

static size_t exif_prefix_size(const uint8_t *exif, size_t size)
{
    static const char prefix[6] = "Exif\0";
    return size > sizeof prefix && memcmp(exif, prefix, sizeof prefix) == 0 ? sizeof prefix : 0;
}

/* It stops asking for a turn. If rows became columns, the two resolutions swap too. */
static void upright_exif(uint8_t *exif, size_t size, bool is_transposed)
{
    tiff_bytes bytes;
    tiff_directory first;
    tiff_read_first_directory(exif, size, &bytes, &first);
    tiff_directory_set_number(&first, TAG_ORIENTATION, 1, exif);
    const tiff_entry *x = tiff_directory_find(&first, TAG_X_RESOLUTION);
    const tiff_entry *y = tiff_directory_find(&first, TAG_Y_RESOLUTION);
    if (is_transposed && x != NULL && y != NULL) {
        uint8_t x_field[4];
        memcpy(x_field, x->field, sizeof x_field);
        memcpy(exif + (x->field - exif), y->field, sizeof x_field);
        memcpy(exif + (y->field - exif), x_field, sizeof x_field);
    }
}

bool source_set_exif(jscc_picture *picture, const uint8_t *exif, size_t size, uint32_t orientation,
                     jscc_error *error)
{
    const size_t skipped = exif_prefix_size(exif, size);
    buffer copy = {0};
    buffer_append(&copy, exif + skipped, size - skipped);
    upright_exif(copy.bytes, copy.size, orientation >= FIRST_TRANSPOSED);
    if (orientation >= FIRST_TRANSPOSED) {
        tiff_set_exif_size(copy.bytes, copy.size, picture->width, picture->height);
    }
    return source_take_item(picture, ITEM_EXIF, &copy, error);
}

/* Its digit, which stands as an attribute or as the text of an element. NULL if there is none. */
static const char *find_xmp_turn(const char *xmp)
{
    static const char name[] = "tiff:Orientation";
    while ((xmp = strstr(xmp, name)) != NULL) {
        xmp += strlen(name);
        xmp += strspn(xmp, "=\"'> \t\r\n");
        if (*xmp >= '2' && *xmp <= '8') {
            return xmp;
        }
    }
    return NULL;
}

uint32_t source_xmp_orientation(const char *xmp)
{
    const char *digit = find_xmp_turn(xmp);
    return digit != NULL ? (uint32_t)(*digit - '0') : 0;
}

bool source_set_xmp(jscc_picture *picture, const void *xmp, size_t size, jscc_error *error)
{
    buffer copy = {0};
    buffer_append(&copy, xmp, size);
    buffer_print(&copy, "%s", "");
    char *text = (char *)copy.bytes;
    for (const char *digit; !copy.failed && (digit = find_xmp_turn(text)) != NULL;) {
        text += digit - text;
        *text = '1';
    }
    return source_take_item(picture, ITEM_XMP, &copy, error);
}

bool source_lose_place(jscc_picture *picture, source_losses *losses, jscc_error *error)
{
    if (roles_of_picture(picture) & ROLE_PLACE) {
        source_lose(losses, LOSS_OMITTED, SOURCE_PLACE);
    }
    return roles_remove(picture, ROLE_PLACE, error) == JSCC_OK;
}

uint32_t source_exif_orientation(const uint8_t *exif, size_t size)
{
    const size_t skipped = exif_prefix_size(exif, size);
    tiff_bytes bytes;
    tiff_directory first;
    tiff_read_first_directory(exif + skipped, size - skipped, &bytes, &first);
    const uint64_t turn = tiff_directory_number(&first, TAG_ORIENTATION, 0);
    return turn <= 8 ? (uint32_t)turn : 0;
}

void source_add_text(buffer *item, const char *key, const char *value)
{
    buffer_append(item, key, strlen(key) + 1);
    buffer_append(item, value, strlen(value) + 1);
}

const char *source_next_text(const jscc_picture *picture, const char *key, const char **value)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_TEXT);
    if (item == NULL) {
        return NULL;
    }
    const char *start = (const char *)item->bytes;
    size_t at = key == NULL ? 0 : (size_t)(*value - start) + strlen(*value) + 1;
    if (at >= item->size || at + strlen(start + at) >= item->size) {
        return NULL;
    }
    *value = start + at + strlen(start + at) + 1;
    return start + at;
}

bool source_set_range(jscc_picture *picture, const source_range *range, jscc_error *error)
{
    const double ends[] = {range->low, range->high};
    return source_set_numbers(picture, ITEM_RANGE, ends, 2, DBL_DECIMAL_DIG,
                              range->has_gaps ? "nan" : "", error);
}

bool source_get_range(const jscc_picture *picture, source_range *range)
{
    double ends[2] = {0, 0};
    const char *rest = source_get_numbers(picture, ITEM_RANGE, ends, 2);
    *range = (source_range){ends[0], ends[1], rest != NULL && strcmp(rest, "nan") == 0};
    return rest != NULL && range->low <= range->high && picture->depth > 1;
}
