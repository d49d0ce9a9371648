/* Captions in a small built-in font, so that a contact sheet needs no library and no font file. */
#ifndef TOOLS_SWEEP_FONT_H
#define TOOLS_SWEEP_FONT_H

#include <jscc.h>

enum { SWEEP_LETTER_WIDTH = 12, SWEEP_LINE_HEIGHT = 18 };

/* Black capitals on an 8-bit RGB `canvas`, as many as fit in `width`. */
void sweep_draw_text(jscc_picture *canvas, uint32_t left, uint32_t top, uint32_t width,
                     const char *text);

#endif
