/* The colour transform and the 9/7 wavelet in whole numbers, a row at a time: each level keeps only
 * the six rows that its lifts still need. */
#ifndef CODEC_LIGHT_LINES_H
#define CODEC_LIGHT_LINES_H

#include "codec/light/store.h"

typedef struct component_range {
    uint32_t first, end;
} component_range;

typedef struct line_level {
    uint32_t width, height;
    uint32_t low_factor;              /* gives the low band the scale of the samples again */
    uint32_t first_component, stride; /* of `rows` */
    int16_t *rows;
} line_level;

typedef struct line_wavelet {
    coefficient_store *store;
    uint32_t components, rows_taken;
    component_range taken;
    /* For each pair of lifts, their factors and the half that rounds. As variables they
     * stay in registers, even when compiled for size. */
    int32_t factors[6];
    line_level levels[CODEC_MAX_LEVELS];
    int16_t *lines; /* a row of each component before it is lifted, with room to mirror it */
} line_wavelet;

/* For a pass over the picture that takes these components. Sets the store's gains and the header's
 * rotation too. */
void lines_carve(line_wavelet *wavelet, codec_header *header, coefficient_store *store,
                 component_range taken, memory_carver *memory);
/* The next row: a byte for each component of each pixel. */
void lines_take(line_wavelet *wavelet, const uint8_t *samples);
/* For store_close(), with the header as its context: sets the header's offsets. */
void lines_centre(void *header, int32_t *means);

#endif
