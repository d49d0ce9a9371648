/* Which directories of a TIFF file are pages. Thumbnails, overviews and masks are none, a thumbnail
 * may have the real picture below it, and one directory may hold a stack of slices. */
#ifndef IMAGEIO_TIFF_PAGES_H
#define IMAGEIO_TIFF_PAGES_H

#include "imageio/tiff/stream.h"

typedef struct tiff_page {
    uint64_t directory; /* its offset; 0 where there is no such page */
    uint64_t parent;    /* the thumbnail above it, which has the file's metadata, or 0 */
    uint64_t mask;      /* or 0 */
    uint32_t slice;
    uint32_t page_count;
    bool has_previews;
} tiff_page;

/* `number` is from 1. It leaves `tiff` at any directory. */
tiff_page tiff_find_page(TIFF *tiff, tiff_stream *stream, uint32_t number);

#endif
