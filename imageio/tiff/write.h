/* Writes TIFF through libtiff, at full precision. */
#ifndef CLI_PICTURE_TIFF_WRITE_H
#define CLI_PICTURE_TIFF_WRITE_H

#include "imageio/module.h"

bool tiff_write(cli_writing *writing, jscc_error *error);

#endif
