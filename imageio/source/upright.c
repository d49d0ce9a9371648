#include "imageio/source/upright.h"

#include <string.h>

enum { TAG_ORIENTATION = 274, TAG_X_RESOLUTION = 282, TAG_Y_RESOLUTION = 283 };
enum { TIFF_HEADER_SIZE = 8, ENTRY_SIZE = 12, ENTRY_VALUE = 8, VALUE_SIZE = 4, TYPE_SHORT = 3 };

static size_t read_number(const uint8_t *bytes, size_t count, bool big_endian)
{
    size_t value = 0;
    for (size_t i = 0; i < count; i++) {
        value = value << 8 | bytes[big_endian ? i : count - 1 - i];
    }
    return value;
}

/* Its offset in the first directory, which describes the main picture, or 0. */
static size_t find_entry(const uint8_t *exif, size_t size, size_t tag)
{
    if (size < TIFF_HEADER_SIZE) {
        return 0;
    }
    bool big_endian = exif[0] == 'M';
    size_t at = read_number(exif + 4, 4, big_endian);
    if (at > size - 2) {
        return 0;
    }
    size_t count = read_number(exif + at, 2, big_endian);
    for (at += 2; count > 0 && size - at >= ENTRY_SIZE; count--, at += ENTRY_SIZE) {
        if (read_number(exif + at, 2, big_endian) == tag) {
            return at;
        }
    }
    return 0;
}

static size_t value_width(const uint8_t *entry, bool big_endian)
{
    return read_number(entry + 2, 2, big_endian) == TYPE_SHORT ? 2 : VALUE_SIZE;
}

uint32_t upright_orientation(const uint8_t *exif, size_t size)
{
    size_t at = find_entry(exif, size, TAG_ORIENTATION);
    if (at == 0) {
        return 1;
    }
    bool big_endian = exif[0] == 'M';
    size_t turn =
        read_number(exif + at + ENTRY_VALUE, value_width(exif + at, big_endian), big_endian);
    return turn >= 1 && turn <= 8 ? (uint32_t)turn : 1;
}

void upright_exif(uint8_t *exif, size_t size, bool transposed)
{
    size_t at = find_entry(exif, size, TAG_ORIENTATION);
    if (at != 0) {
        bool big_endian = exif[0] == 'M';
        memset(exif + at + ENTRY_VALUE, 0, VALUE_SIZE);
        exif[at + ENTRY_VALUE + (big_endian ? value_width(exif + at, true) - 1 : 0)] = 1;
    }
    size_t x = find_entry(exif, size, TAG_X_RESOLUTION);
    size_t y = find_entry(exif, size, TAG_Y_RESOLUTION);
    if (transposed && x != 0 && y != 0) {
        uint8_t x_value[VALUE_SIZE];
        memcpy(x_value, exif + x + ENTRY_VALUE, VALUE_SIZE);
        memcpy(exif + x + ENTRY_VALUE, exif + y + ENTRY_VALUE, VALUE_SIZE);
        memcpy(exif + y + ENTRY_VALUE, x_value, VALUE_SIZE);
    }
}

void upright_xmp(uint8_t *xmp, size_t size)
{
    static const char name[] = "tiff:Orientation";
    const size_t length = sizeof name - 1;
    for (size_t start = 0; start + length < size; start++) {
        if (memcmp(xmp + start, name, length) != 0) {
            continue;
        }
        /* The value follows as an attribute or as the text of an element. */
        size_t at = start + length;
        while (at < size && strchr("=\"'> \t\r\n", xmp[at]) != NULL) {
            at++;
        }
        if (at < size && xmp[at] >= '2' && xmp[at] <= '8') {
            xmp[at] = '1';
        }
    }
}
