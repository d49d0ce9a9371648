/* ImageMagick's profiles, comment and resolution as our metadata items, and back. */
#ifndef FORMAT_MAGICK_METADATA_H
#define FORMAT_MAGICK_METADATA_H

#include "format/magick/convert.h"

/* `picture` holds the pixels of `image`, turned upright. */
jscc_status magick_export_metadata(const Image *image, jscc_picture *picture,
                                   ExceptionInfo *exception, jscc_error *error);
void magick_import_metadata(const jscc_picture *picture, Image *image, ExceptionInfo *exception);

#endif
