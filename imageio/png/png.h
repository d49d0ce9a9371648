/* PNG through libpng, which hands over the samples and the chunks as they are stored. */
#ifndef IMAGEIO_PNG_PNG_H
#define IMAGEIO_PNG_PNG_H

#include "format/base/buffer.h"
#include "imageio/format.h"

#include <png.h>

/* The registered chunks that are copied as they are. libpng would only parse them, and reconcile
 * them with what it knows of sRGB. It takes the first four of every five bytes. */
#define IMAGEIO_PNG_COPIED                                                                         \
    "bKGD cHRM cICP cLLI gAMA hIST mDCV oFFs pCAL sBIT sCAL sPLT sRGB sTER tIME"

/* libpng reports failure by a long jump, after it has filled in the jscc_error that it was given.
 */
void imageio_png_fail(png_structp png, const char *message);

bool imageio_png_write(imageio_writing *writing, jscc_error *error);

/* From 1 to 8, by the EXIF or else the XMP among the chunks that have been read, or 0. */
uint32_t imageio_png_orientation(png_structp png, png_infop info);
bool imageio_png_read_metadata(png_structp png, png_infop info, uint32_t orientation,
                               imageio_reading *reading, jscc_error *error);
/* `scratch` is the caller's to release, even after a jump. Returns what the chunks keep. */
source_traits imageio_png_write_metadata(png_structp png, png_infop info,
                                         const jscc_picture *picture, buffer *scratch);

#endif
