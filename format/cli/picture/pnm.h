/* The Netpbm family: PBM, PGM and PPM, plain or raw, and PAM. */
#ifndef CLI_PICTURE_PNM_H
#define CLI_PICTURE_PNM_H

#include "format/cli/base/output.h"
#include "format/cli/picture/module.h"

/* Samples always span their depth, so any other maxval is stretched, and recorded in this item. */
#define PNM_MAXVAL_ITEM "pnm-maxval"

bool pnm_has_signature(const uint8_t *bytes, size_t size);
bool pnm_read(cli_reading *reading, jscc_error *error);

bool pnm_is_type(const char *type);
bool pnm_write(const char *path, const char *type, const jscc_picture *picture, jscc_error *error);

#endif
