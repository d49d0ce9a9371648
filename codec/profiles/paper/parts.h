/* The parts that profile.c makes the paper's profile of. */
#ifndef CODEC_PROFILES_PAPER_PARTS_H
#define CODEC_PROFILES_PAPER_PARTS_H

#include "codec/model/profile.h"

extern const header_grammar stripe_grammar;
extern const model_functions stripe_functions;
extern const code_designer stripe_designer;
/* Made by tests/train/design_codes.c. */
extern const code_design stripe_designs[][DESIGN_COLUMNS];

/* The coarse picture is the signs, which come last, and this many layers of magnitudes. */
uint32_t stripe_coarse_layers(const codec_header *header);
jscc_status stripe_validate(const codec_header *header, jscc_error *error);
jscc_status stripe_analyse(const draft_input *input, bool rebuilds, picture_draft *draft);

#endif
