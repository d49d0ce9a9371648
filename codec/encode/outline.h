/* The part of a header that follows from the picture and the plan, before any step is chosen. */
#ifndef CODEC_ENCODE_OUTLINE_H
#define CODEC_ENCODE_OUTLINE_H

#include "codec/codec.h"
#include "codec/runtime/context.h"

/* Checks the plan too. The outline borrows the plan's attachment, and is not to be released. */
jscc_status outline_header(const codec_context *codec, const codec_picture *picture,
                           const codec_plan *plan, codec_header *outline, double *contrast);

#endif
