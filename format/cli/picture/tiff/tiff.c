#include "format/cli/picture/tiff/tiff.h"

const cli_picture_module cli_tiff_module = {tiff_read, tiff_write};
