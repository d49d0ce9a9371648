/* TIFF tags to and from a picture's metadata, whose items jscc(5) describes. */
#ifndef CLI_PICTURE_TIFF_METADATA_H
#define CLI_PICTURE_TIFF_METADATA_H

#include "format/cli/picture/tiff/directory.h"

/* "associated" where the file's colours were premultiplied. A picture's never are. */
#define TIFF_ALPHA_ITEM "tiff-alpha"
/* "8" or "16" where the file held L*a*b* of that many bits. The picture holds sRGB. */
#define TIFF_LAB_ITEM "tiff-lab"

bool tiff_set_text(jscc_picture *picture, const char *name, const char *text, jscc_error *error);

/* For the page that `tiff` is at, whose entries are `directory`, once `orientation` is applied. */
bool tiff_read_metadata(TIFF *tiff, const tiff_directory *directory, uint16_t orientation,
                        jscc_picture *picture, jscc_error *error);
/* The tags that libtiff knows. */
void tiff_write_known_tags(TIFF *tiff, const jscc_picture *picture);
/* Adds the picture's EXIF entries to `directory`; `exif` has to outlive it. */
void tiff_add_exif(const jscc_picture *picture, tiff_bytes *exif, tiff_directory *directory);

#endif
