/* Between ImageMagick's images and our pictures, for the coder and the utility alike. It works with
 * versions 6 and 7, at any quantum depth. */
#ifndef FORMAT_MAGICK_CONVERT_H
#define FORMAT_MAGICK_CONVERT_H

#include <jscc.h>

#if MAGICK_MAJOR_VERSION >= 7
#include <MagickCore/MagickCore.h>
#else
#include <magick/MagickCore.h>
#endif

/* The picture as it is meant to be seen: upright, and grey, RGB or CMYK, with its metadata.
 * `settings` supplies the limits, and may be NULL. */
jscc_status magick_to_picture(const Image *image, const jscc_settings *settings,
                              jscc_picture **picture, jscc_error *error);

/* Gives an image from AcquireImage() the picture's shape and metadata, and its pixels unless
 * `samples` is NULL. Of further bands ImageMagick gets none: see magick_hidden_bands(). */
jscc_status magick_from_picture(const jscc_picture *picture, Image *image, jscc_error *error);

/* How many of the picture's components an image has no channel for. */
uint32_t magick_hidden_bands(const jscc_picture *picture);

#endif
