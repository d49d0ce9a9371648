#include "format/magick/upright.h"

#include <string.h>

enum { TAG_ORIENTATION = 274, TAG_X_RESOLUTION = 282, TAG_Y_RESOLUTION = 283 };
enum { TIFF_HEADER_SIZE = 8, ENTRY_SIZE = 12, ENTRY_VALUE = 8, VALUE_SIZE = 4, TYPE_SHORT = 3 };

static size_t read_number(const uint8_t *bytes, size_t count, bool big_endian)
{
    size_t value = 0;
    for (size_t i = 0; i < count; i++)
        value = value << 8 | bytes[big_endian ? i : count - 1 - i];
    return value;
}

/* In the first directory, which describes the main picture. */
static uint8_t *find_entry(uint8_t *exif, size_t size, size_t tag, bool big_endian)
{
    size_t at = read_number(exif + 4, 4, big_endian);
    if (at > size - 2)
        return NULL;
    size_t count = read_number(exif + at, 2, big_endian);
    for (at += 2; count > 0 && size - at >= ENTRY_SIZE; count--, at += ENTRY_SIZE)
        if (read_number(exif + at, 2, big_endian) == tag)
            return exif + at;
    return NULL;
}

void upright_exif(uint8_t *exif, size_t size, bool transposed)
{
    if (size < TIFF_HEADER_SIZE)
        return;
    bool big_endian = exif[0] == 'M';
    uint8_t *orientation = find_entry(exif, size, TAG_ORIENTATION, big_endian);
    if (orientation) {
        size_t width = read_number(orientation + 2, 2, big_endian) == TYPE_SHORT ? 2 : VALUE_SIZE;
        memset(orientation + ENTRY_VALUE, 0, VALUE_SIZE);
        orientation[ENTRY_VALUE + (big_endian ? width - 1 : 0)] = 1;
    }
    uint8_t *x = find_entry(exif, size, TAG_X_RESOLUTION, big_endian);
    uint8_t *y = find_entry(exif, size, TAG_Y_RESOLUTION, big_endian);
    if (transposed && x && y) {
        uint8_t x_value[VALUE_SIZE];
        memcpy(x_value, x + ENTRY_VALUE, VALUE_SIZE);
        memcpy(x + ENTRY_VALUE, y + ENTRY_VALUE, VALUE_SIZE);
        memcpy(y + ENTRY_VALUE, x_value, VALUE_SIZE);
    }
}

void upright_xmp(uint8_t *xmp, size_t size)
{
    static const char name[] = "tiff:Orientation";
    const size_t length = sizeof name - 1;
    for (size_t start = 0; start + length < size; start++) {
        if (memcmp(xmp + start, name, length) != 0)
            continue;
        /* The value follows as an attribute or as the text of an element. */
        size_t at = start + length;
        while (at < size && strchr("=\"'> \t\r\n", xmp[at]))
            at++;
        if (at < size && xmp[at] >= '2' && xmp[at] <= '8')
            xmp[at] = '1';
    }
}
