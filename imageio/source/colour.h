/* L*a*b* and YCbCr to sRGB and back. Each works in place on the first three samples of a pixel. The
 * results are the same on every machine, since the exceptions of a stored file rely on them. */
#ifndef IMAGEIO_SOURCE_COLOUR_H
#define IMAGEIO_SOURCE_COLOUR_H

#include "imageio/source/form.h"

/* The sRGB has 16 bits. Returns how far the colour moved when it was clipped, in units of a*. */
double source_lab_to_rgb(const source_form *form, uint32_t pixel[3]);
void source_rgb_to_lab(const source_form *form, uint32_t peak, uint32_t pixel[3]);
/* The RGB has the bits of the form. */
void source_ycbcr_to_rgb(const source_form *form, uint32_t pixel[3]);
void source_rgb_to_ycbcr(const source_form *form, uint32_t pixel[3]);

#endif
