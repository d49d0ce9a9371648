/* Fresia and Caire's codec. Each block of the paper's diagram has a file:
 *
 *   linear transform          codec/transform, with two levels
 *   quantiser                 quantiser.c
 *   Markov model              contexts.c, and segments.c for its parameters
 *   probability estimation    estimator.c
 *   side information          syntax.c
 *   linear coding             turbo.c chooses each punctured turbo code, which codec/code runs
 *   multistage decoder        model.c takes each plane in, and chain.c gives codec/decode the next
 *                             one's Markov chain; doubt.c has its contexts below a failed plane
 *   soft reconstruction       reconstruction.c
 *
 * encoder.c takes a picture through the first five, and state.c is what both sides know. planning/
 * protects the signs, which come last, and lets planes go short to fit a budget. */
#ifndef CODEC_PROFILES_PAPER_PROFILE_H
#define CODEC_PROFILES_PAPER_PROFILE_H

#include "codec/model/profile.h"

extern const codec_profile_info paper_profile;

/* The parts that it is made of. */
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
