/* TIFF tags to and from a picture's metadata, whose items spec/container.md describes. */
#ifndef IMAGEIO_TIFF_METADATA_H
#define IMAGEIO_TIFF_METADATA_H

#include "imageio/format.h"
#include "imageio/source/directory.h"

/* Adds the tags about the whole file that the directory at `parent` has, if that is not 0. */
void tiff_inherit_metadata(const tiff_bytes *bytes, uint64_t parent, tiff_directory *directory);
/* For the page that `tiff` is at, whose entries are `directory`, once `orientation` is applied. */
bool tiff_read_metadata(TIFF *tiff, const tiff_directory *directory, uint32_t orientation,
                        cli_reading *reading, jscc_error *error);

/* The tags that libtiff knows. */
void tiff_write_known_tags(TIFF *tiff, const jscc_picture *picture);
/* Replaces the directory that libtiff wrote by one that holds all the others too. */
bool tiff_add_foreign_tags(const jscc_picture *picture, const source_form *form,
                           tiff_stream *stream, jscc_error *error);

#endif
