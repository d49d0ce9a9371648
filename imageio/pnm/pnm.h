/* The Netpbm family: PBM, PGM and PPM, plain or raw, and PAM. */
#ifndef IMAGEIO_PNM_PNM_H
#define IMAGEIO_PNM_PNM_H

#include "imageio/format.h"

#include <stdio.h>

enum { PNM_TYPE_SIZE = 16 };

static inline void pnm_usual_tuple_type(const jscc_picture *picture, char type[PNM_TYPE_SIZE])
{
    static const char *const colours[] = {"GRAYSCALE", "RGB", "CMYK", "BANDS"};
    (void)snprintf(type, PNM_TYPE_SIZE, "%s%s", colours[picture->colour],
                   picture->has_alpha ? "_ALPHA" : "");
}

bool pnm_has_signature(const uint8_t *bytes, size_t size);
bool pnm_read(cli_reading *reading, jscc_error *error);

bool pnm_is_type(const char *type);
/* Straight to the file, so `writing->file` stays empty. */
bool pnm_write(const char *path, cli_writing *writing, jscc_error *error);

#endif
