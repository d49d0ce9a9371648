/* Nothing in an EXIF block can move, since its parts point at each other. So new directories are
 * appended, which repeat the entries of the old ones. */
#include "format/coding/exif.h"

#include "codec/base/error.h"
#include "format/base/buffer.h"
#include "format/picture/items.h"
#include "radio/link/instant.h"

#include <stdlib.h>
#include <string.h>

enum { BYTE = 1, ASCII = 2, LONG = 4, RATIONAL = 5 };
enum { ARTIST = 315, EXIF_DIRECTORY = 34665, GPS_DIRECTORY = 34853 };
enum { TIME_TAKEN = 36867, ZONE_TAKEN = 36881 };
enum { GPS_VERSION, GPS_LATITUDE = 2, GPS_LONGITUDE = 4, GPS_ALTITUDE = 6 };
enum { HEADER_SIZE = 8, ENTRY_SIZE = 12, VALUE_AT = 8, MOST_NEW_ENTRIES = 7 };

typedef struct exif_writer {
    const uint8_t *old;
    size_t old_size;
    buffer block;
    /* Those for the next directory, by rising tags. */
    uint8_t entries[MOST_NEW_ENTRIES][ENTRY_SIZE];
    size_t count;
} exif_writer;

static size_t byte_of(const exif_writer *out, size_t significance, size_t size)
{
    return out->old[0] == 'I' ? significance : size - 1 - significance;
}

static uint32_t get(const exif_writer *out, const uint8_t *from, size_t size)
{
    uint32_t value = 0;
    for (size_t i = 0; i < size; i++) {
        value |= (uint32_t)from[byte_of(out, i, size)] << 8 * i;
    }
    return value;
}

static void put(const exif_writer *out, uint8_t *to, size_t value, size_t size)
{
    for (size_t i = 0; i < size; i++) {
        to[byte_of(out, i, size)] = (uint8_t)(value >> 8 * i);
    }
}

static size_t next_offset(exif_writer *out)
{
    (void)buffer_extend(&out->block, out->block.size % 2);
    return out->block.size;
}

static void add_entry(exif_writer *out, uint32_t tag, uint32_t type, const void *values,
                      size_t size)
{
    uint8_t *entry = memset(out->entries[out->count++], 0, ENTRY_SIZE);
    put(out, entry, tag, 2);
    put(out, entry + 2, type, 2);
    put(out, entry + 4, size / (type == RATIONAL ? 8 : (type == LONG ? 4 : 1)), 4);
    if (size <= 4) {
        memcpy(entry + VALUE_AT, values, size);
    } else {
        put(out, entry + VALUE_AT, next_offset(out), 4);
        buffer_append(&out->block, values, size);
    }
}

static void add_text(exif_writer *out, uint32_t tag, const char *text)
{
    add_entry(out, tag, ASCII, text, strlen(text) + 1);
}

static void add_numbers(exif_writer *out, uint32_t tag, uint32_t type, const uint32_t *numbers,
                        size_t count)
{
    uint8_t bytes[6 * 4];
    for (size_t i = 0; i < count; i++) {
        put(out, bytes + 4 * i, numbers[i], 4);
    }
    add_entry(out, tag, type, bytes, 4 * count);
}

/* The entries of an old directory; none if it lies outside the block. */
static byte_cursor old_entries(const exif_writer *out, size_t offset)
{
    if (offset < HEADER_SIZE || offset > out->old_size - 2) {
        return (byte_cursor){0};
    }
    const size_t size = (size_t)ENTRY_SIZE * get(out, out->old + offset, 2);
    return (byte_cursor){out->old + offset + 2, size <= out->old_size - offset - 2 ? size : 0,
                         false};
}

static uint32_t old_value(const exif_writer *out, byte_cursor entries, uint32_t tag)
{
    while (entries.left > 0) {
        const uint8_t *entry = cursor_take(&entries, ENTRY_SIZE);
        if (get(out, entry, 2) == tag) {
            return get(out, entry + VALUE_AT, 4);
        }
    }
    return 0;
}

