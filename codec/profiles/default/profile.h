/* The default profile: a dead-zone quantiser, priors from small trained networks, and folded codes.
 */
#ifndef CODEC_PROFILES_DEFAULT_PROFILE_H
#define CODEC_PROFILES_DEFAULT_PROFILE_H

#include "codec/model/profile.h"

extern const codec_profile_info default_profile;

#endif
