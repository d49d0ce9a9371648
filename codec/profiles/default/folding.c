/* The choice among folded codes. */
#include "codec/profiles/default/profile.h"

#include "codec/base/maths.h"
#include "codec/profiles/default/designs.h"

#include <math.h>

/* Signs with this much variance for their entropy are as good as uniform. */
#define UNIFORM_SIGNS 0.94
/* Bits that are more likely than their priors expect help decoding only by degrees. */
#define EXPECTED_SHARE 0.7
/* What a joint layer needs more for priors that expect too much or too little. */
#define MISJUDGED_SHARE 0.35
/* The last joint class has systematic codes, which fall short of the table below this density. */
#define SYSTEMATIC_DENSITY 0.96

static double openness_of(source_measure source)
{
    return source.variance / (source.expected + 1e-9);
}

/* With folding, known zeros cost nothing, so a sparse layer's density hardly matters. What does is
 * whether its entropy lies in few open bits or in many nearly sure ones. */
static uint32_t classify(bool is_sign, source_measure source)
{
    static const double opennesses[] = {0.66, 0.75, 0.81, 0.87};
    const uint32_t dense_rank = trained_dense_rank((uint32_t)source.entropy, source.length);
    const double openness = openness_of(source);
    if (dense_rank > 0) {
        return FIRST_DENSE_CLASS + dense_rank - 1;
    }
    if (source.entropy < DESIGN_SHORT_ENTROPY) {
        return is_sign;
    }
    return is_sign ? FIRST_SIGN_CLASS + (openness >= UNIFORM_SIGNS)
                   : FIRST_SPARSE_CLASS + maths_rank(openness, opennesses, 4);
}

static double starting_load(source_measure source)
{
    return source.entropy + EXPECTED_SHARE * (source.expected - source.entropy);
}

static double adjust(source_measure source, double load, codec_code *code)
{
    (void)source;
    (void)code;
    return load * TRAINED_TAIL_OVERHEAD / 1000;
}

/* Magnitudes are of little use without the signs that follow them, so both get one level. */
static double share_through(const codec_header *header, uint32_t layer)
{
    return header_share_before(header, layer + 1 + (header->layers[layer].kind == LAYER_MAGNITUDE));
}

const code_designer trained_designer = {.designs = trained_designs,
                                        .classes = TRAINED_CLASSES,
                                        .classify = classify,
                                        .starting_load = starting_load,
                                        .adjust = adjust,
                                        .share_through = share_through,
                                        .overhead_per_octave = TRAINED_OVERHEAD_PER_OCTAVE,
                                        .source_dispersion = 5000,
                                        .least_header_expansion = TRAINED_LEAST_EXPANSION,
                                        .is_tried_in_noise = true};

static uint32_t classify_joint(bool is_sign, source_measure source)
{
    (void)is_sign;
    static const double densities[] = {MIDDLE_JOINT_DENSITY / 1000.0, HIGH_JOINT_DENSITY / 1000.0};
    static const struct {
        uint32_t first_class;
        double opennesses[3];
    } ranges[] = {{1, {0.7, 0.77, 0.84}},
                  {FIRST_MIDDLE_JOINT_CLASS, {0.8, 0.86, 2}},
                  {FIRST_HIGH_JOINT_CLASS, {0.87, 2, 2}}};
    const uint32_t dense_rank = trained_dense_rank((uint32_t)source.entropy, source.length);
    if (dense_rank > 0) {
        const bool may_be_systematic = source.entropy >= SYSTEMATIC_DENSITY * source.length;
        return maths_min(FIRST_DENSE_JOINT_CLASS + dense_rank - 1,
                         JOINT_CLASSES - (may_be_systematic ? 1 : 2));
    }
    if (source.entropy < DESIGN_SHORT_ENTROPY) {
        return 0;
    }
    const uint32_t range = maths_rank(source.entropy / source.length, densities, 2);
    return ranges[range].first_class + maths_rank(openness_of(source), ranges[range].opennesses, 3);
}

static double joint_starting_load(source_measure source)
{
    return source.entropy + MISJUDGED_SHARE * fabs(source.expected - source.entropy);
}

/* It chooses codes, and leaves the rest to the designer above. */
const code_designer joint_designer = {.designs = joint_designs,
                                      .classes = JOINT_CLASSES,
                                      .classify = classify_joint,
                                      .starting_load = joint_starting_load,
                                      .overhead_per_octave = TRAINED_OVERHEAD_PER_OCTAVE,
                                      .source_dispersion = 5000};
