/* Runs the filter down one part of a picture. Each layer keeps only the few rows that later ones
 * still need, and the result does not depend on how the picture is divided. */
#ifndef CODEC_RESTORE_TILE_H
#define CODEC_RESTORE_TILE_H

#include "codec/kernels/kernels.h"
#include "codec/restore/inputs.h"

/* In sites of the finer scale; all four are even. */
typedef struct restore_tile {
    uint32_t left, right, top, bottom;
} restore_tile;

/* Fills in the tile's part of `changes`, which has a plane for each component, of 2 x 2 values for
 * each site. False when memory runs out. */
bool restore_tile_run(const kernel_table *kernels, const restore_inputs *inputs, restore_tile tile,
                      int16_t *changes);

#endif