/* Appends the new entries, among the old ones that have other tags. Gives the offset. */
static uint32_t end_directory(exif_writer *out, byte_cursor old)
{
    const size_t start = next_offset(out);
    (void)buffer_extend(&out->block, 2);
    for (size_t next = 0; next < out->count || old.left > 0;) {
        const uint32_t new_tag = next < out->count ? get(out, out->entries[next], 2) : UINT32_MAX;
        const uint32_t old_tag = old.left > 0 ? get(out, old.bytes, 2) : UINT32_MAX;
        const uint8_t *kept = old_tag <= new_tag ? cursor_take(&old, ENTRY_SIZE) : NULL;
        buffer_append(&out->block, new_tag <= old_tag ? out->entries[next++] : kept, ENTRY_SIZE);
    }
    if (!out->block.failed) {
        put(out, out->block.bytes + start, (out->block.size - start) / ENTRY_SIZE, 2);
    }
    (void)buffer_extend(&out->block, 4); /* no directory follows */
    out->count = 0;
    return (uint32_t)start;
}

static uint32_t write_time(exif_writer *out, uint32_t taken, byte_cursor old)
{
    char text[INSTANT_TEXT_SIZE];
    instant_print((instant)taken * 1000, text);
    /* From 2024-05-06T07:08:09Z to 2024:05:06 07:08:09. */
    text[4] = text[7] = ':';
    text[10] = ' ';
    text[19] = '\0';
    add_text(out, TIME_TAKEN, text);
    add_text(out, ZONE_TAKEN, "+00:00");
    return end_directory(out, old);
}

/* Each value follows a tag that gives its sign. */
static void add_angle(exif_writer *out, uint32_t tag, const char *sign, int32_t angle)
{
    const uint32_t size = (uint32_t)abs(angle);
    const uint32_t minutes = size % CAPTION_DEGREE * 60;
    const uint32_t seconds = minutes % CAPTION_DEGREE * 60;
    add_text(out, tag - 1, sign);
    add_numbers(out, tag, RATIONAL,
                (uint32_t[]){size / CAPTION_DEGREE, 1, minutes / CAPTION_DEGREE, 1, seconds,
                             CAPTION_DEGREE},
                6);
}

static uint32_t write_position(exif_writer *out, caption_position position)
{
    add_entry(out, GPS_VERSION, BYTE, (uint8_t[]){2, 3, 0, 0}, 4);
    add_angle(out, GPS_LATITUDE, position.latitude < 0 ? "S" : "N", position.latitude);
    add_angle(out, GPS_LONGITUDE, position.longitude < 0 ? "W" : "E", position.longitude);
    if (position.has_altitude) {
        add_entry(out, GPS_ALTITUDE - 1, BYTE, &(uint8_t){position.metres < 0}, 1);
        add_numbers(out, GPS_ALTITUDE, RATIONAL, (uint32_t[]){(uint32_t)abs(position.metres), 1},
                    2);
    }
    return end_directory(out, (byte_cursor){0});
}

jscc_status exif_add_caption(jscc_picture *picture, const picture_caption *caption,
                             jscc_error *error)
{
    if (caption->taken == 0 && !caption->position.is_known) {
        return JSCC_OK;
    }
    exif_writer out = {.old = (const uint8_t *)"MM\0*\0\0\0", .old_size = HEADER_SIZE};
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_EXIF);
    if (item != NULL && item->size >= HEADER_SIZE &&
        (memcmp(item->bytes, "MM\0*", 4) == 0 || memcmp(item->bytes, "II*", 4) == 0)) {
        out = (exif_writer){.old = item->bytes, .old_size = item->size};
    }
    buffer_append(&out.block, out.old, out.old_size);
    const byte_cursor first = old_entries(&out, get(&out, out.old + 4, 4));
    const byte_cursor details = old_entries(&out, old_value(&out, first, EXIF_DIRECTORY));
    const uint32_t time = caption->taken != 0 ? write_time(&out, caption->taken, details) : 0;
    const uint32_t place = caption->position.is_known ? write_position(&out, caption->position) : 0;
    if (caption->sender[0] != '\0' && old_value(&out, first, ARTIST) == 0) {
        add_text(&out, ARTIST, caption->sender);
    }
    if (time != 0) {
        add_numbers(&out, EXIF_DIRECTORY, LONG, &time, 1);
    }
    if (place != 0) {
        add_numbers(&out, GPS_DIRECTORY, LONG, &place, 1);
    }
    const uint32_t start = end_directory(&out, first);
    jscc_status status = out.block.failed ? JSCC_FAIL_MEMORY(error) : JSCC_OK;
    if (status == JSCC_OK) {
        put(&out, out.block.bytes + 4, start, 4);
        status =
            jscc_picture_set_metadata(picture, ITEM_EXIF, out.block.bytes, out.block.size, error);
    }
    buffer_release(&out.block);
    return status;
}
