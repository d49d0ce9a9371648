/* TIFF through libtiff: what the files of this folder share. */
#ifndef IMAGEIO_TIFF_TIFF_H
#define IMAGEIO_TIFF_TIFF_H

#include "format/base/tiff_directory.h"
#include "imageio/format.h"

#include <tiffio.h>

/* stream.c: A TIFF file in memory, and libtiff on top of it. */

typedef struct tiff_stream {
    buffer file; /* borrowed, where it is read */
    uint64_t position;
    bool is_decoding;     /* whatever libtiff then says is about damage */
    jscc_error complaint; /* libtiff's latest error */
    jscc_error damage;    /* its first word of damage */
} tiff_stream;

/* `mode` is TIFFOpen()'s. */
TIFF *tiff_stream_open(tiff_stream *stream, const char *mode);
/* Fills in why libtiff failed. */
void tiff_stream_explain(const tiff_stream *stream, jscc_error *error);
#define TIFF_REFUSE(stream, error) (tiff_stream_explain((stream), (error)), false)

/* raster.c: How a TIFF directory stores its samples, and reading them through strips, tiles and
 * planes. */

typedef struct tiff_layout {
    TIFF *tiff;
    tiff_stream *stream;
    uint32_t width, height;
    uint32_t samples, bits;
    bool is_planar;
    /* libtiff converts logarithmic samples and the like itself, to 8-bit RGB. */
    bool is_converted;
    uint32_t subsampling[2];
    uint32_t slice;  /* of a stack or a volume */
    uint64_t sparse; /* the bits of the samples in a block that the file leaves out */
} tiff_layout;

/* Whether the edges of its strips or tiles run through units of subsampled YCbCr. */
bool tiff_cuts_units(const tiff_layout *layout);
/* Fills the first samples of each pixel of `raster` from the current directory. */
bool tiff_read_samples(const tiff_layout *layout, const source_raster *raster, jscc_error *error);

/* form.c: The tags that say what a TIFF directory's samples mean, to and from a form. */

/* Describes the current directory, and refuses what cannot be read. The caller frees the palette.
 */
bool tiff_read_form(TIFF *tiff, tiff_stream *stream, tiff_layout *layout, source_form *form,
                    source_losses *losses, jscc_error *error);
/* False when memory runs out. */
bool tiff_write_form(TIFF *tiff, const source_form *form);

uint16_t tiff_short_field(TIFF *tiff, uint32_t tag, uint16_t otherwise);
uint32_t tiff_long_field(TIFF *tiff, uint32_t tag, uint32_t otherwise);

/* geotiff.c: GeoTIFF and GDAL tags, to and from the text of the "geotiff" item: a line for each
 * tag, with its number, its type (short, double or ascii) and its values; those of ascii in
 * hexadecimal. */

enum { GEOTIFF_NO_DATA = 42113 };

bool geotiff_takes(const tiff_entry *entry);
/* `text` stays empty where the directory has none of the tags. */
void geotiff_to_text(const tiff_directory *directory, buffer *text);
/* Adds the tags to `directory`, leaving out malformed lines. They point into `values`, which starts
 * empty. */
void geotiff_from_text(const char *text, buffer *values, tiff_directory *directory);

/* The value that GDAL's tag names as "no data", in a directory or in a picture's item. */
double geotiff_no_data(const tiff_directory *directory, bool *is_named);
double geotiff_no_data_of(const jscc_picture *picture, bool *is_named);

/* metadata.c: TIFF tags to and from a picture's metadata, whose items spec/container.md describes.
 */

/* Adds the tags about the whole file that the directory at `parent` has, if that is not 0. */
void tiff_inherit_metadata(const tiff_bytes *bytes, uint64_t parent, tiff_directory *directory);
/* For the page that `tiff` is at, whose entries are `directory`, once `orientation` is applied. */
bool tiff_read_metadata(TIFF *tiff, const tiff_directory *directory, uint32_t orientation,
                        imageio_reading *reading, jscc_error *error);

/* The tags that libtiff knows. */
void tiff_write_known_tags(TIFF *tiff, const jscc_picture *picture);
/* False for one that would mislead readers about this picture. */
bool tiff_holds_comment(const jscc_picture *picture);
/* Replaces the directory that libtiff wrote by one that holds all the others too. */
bool tiff_add_foreign_tags(const jscc_picture *picture, const source_form *form,
                           tiff_stream *stream, jscc_error *error);

/* write.c: Writes TIFF through libtiff, at full precision. */

bool tiff_write(imageio_writing *writing, jscc_error *error);

#endif
