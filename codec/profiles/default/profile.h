/* The default profile: a dead-zone quantiser, priors from small trained networks, and folded codes.
 */
#ifndef CODEC_PROFILES_DEFAULT_PROFILE_H
#define CODEC_PROFILES_DEFAULT_PROFILE_H

#include "codec/model/profile.h"

extern const codec_profile_info default_profile;

/* The parts that it is made of. */
extern const model_functions trained_functions;
extern const code_designer trained_designer, joint_designer;

jscc_status trained_validate(const codec_header *header, jscc_error *error);
jscc_status trained_analyse(const draft_input *input, bool rebuilds, picture_draft *draft);

#endif
