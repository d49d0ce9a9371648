/* Once the pixels are upright, their metadata must stop asking for a turn. Both functions work in
 * place, and leave alone what they cannot parse. */
#ifndef FORMAT_MAGICK_UPRIGHT_H
#define FORMAT_MAGICK_UPRIGHT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* `exif` starts at its TIFF header. If rows became columns, the two resolutions swap too. */
void upright_exif(uint8_t *exif, size_t size, bool transposed);
void upright_xmp(uint8_t *xmp, size_t size);

#endif
