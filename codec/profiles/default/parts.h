/* The parts that profile.c makes the default profile of. */
#ifndef CODEC_PROFILES_DEFAULT_PARTS_H
#define CODEC_PROFILES_DEFAULT_PARTS_H

#include "codec/model/profile.h"

extern const model_functions trained_functions;
extern const code_designer trained_designer;

jscc_status trained_validate(const codec_header *header, jscc_error *error);
jscc_status trained_analyse(const draft_input *input, bool rebuilds, picture_draft *draft);

#endif
