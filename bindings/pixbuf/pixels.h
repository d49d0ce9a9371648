/* A decoded picture as a pixbuf, which is always RGB of 8 bits, with or without alpha. */
#ifndef BINDINGS_PIXBUF_PIXELS_H
#define BINDINGS_PIXBUF_PIXELS_H

#include <gdk-pixbuf/gdk-pixbuf.h>
#include <jscc.h>

/* The pixbuf has the picture's size, and alpha if the picture has. */
void pixbuf_fill(GdkPixbuf *pixbuf, const jscc_picture *picture);
/* Adds the metadata that gdk-pixbuf has options for. */
void pixbuf_describe(GdkPixbuf *pixbuf, const jscc_picture *picture);

#endif
