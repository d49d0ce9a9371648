/* Turns stored samples into the colours that they stand for, in place. */
#ifndef CLI_PICTURE_TIFF_COLOUR_H
#define CLI_PICTURE_TIFF_COLOUR_H

#include <jscc.h>

/* The first component of each pixel holds an index into the 16-bit red, green and blue `maps`. */
void tiff_apply_palette(jscc_picture *picture, const uint16_t *const maps[3], uint32_t map_peak);
/* Returns how many samples exceeded their alpha, and were clipped. */
size_t tiff_unpremultiply(jscc_picture *picture);

#endif
