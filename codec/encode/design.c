#include "codec/encode/design.h"

#include "codec/base/maths.h"
#include "codec/code/graph.h"
#include "codec/header/internal.h"

#include <math.h>

enum {
    FIRST_SIGN_CLASS = 2,
    FIRST_SPARSE_CLASS = 4,
    FIRST_DENSE_CLASS = 9,
    FIRST_PAPER_CLASS = 14,
    FIRST_PAPER_SIGN_CLASS = 23,
    SHORT_BELOW = 1500,
    PAPER_HEADER_EXPANSION = 24,
    LEAST_HEADER_EXPANSION = 16
};

/* The margin is this many standard deviations of what a codeword's channel bits carry. The graph
 * adds a spread of its own, even on a clean channel, and so does a source that is nearly sure. */
#define MARGIN_DEVIATIONS 3.1
#define OWN_DISPERSION 0.6
#define SOURCE_DISPERSION 5.0
#define MARGIN_BITS 40
/* The table's figures rest on few specimens. They miss the rare sources that an irregular code
 * suits badly, and what a regular one gains from length. */
#define TAIL_OVERHEAD 1.01
#define LONG_TURBO_GAIN 0.025
/* Decoding has to start before the chain knows any neighbour, so a plane whose bits follow mostly
 * from each other needs this share of its entropy without them. */
#define MEMORYLESS_SHARE 0.7
/* Likewise, bits that are more likely than their priors expect help only by degrees. */
#define EXPECTED_SHARE 0.7
/* Below the last column's capacities, its code is used with more and more overhead. */
#define OVERHEAD_PER_OCTAVE 0.4
#define TURBO_OVERHEAD_PER_OCTAVE 1.0
/* The header's code is less efficient, and it is to outlive the layers on the worst channel. */
#define HEADER_OVERHEAD 1.2
#define HEADER_LOW_RATE_OVERHEAD 0.6
#define HEADER_DEVIATIONS 5.0

const double design_capacities[DESIGN_COLUMNS][2] = {
    {0.82, 0.96}, {0.66, 0.82}, {0.52, 0.66}, {0.38, 0.52}, {0.24, 0.38},
    {0.12, 0.24}, {0.97, 1},    {0.76, 0.97}, {0.5, 0.76},  {0.2, 0.5}};

channel_figures design_figures(codec_channel channel)
{
    return (channel_figures){codec_channel_capacity(channel), codec_channel_dispersion(channel),
                             channel.kind == CHANNEL_ERASURE || channel.kind == CHANNEL_CLEAN};
}

/* How many of the rising `bounds` the value has reached. */
static uint32_t rank_among(double value, const double *bounds, size_t count)
{
    uint32_t rank = 0;
    while (rank < count && value >= bounds[rank]) {
        rank++;
    }
    return rank;
}

/* With folding, known zeros cost nothing, so a sparse layer's density hardly matters. What does is
 * whether its entropy lies in few open bits or in many nearly sure ones. */
uint32_t design_class(codec_profile profile, bool is_sign, source_measure source)
{
    static const double paper_densities[] = {0.08, 0.16, 0.3, 0.5, 0.66, 0.76, 0.84, 0.92};
    static const double paper_sign_densities[] = {0.25, 0.45, 0.6, 0.72, 0.84};
    static const double densities[] = {0.42, 0.58, 0.72, 0.84, 0.93};
    static const double doubts[] = {0.66, 0.75, 0.81, 0.87};
    const double density = source.entropy / source.length;
    const double doubt = source.doubt / (source.expected + 1e-9);
    if (profile == PROFILE_FRESIA_CAIRE) {
        return is_sign ? FIRST_PAPER_SIGN_CLASS + rank_among(density, paper_sign_densities, 5)
                       : FIRST_PAPER_CLASS + rank_among(density, paper_densities, 8);
    }
    if (density >= densities[0]) {
        return FIRST_DENSE_CLASS + rank_among(density, densities, 5) - 1;
    }
    if (source.entropy < SHORT_BELOW) {
        return is_sign;
    }
    return is_sign ? FIRST_SIGN_CLASS + (doubt >= 0.94)
                   : FIRST_SPARSE_CLASS + rank_among(doubt, doubts, 4);
}

static uint32_t column_of(channel_figures channel)
{
    uint32_t column = channel.only_erases ? NOISY_COLUMNS : 0;
    const uint32_t last = (channel.only_erases ? DESIGN_COLUMNS : NOISY_COLUMNS) - 1;
    while (column < last && channel.capacity < design_capacities[column][0]) {
        column++;
    }
    return column;
}

uint8_t design_outer(source_measure source)
{
    static const double entropies[] = {0, 600, 4000};
    return (uint8_t)rank_among(source.entropy, entropies, 3);
}

