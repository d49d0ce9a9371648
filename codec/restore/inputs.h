/* What the restoring filter sees of a picture. It works on sites of 2 x 2 pixels, and at a second
 * scale on sites of 2 x 2 of those. A site of either has one coefficient in each subband of a
 * level.
 */
#ifndef CODEC_RESTORE_INPUTS_H
#define CODEC_RESTORE_INPUTS_H

#include "codec/header/header.h"
#include "codec/model/doubt.h"

enum {
    RESTORE_SCALES = 2,
    RESTORE_COMPONENTS = 3,
    /* Each component's four pixels, less the local mean. */
    RESTORE_DETAILS = 4 * RESTORE_COMPONENTS,
    /* The doubt of the first component's three coefficients, the mean doubt of each other
     * component's, and whether the picture is complete. */
    RESTORE_DOUBTS = 6,
    /* This stands for the doubt's unit. */
    RESTORE_ONE = 256
};

/* One component, or the three that the colour transform mixes. */
typedef struct restore_inputs {
    uint32_t first_component, components;
    bool is_complete;
    float unit;
    /* Of the picture, and then in sites of each scale. Those of the first scale are even. */
    uint32_t widths[1 + RESTORE_SCALES], heights[1 + RESTORE_SCALES];
    /* The pixels, and then the means of the sites of each scale. */
    float *planes[1 + RESTORE_SCALES][RESTORE_COMPONENTS];
    float *own_means; /* where no spare plane could hold them */
    int8_t *doubts[RESTORE_SCALES];
} restore_inputs;

/* Notes the doubts, before the wavelet is undone. False when memory runs out. Release the inputs
 * either way. */
bool restore_inputs_open(restore_inputs *inputs, const codec_header *header,
                         const coefficient_doubt *doubt, const float *coefficients,
                         uint32_t first_component);
/* `planes` are those of all components, as wavelet_rebuild() leaves them. `spare` is NULL, or one
 * more plane that may be overwritten. */
bool restore_inputs_see(restore_inputs *inputs, float *planes, float *spare);
void restore_inputs_release(restore_inputs *inputs);

/* Consecutive sites of one row. */
typedef struct site_run {
    uint32_t scale, x, y, count;
} site_run;

/* Channels are stored in pairs, each pair in a row of its own, `stride` values after the last. */
void restore_inputs_details(const restore_inputs *inputs, site_run run, int16_t *to, size_t stride);
void restore_inputs_doubts(const restore_inputs *inputs, site_run run, int16_t *to, size_t stride);

#endif
