#include "imageio/tiff/geotiff.h"

#include "format/picture/items.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_NUMBER = 48 };

typedef struct known_tag {
    uint16_t tag, type;
    const char *lead; /* of its line */
} known_tag;

static const known_tag known_tags[GEOTIFF_TAG_COUNT] = {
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

static void append(tiff_stream *text, const char *more)
{
    tiff_stream_put(text, text->size, more, strlen(more));
}

static void append_value(tiff_stream *text, uint16_t type, uint64_t bits)
{
    char number[MAX_NUMBER];
    double real;
    memcpy(&real, &bits, sizeof real);
    if (type == TIFF_DOUBLE) {
        (void)snprintf(number, sizeof number, " %.17g", real);
    } else {
        (void)snprintf(number, sizeof number, type == TIFF_ASCII ? "%02x" : " %u", (unsigned)bits);
    }
    append(text, number);
}

bool geotiff_takes(const tiff_entry *entry)
{
    for (const known_tag *known = known_tags; known < known_tags + GEOTIFF_TAG_COUNT; known++) {
        if (entry->tag == known->tag && entry->type == known->type) {
            return true;
        }
    }
    return false;
}

bool geotiff_to_text(const tiff_directory *directory, tiff_stream *text)
{
    for (const known_tag *known = known_tags; known < known_tags + GEOTIFF_TAG_COUNT; known++) {
        const tiff_entry *entry = tiff_directory_find(directory, known->tag);
        if (entry == NULL || entry->type != known->type) {
            continue;
        }
        append(text, known->lead);
        for (size_t i = 0; i < entry->count; i++) {
            append_value(text, entry->type, tiff_entry_bits(entry, i));
        }
        append(text, "\n");
    }
    return !text->ran_out_of_memory;
}

/* Returns what follows the value, or NULL where there is none. */
static const char *parse_value(const char *at, uint16_t type, uint64_t *bits)
{
    if (type == TIFF_ASCII) {
        if (!isxdigit((unsigned char)at[0]) || !isxdigit((unsigned char)at[1])) {
            return NULL;
        }
        char pair[] = {at[0], at[1], '\0'};
        *bits = strtoul(pair, NULL, 16);
        return at + 2;
    }
    if (at[0] != ' ' || isspace((unsigned char)at[1])) {
        return NULL;
    }
    char *end;
    if (type == TIFF_SHORT) {
        *bits = strtoul(at, &end, 10);
    } else {
        double real = strtod(at, &end);
        memcpy(bits, &real, sizeof real);
    }
    return end == at ? NULL : end;
}

static void parse_line(const char *at, const known_tag *known, tiff_stream *values,
                       tiff_directory *directory)
{
    static const tiff_bytes little_endian = {0};
    size_t unit = (size_t)TIFFDataWidth(known->type);
    uint64_t bits;
    for (const char *next; (next = parse_value(at, known->type, &bits)) != NULL; at = next) {
        for (size_t i = 0; i < unit; i++) {
            uint8_t byte = (uint8_t)(bits >> 8 * i);
            tiff_stream_put(values, values->size, &byte, 1);
        }
    }
    tiff_entry entry = {known->tag, known->type, values->size / unit, values->data, &little_endian};
    if (entry.count && (*at == '\n' || !*at)) {
        tiff_directory_add(directory, &entry);
    }
}

bool geotiff_from_text(const char *text, geotiff_values *values, tiff_directory *directory)
{
    for (size_t i = 0; i < GEOTIFF_TAG_COUNT; i++) {
        const char *line = strstr(text, known_tags[i].lead);
        if (line != NULL && (line == text || line[-1] == '\n')) {
            parse_line(line + strlen(known_tags[i].lead), &known_tags[i], &values->of_tag[i],
                       directory);
        }
        if (values->of_tag[i].ran_out_of_memory) {
            return false;
        }
    }
    return true;
}

void geotiff_release(geotiff_values *values)
{
    for (size_t i = 0; i < GEOTIFF_TAG_COUNT; i++) {
        free(values->of_tag[i].data);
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
    geotiff_values values = {0};
    tiff_directory directory = {.count = 0};
    (void)geotiff_from_text(item != NULL ? (const char *)item->bytes : "", &values, &directory);
    const double value = geotiff_no_data(&directory, is_named);
    geotiff_release(&values);
    return value;
}
