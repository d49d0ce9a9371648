/* Between a picture's samples and the components that the wavelet sees. */
#ifndef CODEC_TRANSFORM_COLOUR_H
#define CODEC_TRANSFORM_COLOUR_H

#include "codec/header/header.h"
#include "codec/runtime/context.h"

/* How many floats of scratch space the two functions below need. */
size_t colour_scratch_size(uint32_t width);
/* One row of one component. `row` has room for a whole number of LANES. */
void colour_read_row(const kernel_table *kernels, const codec_header *header,
                     const codec_picture *picture, uint32_t component, uint32_t y, float *row,
                     float *scratch);
/* One row of all components, from planes of the picture's size that lie `plane_stride` apart and
 * may be read LANES values past their end. */
void colour_write_row(const kernel_table *kernels, const codec_header *header, const float *planes,
                      size_t plane_stride, uint32_t y, codec_picture *picture, float *scratch);

#endif
