/* The top planes are too small to be worth codewords of their own: they go into the header. */
#ifndef CODEC_PROFILES_DEFAULT_THUMBNAIL_H
#define CODEC_PROFILES_DEFAULT_THUMBNAIL_H

#include "codec/base/arithmetic.h"
#include "codec/profiles/default/walk.h"

/* Writes or reads the bits of the walk's round, which is one pass. */
void thumbnail_code_round(arithmetic_coder *coder, trained_walk *walk);

#endif
