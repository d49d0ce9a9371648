#include "codec/encode/design.h"

#include "codec/base/maths.h"
#include "codec/code/block.h"

#include <math.h>

/* The margin is this many standard deviations of what a codeword's channel bits carry. The graph
 * adds a spread of its own, even on a clean channel. */
#define MARGIN_DEVIATIONS 3.1
#define OWN_DISPERSION 0.6
#define MARGIN_BITS 40
/* The header's code is less efficient, and it is to outlive the layers on the worst channel. */
#define HEADER_OVERHEAD 1.2
#define HEADER_LOW_RATE_OVERHEAD 0.6
#define HEADER_DEVIATIONS 5.0
/* Where packets are few, the share that arrives varies. The header is then to fail this seldom,
 * for a receiver that solves it from its bits with so little to spare. */
#define HEADER_RISK 0.004
#define SOLVED_OVERHEAD 1.03
#define SOLVED_SPARE_BITS 16
enum { MOST_SHORT_PACKETS = 150 };

channel_figures design_figures(codec_channel channel)
{
    return (channel_figures){codec_channel_capacity(channel), codec_channel_dispersion(channel),
                             channel.kind == CHANNEL_ERASURE || channel.kind == CHANNEL_CLEAN};
}

double design_load(const code_designer *designer, source_measure source)
{
    const codec_code code = {.outer = design_outer((uint32_t)source.entropy)};
    const double start = designer->starting_load(source);
    return fmax(source.entropy, start) + CODE_CRC_BITS + code_outer_bits(&code);
}

double design_sureness(source_measure source)
{
    return 1 - source.variance / (source.expected + 1e-9);
}

uint32_t design_whole_groups(double channel_bits)
{
    return (uint32_t)fmin(fmax(ceil(channel_bits / LANES), 1),
                          (double)CODEC_MAX_CHANNEL_BITS / LANES) *
           LANES;
}

codec_codeword design_codeword(const code_designer *designer, bool is_sign, source_measure source,
                               channel_figures channel, double overhead)
{
    const uint32_t column = design_column((uint32_t)(channel.capacity * 100), channel.only_erases);
    const code_design *design = &designer->designs[designer->classify(is_sign, source)][column];
    codec_codeword codeword = {.source_length = source.length, .code = design_code(*design)};
    codeword.code.outer = design_outer((uint32_t)source.entropy);
    if (overhead > 0) {
        codeword.channel_bits = design_whole_groups(overhead * source.entropy / channel.capacity);
        return codeword;
    }
    const double octaves_below =
        fmax(maths_log2(design_column_bound(column, false) / 100.0 / channel.capacity), 0);
    const double tabled = design_load(designer, source) * design->overhead / 1000;
    const double load = designer->adjust(source, tabled, &codeword.code) *
                        (1 + designer->overhead_per_octave * octaves_below);
    /* Far below the table, a code that does not fold needs longer branches in place of more. */
    if (codeword.code.stretch == 0 && octaves_below > 0) {
        codeword.code.stretch = 1;
    }
    const double sureness = design_sureness(source);
    const double spread = sqrt(load * (OWN_DISPERSION + designer->source_dispersion * sureness +
                                       channel.dispersion / channel.capacity));
    codeword.channel_bits =
        design_whole_groups((load + MARGIN_DEVIATIONS * spread + MARGIN_BITS) / channel.capacity);
    /* On a clean channel nothing is longer than the source itself with its CRC. */
    const uint32_t bare_bits = design_whole_groups(source.length) + CODE_CRC_BITS;
    if (channel.capacity == 1 && (codeword.channel_bits >= bare_bits || codeword.code.systematic)) {
        return (codec_codeword){source.length, bare_bits, {.systematic = 1}};
    }
    return codeword;
}

uint32_t design_header_expansion(const code_designer *designer, uint32_t header_size,
                                 channel_figures worst)
{
    const double spread =
        sqrt((OWN_DISPERSION + worst.dispersion / worst.capacity) / (8.0 * header_size + 64));
    const double poorness = 1 - worst.capacity;
    const double expansion =
        8 *
        (HEADER_OVERHEAD + HEADER_LOW_RATE_OVERHEAD * poorness * poorness * poorness * poorness +
         HEADER_DEVIATIONS * spread) /
        worst.capacity;
    return (uint32_t)maths_clamp((int64_t)ceil(expansion), designer->least_header_expansion,
                                 MAX_HEADER_EXPANSION);
}

uint32_t design_short_expansion(uint32_t header_size, uint32_t packets, channel_figures worst)
{
    if (!worst.only_erases || worst.capacity >= 1 || packets > MOST_SHORT_PACKETS) {
        return 0;
    }
    /* The fewest packets that arrive, by the binomial distribution. */
    const double odds = worst.capacity / (1 - worst.capacity);
    double chance = maths_exp2(packets * maths_log2(1 - worst.capacity));
    uint32_t fewest = 0;
    double below = chance;
    while (fewest < packets && below <= HEADER_RISK) {
        fewest++;
        chance *= odds * (packets - fewest + 1) / fewest;
        below += chance;
    }
    const double needed = SOLVED_OVERHEAD * 8 * header_size + SOLVED_SPARE_BITS;
    return (uint32_t)fmin(
        ceil(8 * needed / codec_block_bits(header_size, 8) * packets / maths_max(fewest, 1)),
        MAX_HEADER_EXPANSION);
}