double design_load(codec_profile profile, source_measure source)
{
    const codec_code code = {.outer = design_outer(source)};
    const double start = profile == PROFILE_FRESIA_CAIRE
                             ? MEMORYLESS_SHARE * source.expected
                             : source.entropy + EXPECTED_SHARE * (source.expected - source.entropy);
    return fmax(source.entropy, start) + CODE_CRC_BITS + code_outer_bits(&code);
}

static double table_correction(codec_profile profile, source_measure source)
{
    return profile == PROFILE_DEFAULT
               ? TAIL_OVERHEAD
               : 1 - LONG_TURBO_GAIN * fmax(1 - sqrt(DESIGN_ENTROPY / (source.entropy + 1)), 0);
}

/* The paper's code does not fold, so every position costs something: a long punctured stretch of
 * trellis, or a systematic bit. At the sparse end of a class that outgrows the table's figure. */
static double least_turbo_load(const codec_code *code, source_measure source)
{
    const double short_code_bits = 250;
    return short_code_bits + (code->systematic ? 0.68 * source.entropy + 0.44 * source.length
                                               : 1.15 * source.entropy + 0.018 * source.length);
}

static uint32_t whole_groups(double channel_bits)
{
    return (uint32_t)fmin(fmax(ceil(channel_bits / LANES), 1),
                          (double)CODEC_MAX_CHANNEL_BITS / LANES) *
           LANES;
}

codec_codeword design_codeword(codec_profile profile, bool is_sign, source_measure source,
                               channel_figures channel, double overhead)
{
    const uint32_t column = column_of(channel);
    const code_design *design = &code_designs[design_class(profile, is_sign, source)][column];
    codec_codeword codeword = {.source_length = source.length, .code = design->code};
    codeword.code.outer = design_outer(source);
    if (overhead > 0) {
        codeword.channel_bits = whole_groups(overhead * source.entropy / channel.capacity);
        return codeword;
    }
    const double octaves_below =
        fmax(maths_log2(design_capacities[column][0] / channel.capacity), 0);
    /* A short dense plane may not start to decode from parity alone, and its own bits cost little.
     */
    if (profile == PROFILE_FRESIA_CAIRE && source.entropy < SHORT_BELOW &&
        2 * source.entropy > source.length) {
        codeword.code.systematic = 1;
    }
    const double tabled =
        design_load(profile, source) * design->overhead / 1000 * table_correction(profile, source);
    const double least =
        profile == PROFILE_FRESIA_CAIRE ? least_turbo_load(&codeword.code, source) : 0;
    const double load =
        fmax(tabled, least) *
        (1 + (profile == PROFILE_DEFAULT ? OVERHEAD_PER_OCTAVE : TURBO_OVERHEAD_PER_OCTAVE) *
                 octaves_below);
    /* Far below the table, the paper's code needs longer branches in place of more. */
    if (codeword.code.stretch == 0 && octaves_below > 0) {
        codeword.code.stretch = 1;
    }
    const double sureness =
        profile == PROFILE_DEFAULT ? 1 - source.doubt / (source.expected + 1e-9) : 0;
    const double spread = sqrt(load * (OWN_DISPERSION + SOURCE_DISPERSION * sureness +
                                       channel.dispersion / channel.capacity));
    codeword.channel_bits =
        whole_groups((load + MARGIN_DEVIATIONS * spread + MARGIN_BITS) / channel.capacity);
    /* On a clean channel nothing is longer than the source itself with its CRC. */
    const uint32_t bare_bits = whole_groups(source.length) + CODE_CRC_BITS;
    if (channel.capacity == 1 && (codeword.channel_bits >= bare_bits || codeword.code.systematic)) {
        return (codec_codeword){source.length, bare_bits, {.systematic = 1}};
    }
    return codeword;
}

uint32_t design_header_expansion(codec_profile profile, uint32_t header_size, channel_figures worst)
{
    const double spread =
        sqrt((OWN_DISPERSION + worst.dispersion / worst.capacity) / (8.0 * header_size + 64));
    const double poorness = 1 - worst.capacity;
    const double expansion =
        8 *
        (HEADER_OVERHEAD + HEADER_LOW_RATE_OVERHEAD * poorness * poorness * poorness * poorness +
         HEADER_DEVIATIONS * spread) /
        worst.capacity;
    return (uint32_t)maths_clamp((int64_t)ceil(expansion),
                                 profile == PROFILE_FRESIA_CAIRE ? PAPER_HEADER_EXPANSION
                                                                 : LEAST_HEADER_EXPANSION,
                                 MAX_HEADER_EXPANSION);
}
