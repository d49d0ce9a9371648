/* What a header of the paper's profile has to meet. */
#include "codec/profiles/paper/profile.h"

#include "codec/base/maths.h"
#include "codec/header/validate.h"
#include "codec/profiles/paper/segments.h"

/* A layer for each plane from the top, and then one for the signs. */
static jscc_status validate_order(const codec_header *header, jscc_error *error)
{
    for (uint32_t index = 0; index < header->layer_count; index++) {
        const codec_layer *layer = &header->layers[index];
        HEADER_REQUIRE(index <= header->planes && layer->plane == header->planes - index &&
                           layer->kind ==
                               (layer->plane == SIGN_PLANE ? LAYER_SIGN : LAYER_MAGNITUDE) &&
                           layer->first_pass == 0 && layer->pass_count == CODEC_PASSES,
                       "layer %u is out of order", index);
        HEADER_REQUIRE(layer->gain == 0 && layer->bias == 0 && layer->refinement_gain == 0,
                       "a parameter of layer %u is out of range", index);
    }
    HEADER_REQUIRE(header->layer_count > header->planes, "the layers do not reach the last plane");
    return JSCC_OK;
}

static jscc_status validate_groups(const codec_header *header, const codec_segment *segment,
                                   const subband *band, jscc_error *error)
{
    const uint32_t level_bits = segment_level_bits(band, segment->stripes_per_group);
    for (uint32_t index = 0; index < segment->group_count; index++) {
        const codec_stripe_group *group = &header->groups[segment->first_group + index];
        for (uint32_t context = 0; context < CODEC_MAGNITUDE_CONTEXTS; context++) {
            const bool is_used = group->active && context < segment_contexts(segment->plane);
            HEADER_REQUIRE(group->levels[context] >> (is_used ? level_bits : 0) == 0,
                           "a model parameter is out of range");
        }
    }
    return JSCC_OK;
}

jscc_status stripe_validate(const codec_header *header, jscc_error *error)
{
    const subbands bands = subbands_of(header);
    HEADER_REQUIRE(header->block_log2 == 0 && header->block_count == 0 &&
                       header->thumbnail_planes == 0 && header->thumbnail_size == 0,
                   "the fresia-caire profile has no activity map and no thumbnail");
    uint32_t groups = 0;
    for (uint32_t index = 0; index < header->segment_count; index++) {
        const codec_segment *segment = &header->segments[index];
        HEADER_REQUIRE(segment->plane <= header->planes &&
                           segment->component < header->format.components &&
                           segment->band < bands.count &&
                           (index == 0 || segment_order(segment - 1) < segment_order(segment)),
                       "segment %u is out of range or out of order", index);
        const uint32_t stripes = segment_stripes(&bands.band[segment->band]);
        HEADER_REQUIRE(segment->stripes_per_group >= 1 && segment->stripes_per_group <= stripes &&
                           segment->group_count ==
                               maths_divide_up(stripes, segment->stripes_per_group) &&
                           segment->first_group == groups &&
                           segment->group_count <= header->group_count - groups,
                       "the stripe groups of segment %u do not cover it", index);
        groups += segment->group_count;
        const jscc_status status =
            validate_groups(header, segment, &bands.band[segment->band], error);
        if (status != JSCC_OK) {
            return status;
        }
    }
    HEADER_REQUIRE(groups == header->group_count, "some stripe groups belong to no segment");
    return validate_order(header, error);
}
