#include "codec/profiles/profiles.h"

#include "codec/profiles/default/profile.h"
#include "codec/profiles/paper/profile.h"

const codec_profile_info *codec_profile_info_of(codec_profile profile)
{
    static const codec_profile_info *const profiles[CODEC_PROFILES] = {
        [PROFILE_DEFAULT] = &default_profile, [PROFILE_FRESIA_CAIRE] = &paper_profile};
    return (uint32_t)profile < CODEC_PROFILES ? profiles[profile] : NULL;
}

code_graph codeword_graph(const codec_header *header, const codec_codeword *codeword)
{
    return code_graph_in(header, codec_profile_info_of(header->profile)->codes, codeword);
}

code_graph profile_graph(codec_profile profile, const codec_codeword *codeword)
{
    return code_graph_of(codec_profile_info_of(profile)->codes, codeword);
}
