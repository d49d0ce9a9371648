#include "codec/planning/design.h"

#include "codec/code/graph.h"

#include <math.h>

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

uint32_t design_length(double information, double capacity)
{
    return margin_whole_groups((uint64_t)ceil(fmax(information, 0) / capacity));
}

codec_codeword design_codeword(const code_designer *designer, bool is_sign, source_measure source,
                               link_figures link, uint32_t deviations, double overhead)
{
    const code_design *design =
        &designer->designs[designer->classify(is_sign, source)][margin_column(link)];
    codec_codeword codeword = {.source_length = source.length, .code = design_code(*design)};
    codeword.code.outer = design_outer((uint32_t)source.entropy);
    if (overhead > 0) {
        codeword.channel_bits =
            design_length(overhead * source.entropy, (double)link.capacity / CHANNEL_UNIT);
        return codeword;
    }
    const double tabled = design_load(designer, source) * design->overhead / MILLE;
    const uint32_t adjusted = (uint32_t)ceil(
        designer->adjust != NULL ? designer->adjust(source, tabled, &codeword.code) : tabled);
    const uint32_t load = margin_beyond_table(adjusted, link, designer->overhead_per_octave);
    /* Far below the table, a code that does not fold needs longer branches in place of more. */
    if (codeword.code.stretch == 0 && load > adjusted) {
        codeword.code.stretch = 1;
    }
    const double dispersion =
        MARGIN_OWN_DISPERSION + designer->source_dispersion * design_sureness(source);
    codeword.channel_bits =
        margin_channel_bits(load, (uint32_t)fmax(dispersion, 0), deviations, link);
    /* On a clean channel nothing is longer than the source itself with its CRC. */
    const uint32_t bare_bits = margin_whole_groups(source.length) + CODE_CRC_BITS;
    if (link.capacity == CHANNEL_UNIT &&
        (codeword.channel_bits >= bare_bits || codeword.code.systematic)) {
        return (codec_codeword){source.length, bare_bits, .code = {.systematic = 1}};
    }
    return codeword;
}
