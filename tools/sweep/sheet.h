/* A contact sheet: each picture at each point with its first seed, shrunk and labelled. */
#ifndef TOOLS_SWEEP_SHEET_H
#define TOOLS_SWEEP_SHEET_H

#include "tools/sweep/trial.h"

enum { SWEEP_MAX_TILES = 256 };

typedef struct sweep_sheet {
    size_t picture_count, point_count;
    jscc_picture *canvas; /* made with the first tile, whose shape all tiles take */
    uint32_t columns, tile_width, tile_height;
} sweep_sheet;

bool sweep_sheet_add(sweep_sheet *sheet, uint64_t picture_index, const sweep_trial *trial,
                     const jscc_picture *decoded, jscc_error *error);

#endif
