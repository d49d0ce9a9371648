/* The Netpbm family: PBM, PGM and PPM, plain or raw, and PAM. */
#ifndef IMAGEIO_PNM_PNM_H
#define IMAGEIO_PNM_PNM_H

#include "imageio/format.h"

#include <stdio.h>

enum { PNM_TYPE_SIZE = 16, PNM_MAX_WORD = 256 };

typedef struct pnm_header {
    int magic; /* the digit after the P */
    uint32_t width, height, components, maxval;
    char tuple_type[PNM_MAX_WORD];
} pnm_header;

static inline void pnm_usual_tuple_type(const jscc_picture *picture, char type[PNM_TYPE_SIZE])
{
    static const char *const colours[] = {"GRAYSCALE", "RGB", "CMYK", "BANDS"};
    (void)snprintf(type, PNM_TYPE_SIZE, "%s%s", colours[picture->colour],
                   picture->has_alpha ? "_ALPHA" : "");
}

/* That of the first picture. False where there is no sound one. */
bool pnm_read_header(const uint8_t *bytes, size_t size, pnm_header *header);
bool pnm_write(imageio_writing *writing, jscc_error *error);

#endif
