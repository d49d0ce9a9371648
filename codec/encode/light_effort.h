/* The light encoder on a whole picture, with its workspace from the heap. */
#ifndef CODEC_ENCODE_LIGHT_EFFORT_H
#define CODEC_ENCODE_LIGHT_EFFORT_H

#include "codec/codec.h"
#include "codec/light/light.h"

/* Runs it up to a packed header. The encoder then lives in `*workspace`, which the caller frees. */
jscc_status light_effort_plan(const codec_picture *picture, const codec_plan *plan,
                              const codec_runtime *runtime, light_encoder *encoder,
                              void **workspace, jscc_error *error);
/* As codec_encode(). */
jscc_status light_effort_encode(const codec_picture *picture, const codec_plan *plan,
                                const codec_runtime *runtime, codec_encoded *encoded,
                                jscc_error *error);

#endif
