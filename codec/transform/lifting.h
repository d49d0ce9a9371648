/* The 9/7 and 5/3 wavelets on a strip of rows, by lifting.
 *
 * A strip holds LIFTING_HALO mirrored samples more on each side than it gives back, so that no
 * lift has to know about edges. Each of its rows has the even columns first, then the odd ones. */
#ifndef CODEC_TRANSFORM_LIFTING_H
#define CODEC_TRANSFORM_LIFTING_H

#include "codec/kernels/kernels.h"

enum { LIFTING_HALO = 4, LIFTING_ROWS = 48 };

typedef struct lifting_strip {
    const kernel_table *kernels;
    bool reversible;
    uint32_t width, height; /* of the whole level */
    size_t half;            /* the room for the even, or the odd, columns of a row */
    float *rows;
    float *line; /* one row in its natural order, starting LIFTING_HALO before column 0 */
} lifting_strip;

/* In floats, for levels up to this wide. The space must start zeroed. */
size_t lifting_space(uint32_t width);
lifting_strip lifting_strip_in(float *space, const kernel_table *kernels, bool reversible,
                               uint32_t width, uint32_t height);
/* Column `parity` of the level, then every second one; row 0 is the halo's first. */
float *lifting_columns(const lifting_strip *strip, uint32_t row, uint32_t parity);

/* From `line`, of which the halo is filled in here, to a row of the strip, and back. */
void lifting_analyse_row(const lifting_strip *strip, uint32_t row);
void lifting_synthesise_row(const lifting_strip *strip, uint32_t row);
/* Down the columns of the first `rows` rows, an even number. */
void lifting_analyse_columns(const lifting_strip *strip, uint32_t rows);
void lifting_synthesise_columns(const lifting_strip *strip, uint32_t rows);

#endif
