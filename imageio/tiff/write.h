/* Writes TIFF through libtiff, at full precision. */
#ifndef IMAGEIO_TIFF_WRITE_H
#define IMAGEIO_TIFF_WRITE_H

#include "imageio/format.h"

bool tiff_write(cli_writing *writing, jscc_error *error);

#endif
