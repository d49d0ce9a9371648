/* Nothing in an EXIF block can move, since its parts point at each other. So new directories are
 * appended, which repeat the entries of the old ones. */
#include "format/coding/exif.h"

#include "codec/base/error.h"
#include "format/base/scoped.h"
#include "format/base/tiff_directory.h"
#include "format/picture/items.h"
#include "radio/link/instant.h"

#include <string.h>

enum { BYTE = 1, ASCII = 2, LONG = 4, RATIONAL = 5 };
enum { ARTIST = 315, EXIF_DIRECTORY = 34665, GPS_DIRECTORY = 34853 };
enum { TIME_TAKEN = 36867, ZONE_TAKEN = 36881 };
enum { GPS_VERSION, GPS_LATITUDE = 2, GPS_LONGITUDE = 4, GPS_ALTITUDE = 6 };

typedef struct exif_writer {
    tiff_bytes old;
    buffer block;
    /* What the new entries point to. */
    uint8_t numbers[16][4];
    size_t count;
} exif_writer;

static void set_entry(tiff_directory *directory, uint16_t tag, uint16_t type, size_t count,
                      const void *values)
{
    tiff_directory_remove(directory, tag);
    tiff_directory_add(directory, &(tiff_entry){tag, type, count, values, &tiff_big_endian, NULL});
}

static void set_text(tiff_directory *directory, uint16_t tag, const char *text)
{
    set_entry(directory, tag, ASCII, strlen(text) + 1, text);
}

static const void *keep(exif_writer *out, const uint32_t *numbers, size_t count)
{
    const void *first = out->numbers[out->count];
    for (size_t i = 0; i < count; i++) {
        store_number(out->numbers[out->count++], numbers[i], 4);
    }
    return first;
}

static void append_below(exif_writer *out, tiff_directory *parent, uint16_t tag,
                         tiff_directory *child)
{
    const uint32_t offset = (uint32_t)tiff_directory_append(child, &out->old, &out->block);
    set_entry(parent, tag, LONG, 1, keep(out, &offset, 1));
}

static void add_time(exif_writer *out, tiff_directory *first, uint32_t taken)
{
    char text[INSTANT_TEXT_SIZE];
    instant_print((instant)taken * 1000, text);
    /* From 2024-05-06T07:08:09Z to 2024:05:06 07:08:09. */
    text[4] = text[7] = ':';
    text[10] = ' ';
    text[19] = '\0';
    tiff_directory details;
    tiff_directory_read(&out->old, tiff_directory_number(first, EXIF_DIRECTORY, 0), &details);
    set_text(&details, TIME_TAKEN, text);
    set_text(&details, ZONE_TAKEN, "+00:00");
    append_below(out, first, EXIF_DIRECTORY, &details);
}

/* Each value follows a tag that gives its sign. */
static void set_angle(exif_writer *out, tiff_directory *gps, uint16_t tag, const char *sign,
                      int32_t angle)
{
    const uint32_t size = (uint32_t)abs(angle);
    const uint32_t minutes = size % CAPTION_DEGREE * 60;
    const uint32_t seconds = minutes % CAPTION_DEGREE * 60;
    const uint32_t fractions[] = {size / CAPTION_DEGREE, 1, minutes / CAPTION_DEGREE, 1, seconds,
                                  CAPTION_DEGREE};
    set_text(gps, (uint16_t)(tag - 1), sign);
    set_entry(gps, tag, RATIONAL, 3, keep(out, fractions, 6));
}

static void add_position(exif_writer *out, tiff_directory *first, caption_position position)
{
    static const uint8_t version[] = {2, 3, 0, 0};
    const uint8_t is_below_sea = position.metres < 0;
    const uint32_t metres[] = {(uint32_t)abs(position.metres), 1};
    tiff_directory gps = {.count = 0};
    set_entry(&gps, GPS_VERSION, BYTE, sizeof version, version);
    set_angle(out, &gps, GPS_LATITUDE, position.latitude < 0 ? "S" : "N", position.latitude);
    set_angle(out, &gps, GPS_LONGITUDE, position.longitude < 0 ? "W" : "E", position.longitude);
    if (position.has_altitude) {
        set_entry(&gps, GPS_ALTITUDE - 1, BYTE, 1, &is_below_sea);
        set_entry(&gps, GPS_ALTITUDE, RATIONAL, 1, keep(out, metres, 2));
    }
    append_below(out, first, GPS_DIRECTORY, &gps);
}

jscc_status exif_add_caption(jscc_picture *picture, const picture_caption *caption,
                             jscc_error *error)
{
    if (caption->taken == 0 && !caption->position.is_known) {
        return JSCC_OK;
    }
    exif_writer out = {0};
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_EXIF);
    if (item == NULL || !tiff_bytes_open(item->bytes, item->size, &out.old) || out.old.is_bigtiff) {
        (void)tiff_bytes_open((const uint8_t *)"MM\0*\0\0\0", 8, &out.old);
    }
    buffer_append(&out.block, out.old.data, out.old.size);
    tiff_directory first;
    tiff_directory_read(&out.old, out.old.first_directory, &first);
    if (caption->taken != 0) {
        add_time(&out, &first, caption->taken);
    }
    if (caption->position.is_known) {
        add_position(&out, &first, caption->position);
    }
    if (caption->sender[0] != '\0' && tiff_directory_number(&first, ARTIST, 0) == 0) {
        set_text(&first, ARTIST, caption->sender);
    }
    tiff_directory_write(&first, &out.old, &out.block);
    SCOPED_BUFFER block = out.block;
    return block.failed
               ? JSCC_FAIL_MEMORY(error)
               : jscc_picture_set_metadata(picture, ITEM_EXIF, block.bytes, block.size, error);
}
