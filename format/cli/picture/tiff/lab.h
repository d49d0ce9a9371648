/* L*a*b* to 16-bit sRGB and back, with TIFF 6.0's white of D65. Stored samples have 8 or 16 `bits`,
 * and a* and b* are offset by half their range. */
#ifndef CLI_PICTURE_TIFF_LAB_H
#define CLI_PICTURE_TIFF_LAB_H

#include <jscc.h>

/* Converts the first three components in place. Returns how far the colour farthest outside sRGB
 * moved when it was clipped, in units of an 8-bit sample. */
uint32_t tiff_lab_to_rgb(jscc_picture *picture, uint32_t bits);
/* Of the pixel whose first sample has the index `first`. */
void tiff_lab_of_pixel(const jscc_picture *picture, size_t first, uint32_t bits, uint32_t lab[3]);

#endif
