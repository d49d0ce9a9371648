/* ImageMagick's profiles, properties, resolution and colorimetry as our metadata items, and back.
 */
#ifndef IMAGEIO_MAGICK_METADATA_H
#define IMAGEIO_MAGICK_METADATA_H

#include "imageio/magick/convert.h"

/* The image's own, or else that of an EXIF block which its reader passed over. */
OrientationType magick_orientation(const Image *image);
/* `picture` holds the pixels of `image`, turned upright. */
bool magick_export_metadata(const Image *image, jscc_picture *picture, source_losses *losses,
                            jscc_error *error);
void magick_import_metadata(const jscc_picture *picture, Image *image, ExceptionInfo *exception);

#endif
