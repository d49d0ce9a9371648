#include "codec/encode/design.h"
#include "codec/base/maths.h"
#include "codec/code/graph.h"
#include "codec/header/internal.h"
#include <math.h>

channel_figures design_figures(codec_channel channel)
{
    return (channel_figures){codec_channel_capacity(channel), codec_channel_dispersion(channel)};
}

codec_codeword design_codeword(codec_profile profile, source_measure source,
                               channel_figures channel, double overhead)
{
    const double density = source.entropy / source.length;
    codec_codeword codeword = {.source_length = source.length};
    double factor = 1.2;
    if (profile == PROFILE_FRESIA_CAIRE) {
        codeword.code.systematic = density > 0.75;
        factor = 1.3;
    } else {
        codeword.code = (codec_code){.stretch = density > 0.3 ? 1 : 5,
                                     .triples = 4,
                                     .heavies = 3,
                                     .heavy_class = 2,
                                     .doping = density > 0.3 ? 4 : 0,
                                     .systematic = density > 0.9};
    }
    codeword.code.outer = source.entropy > 2000 ? 3 : 2;
    const double bits = source.entropy + CODE_CRC_BITS + code_outer_bits(&codeword.code);
    const double needed =
        overhead > 0
            ? overhead * source.entropy
            : factor * bits + 5 * sqrt(bits * (0.2 + channel.dispersion / channel.capacity));
    codeword.channel_bits = (uint32_t)maths_clamp((int64_t)ceil(needed / channel.capacity / LANES),
                                                  1, CODEC_MAX_CHANNEL_BITS / LANES) *
                            LANES;
    return codeword;
}

uint32_t design_header_expansion(codec_profile profile, uint32_t header_size, channel_figures worst)
{
    const double bits = 8.0 * header_size + 64;
    const double expansion =
        8 * (1.25 + 6 * sqrt(worst.dispersion / worst.capacity / bits)) / worst.capacity;
    return (uint32_t)maths_clamp((int64_t)ceil(expansion),
                                 profile == PROFILE_FRESIA_CAIRE ? 24 : 14, MAX_HEADER_EXPANSION);
}
