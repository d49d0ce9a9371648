/* Binary 8-bit PGM and PPM files, for the programs that make the codec's tables. */
#ifndef TESTS_SUPPORT_PNM_H
#define TESTS_SUPPORT_PNM_H

#include "codec/codec.h"

/* Exits with a message where the file is anything else. free() the samples. */
codec_picture pnm_read(const char *path);

#endif
