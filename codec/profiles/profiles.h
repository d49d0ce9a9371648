/* The table of profiles. */
#ifndef CODEC_PROFILES_PROFILES_H
#define CODEC_PROFILES_PROFILES_H

#include "codec/model/profile.h"

/* NULL for a number that no profile has. */
const codec_profile_info *codec_profile_info_of(codec_profile profile);
/* The graph of one of a profile's codewords. */
code_graph codeword_graph(const codec_header *header, const codec_codeword *codeword);
/* Of a codeword on its own, which is never scattered. */
code_graph profile_graph(codec_profile profile, const codec_codeword *codeword);

#endif
