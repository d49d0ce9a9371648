/* Once the pixels are upright, their metadata must stop asking for a turn. The changes are made
 * in place, and leave alone what they cannot parse. */
#ifndef IMAGEIO_SOURCE_UPRIGHT_H
#define IMAGEIO_SOURCE_UPRIGHT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `exif` starts at its TIFF header. If rows became columns, the two resolutions swap too. */
void upright_exif(uint8_t *exif, size_t size, bool transposed);
/* The turn that it asks for, from 1 to 8. */
uint32_t upright_orientation(const uint8_t *exif, size_t size);
void upright_xmp(uint8_t *xmp, size_t size);

#endif
