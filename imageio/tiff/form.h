/* The tags that say what a TIFF directory's samples mean, to and from a form. */
#ifndef IMAGEIO_TIFF_FORM_H
#define IMAGEIO_TIFF_FORM_H

#include "imageio/source/losses.h"
#include "imageio/tiff/raster.h"

/* Describes the current directory, and refuses what cannot be read. The caller frees the palette.
 */
bool tiff_read_form(TIFF *tiff, tiff_stream *stream, tiff_layout *layout, source_form *form,
                    source_losses *losses, jscc_error *error);
/* False when memory runs out. */
bool tiff_write_form(TIFF *tiff, const source_form *form);

uint16_t tiff_short_field(TIFF *tiff, uint32_t tag, uint16_t otherwise);
uint32_t tiff_long_field(TIFF *tiff, uint32_t tag, uint32_t otherwise);

#endif
