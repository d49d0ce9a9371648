#include "imageio/tiff/tiff.h"

#include "format/base/text.h"
#include "format/picture/items.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { TAG_COUNT = 9, MAX_NUMBER = 48 };

typedef struct known_tag {
    uint16_t tag, type;
    const char *lead; /* of its line */
} known_tag;

static const known_tag known_tags[TAG_COUNT] = {
    {33550, TIFF_DOUBLE, "33550 double"}, /* pixel scale */
    {33922, TIFF_DOUBLE, "33922 double"}, /* tie points */
    {34264, TIFF_DOUBLE, "34264 double"}, /* transformation */
    {34735, TIFF_SHORT, "34735 short"},   /* key directory */
    {34736, TIFF_DOUBLE, "34736 double"}, /* the keys' numbers */
    {34737, TIFF_ASCII, "34737 ascii "},  /* the keys' text */
    {42112, TIFF_ASCII, "42112 ascii "},  /* GDAL's metadata */
    {GEOTIFF_NO_DATA, TIFF_ASCII, "42113 ascii "},
    {50844, TIFF_DOUBLE, "50844 double"}, /* rational polynomial coefficients */
};

static void append_values(buffer *text, const tiff_entry *entry)
{
    for (size_t i = 0; i < entry->count; i++) {
        const uint64_t bits = tiff_entry_bits(entry, i);
        if (entry->type == TIFF_DOUBLE) {
            buffer_print(text, " %.17g", source_value_of(&source_doubles, bits));
        } else {
            buffer_print(text, entry->type == TIFF_ASCII ? "%02x" : " %u", (unsigned)bits);
        }
    }
}

bool geotiff_takes(const tiff_entry *entry)
{
    for (const known_tag *known = known_tags; known < known_tags + TAG_COUNT; known++) {
        if (entry->tag == known->tag && entry->type == known->type) {
            return true;
        }
    }
    return false;
}

void geotiff_to_text(const tiff_directory *directory, buffer *text)
{
    for (const known_tag *known = known_tags; known < known_tags + TAG_COUNT; known++) {
        const tiff_entry *entry = tiff_directory_find(directory, known->tag);
        if (entry != NULL && entry->type == known->type) {
            buffer_print(text, "%s", known->lead);
            append_values(text, entry);
            buffer_print(text, "\n");
        }
    }
}

/* Appends them big-endian, and returns what follows them. */
static const char *parse_numbers(const char *at, uint16_t type, buffer *values)
{
    while (at[0] == ' ' && !isspace((unsigned char)at[1])) {
        char *end;
        const uint64_t bits = type == TIFF_SHORT
                                  ? strtoul(at, &end, 10)
                                  : source_bits_of(&source_doubles, strtod(at, &end));
        if (end == at) {
            break;
        }
        buffer_append_number(values, bits, (size_t)TIFFDataWidth(type));
        at = end;
    }
    return at;
}

void geotiff_from_text(const char *text, buffer *values, tiff_directory *directory)
{
    /* Entries point into the values, which therefore must not move. Two letters give at most a
     * double. */
    buffer_extend(values, strlen(text) / 2 * sizeof(double));
    values->size = 0;
    for (const known_tag *known = known_tags; known < known_tags + TAG_COUNT; known++) {
        const char *at = strstr(text, known->lead);
        if (at == NULL || (at != text && at[-1] != '\n')) {
            continue;
        }
        const size_t start = values->size;
        at += strlen(known->lead);
        at = known->type == TIFF_ASCII ? hex_read(at, values)
                                       : parse_numbers(at, known->type, values);
        const size_t count = (values->size - start) / (size_t)TIFFDataWidth(known->type);
        if (count > 0 && (*at == '\n' || *at == '\0')) {
            tiff_directory_add(directory,
                               &(tiff_entry){known->tag, known->type, count, values->bytes + start,
                                             &tiff_big_endian, NULL});
        }
    }
}

double geotiff_no_data(const tiff_directory *directory, bool *is_named)
{
    const tiff_entry *entry = tiff_directory_find(directory, GEOTIFF_NO_DATA);
    char text[MAX_NUMBER] = "";
    if (entry != NULL && entry->type == TIFF_ASCII && entry->count < sizeof text) {
        memcpy(text, entry->values, entry->count);
    }
    char *end;
    const double value = strtod(text, &end);
    *is_named = end != text;
    return value;
}

double geotiff_no_data_of(const jscc_picture *picture, bool *is_named)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_GEOTIFF);
    SCOPED_BUFFER values = {0};
    tiff_directory directory = {.count = 0};
    geotiff_from_text(item != NULL ? (const char *)item->bytes : "", &values, &directory);
    return geotiff_no_data(&directory, is_named);
}
