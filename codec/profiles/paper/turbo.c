/* The paper's linear coding: which punctured turbo code a plane gets. */
#include "codec/profiles/paper/profile.h"

#include "codec/base/maths.h"
#include "codec/model/margin.h"

#include <math.h>

enum { FIRST_SIGN_CLASS = 9, CLASSES = 15, RATE_ONE_THIRD = 24 };

/* Decoding has to start before the chain knows any neighbour, so a plane whose bits follow mostly
 * from each other needs this share of its entropy without them. */
#define MEMORYLESS_SHARE 0.7
/* What a regular code gains from being far longer than the table's specimens. */
#define LONG_CODE_GAIN 0.025

static uint32_t classify(bool is_sign, source_measure source)
{
    static const double densities[] = {0.08, 0.16, 0.3, 0.5, 0.66, 0.76, 0.84, 0.92};
    static const double sign_densities[] = {0.25, 0.45, 0.6, 0.72, 0.84};
    const double density = source.entropy / source.length;
    return is_sign ? FIRST_SIGN_CLASS + maths_rank(density, sign_densities, 5)
                   : maths_rank(density, densities, 8);
}

static double starting_load(source_measure source)
{
    return MEMORYLESS_SHARE * source.expected;
}

/* The code does not fold, so every position costs something: a long punctured stretch of trellis,
 * or a systematic bit. At the sparse end of a class that outgrows the table's figure. The terms are
 * lines fitted above the thresholds of such planes. */
static double least_load(const codec_code *code, source_measure source)
{
    const double short_code_bits = 250;
    return short_code_bits + (code->systematic ? 0.68 * source.entropy + 0.44 * source.length
                                               : 1.15 * source.entropy + 0.018 * source.length);
}

static double adjust(source_measure source, double load, codec_code *code)
{
    /* A short dense plane may not start to decode from parity alone, and its own bits are cheap. */
    if (source.entropy < DESIGN_SHORT_ENTROPY && 2 * source.entropy > source.length) {
        code->systematic = 1;
    }
    const double longer = fmax(1 - sqrt(DESIGN_ENTROPY / (source.entropy + 1)), 0);
    return fmax(load * (1 - LONG_CODE_GAIN * longer), least_load(code, source));
}

uint32_t stripe_coarse_layers(const codec_header *header)
{
    uint32_t count = 0;
    while (count + 1 < header->layer_count &&
           header_share_before(header, count) * MILLE < MARGIN_WORST_SHARE) {
        count++;
    }
    return count;
}

static double share_through(const codec_header *header, uint32_t layer)
{
    const bool is_coarse =
        header->layers[layer].kind == LAYER_SIGN || layer < stripe_coarse_layers(header);
    return is_coarse ? 0 : header_share_before(header, layer + 1);
}

const code_designer stripe_designer = {.designs = stripe_designs,
                                       .classes = CLASSES,
                                       .classify = classify,
                                       .starting_load = starting_load,
                                       .adjust = adjust,
                                       .share_through = share_through,
                                       .overhead_per_octave = 1000,
                                       .least_header_expansion = RATE_ONE_THIRD};
