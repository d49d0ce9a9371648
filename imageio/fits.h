/* FITS images. Their rows run upwards, and the cards that do not describe the layout are kept. */
#ifndef IMAGEIO_FITS_H
#define IMAGEIO_FITS_H

#include "imageio/format.h"

bool fits_has_signature(const uint8_t *bytes, size_t size);
extern const cli_picture_module cli_fits_module;

#endif
