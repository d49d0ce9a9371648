/* TIFF through libtiff, at full precision. */
#ifndef CLI_PICTURE_TIFF_TIFF_H
#define CLI_PICTURE_TIFF_TIFF_H

#include "format/cli/picture/module.h"

bool tiff_read(cli_reading *reading, jscc_error *error);
bool tiff_write(cli_writing *writing, jscc_error *error);

#endif
