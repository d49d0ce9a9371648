/* Between ImageMagick's images and our pictures, for the coder and the utility alike. It works with
 * versions 6 and 7, at any quantum depth. */
#ifndef IMAGEIO_MAGICK_CONVERT_H
#define IMAGEIO_MAGICK_CONVERT_H

#include "imageio/source/traits.h"

#if MAGICK_MAJOR_VERSION >= 7
#include <MagickCore/MagickCore.h>
#else
#include <magick/MagickCore.h>
#endif

/* The picture as it is meant to be seen: upright, and grey, RGB or CMYK, with its metadata.
 * `settings` supplies the limits, and may be NULL. `is_exact` is as for source_import(). After a
 * failure the caller frees `picture` too. */
bool magick_to_picture(const Image *image, bool is_exact, const jscc_settings *settings,
                       jscc_picture **picture, source_losses *losses, jscc_error *error);
/* Adds what ImageMagick lost when it read the image's file. */
void magick_note_origin(const Image *image, source_losses *losses);
/* Whether the file held floating point or a palette, or had white as its lowest sample. */
bool magick_has_real_origin(const Image *image);
bool magick_has_indexed_origin(const Image *image);
bool magick_has_inverted_origin(const Image *image);
/* Its bits for each sample, where the image has more. */
size_t magick_origin_depth(const Image *image);

/* Gives an image from AcquireImage() the picture's shape and metadata, and its pixels unless
 * `samples` is NULL. Of further bands ImageMagick gets none: see magick_hidden_bands(). */
bool magick_from_picture(const jscc_picture *picture, Image *image, jscc_error *error);
/* Whether an image has a place for the item of this name. */
bool magick_holds_item(const char *name);

/* How many of the picture's components an image has no channel for. */
uint32_t magick_hidden_bands(const jscc_picture *picture);

/* The image's own, or else that of an EXIF block which its reader passed over. */
OrientationType magick_orientation(const Image *image);
/* `picture` holds the pixels of `image`, turned upright. */
bool magick_export_metadata(const Image *image, jscc_picture *picture, source_losses *losses,
                            jscc_error *error);
void magick_import_metadata(const jscc_picture *picture, Image *image, ExceptionInfo *exception);

#endif
