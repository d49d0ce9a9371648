/* A picture as a PNG file that is small enough for a page. */
#ifndef TOOLS_DISPLAY_PREVIEW_H
#define TOOLS_DISPLAY_PREVIEW_H

#include "tools/base/input.h"

typedef struct gallery_preview {
    uint32_t width, height;
    cli_bytes png; /* the caller frees it, also after a failure */
} gallery_preview;

bool gallery_make_preview(const jscc_picture *picture, gallery_preview *preview, jscc_error *error);

#endif
