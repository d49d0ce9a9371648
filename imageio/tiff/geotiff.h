/* GeoTIFF and GDAL tags, to and from the text of the "geotiff" item: a line for each tag, with its
 * number, its type (short, double or ascii) and its values; those of ascii in hexadecimal. */
#ifndef IMAGEIO_TIFF_GEOTIFF_H
#define IMAGEIO_TIFF_GEOTIFF_H

#include "imageio/source/directory.h"

enum { GEOTIFF_TAG_COUNT = 9, GEOTIFF_NO_DATA = 42113 };

/* The values of parsed tags, which entries point into. */
typedef struct geotiff_values {
    tiff_stream of_tag[GEOTIFF_TAG_COUNT];
} geotiff_values;

bool geotiff_takes(const tiff_entry *entry);
/* `text` stays empty where the directory has none of the tags. False if memory is short. */
bool geotiff_to_text(const tiff_directory *directory, tiff_stream *text);
/* Adds the tags to `directory`, leaving out malformed lines. False if memory is short. */
bool geotiff_from_text(const char *text, geotiff_values *values, tiff_directory *directory);
void geotiff_release(geotiff_values *values);

/* The value that GDAL's tag names as "no data", in a directory or in a picture's item. */
double geotiff_no_data(const tiff_directory *directory, bool *is_named);
double geotiff_no_data_of(const jscc_picture *picture, bool *is_named);

#endif
