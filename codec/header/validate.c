#include "codec/header/internal.h"

#include "codec/base/maths.h"
#include "codec/kernels/kernels.h"
#include "codec/model/stripes/segments.h"
#include "codec/model/trained/blocks.h"
#include "codec/model/trained/correction.h"
#include "codec/transform/colour.h"

#include <inttypes.h>

#define REQUIRE(condition, ...)                                                                    \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            return CODEC_FAIL(error, CODEC_BAD_HEADER, __VA_ARGS__);                               \
        }                                                                                          \
    } while (0)

/* What decoding takes: for each sample, each position of the longest layer, and each channel bit of
 * the longest codeword. */
enum { BYTES_PER_SAMPLE = 12, BYTES_PER_POSITION = 16, BYTES_PER_CHANNEL_BIT = 24 };
enum { MAX_ENTROPY_LOG2 = 44 };

static codec_status within_limit(uint64_t claim, uint64_t limit, const char *what, const char *name,
                                 codec_error *error)
{
    if (limit == 0 || claim <= limit) {
        return CODEC_OK;
    }
    return CODEC_FAIL(error, CODEC_OVER_LIMIT,
                      "the picture needs %" PRIu64 " %s, over the limit of %" PRIu64 " (%s)", claim,
                      what, limit, name);
}

codec_status codec_format_validate(const codec_format *format, const codec_limits *limits,
                                   codec_error *error)
{
    static const uint32_t colour_components[] = {1, 3, 4, 1};
    REQUIRE(format->width >= 1 && format->width <= CODEC_MAX_SIDE && format->height >= 1 &&
                format->height <= CODEC_MAX_SIDE,
            "a picture of %ux%u is outside 1 to %d a side", format->width, format->height,
            CODEC_MAX_SIDE);
    REQUIRE(format->components >= 1 && format->components <= CODEC_MAX_COMPONENTS,
            "%u components are outside 1 to %d", format->components, CODEC_MAX_COMPONENTS);
    REQUIRE(format->depth >= 1 && format->depth <= CODEC_MAX_DEPTH,
            "a depth of %u bits is outside 1 to %d", format->depth, CODEC_MAX_DEPTH);
    REQUIRE((uint32_t)format->colour <= COLOUR_BANDS &&
                format->components >= colour_components[format->colour] + format->has_alpha,
            "%u components are too few for the picture's colour and alpha", format->components);
    if (limits == NULL) {
        return CODEC_OK;
    }
    const codec_status status = within_limit((uint64_t)format->width * format->height,
                                             limits->max_pixels, "pixels", "max-pixels", error);
    return status != CODEC_OK
               ? status
               : within_limit(picture_sample_count(format) * BYTES_PER_SAMPLE, limits->max_memory,
                              "bytes of memory", "max-memory", error);
}

static codec_status validate_samples(const codec_header *header, codec_error *error)
{
    const uint32_t peak = (1U << header->format.depth) - 1;
    REQUIRE(header->sample_min <= header->sample_max && header->sample_max <= peak,
            "the range of samples does not fit their depth");
    REQUIRE(header->alpha_snap <= (header->format.has_alpha ? peak / 2 : 0),
            "the alpha snap is too large");
    for (uint32_t component = 0; component < CODEC_MAX_COMPONENTS; component++) {
        REQUIRE(header->offsets[component] <= (component < header->format.components ? peak : 0),
                "the offset of component %u does not fit the depth", component);
    }
    for (uint32_t i = 0; i < 4; i++) {
        REQUIRE(header->rotation[i] >= -MAX_ROTATION && header->rotation[i] <= MAX_ROTATION &&
                    (!header->reversible || (uint32_t)header->rotation[i] <= (i == 0)),
                "the colour rotation is out of range");
    }
    REQUIRE(!colour_is_mixed(header) || header->format.components >= 3U + header->format.has_alpha,
            "a colour transform needs three components");
    return CODEC_OK;
}

codec_status header_validate_outline(const codec_header *header, const codec_limits *limits,
                                     codec_error *error)
{
    const codec_status status = codec_format_validate(&header->format, limits, error);
    if (status != CODEC_OK) {
        return status;
    }
    REQUIRE((uint32_t)header->profile <= PROFILE_FRESIA_CAIRE, "the profile is unknown");
    REQUIRE(header->levels >= 1 && header->levels <= CODEC_MAX_LEVELS,
            "%u wavelet levels are outside 1 to %d", header->levels, CODEC_MAX_LEVELS);
    REQUIRE(header->step_code <= MAX_STEP_CODE &&
                (!header->reversible || header->step_code == STEP_CODE_OF_ONE),
            "the quantiser's step is out of range");
    REQUIRE(header->planes <= CODEC_MAX_PLANES, "%u planes are more than %d", header->planes,
            CODEC_MAX_PLANES);
    REQUIRE(header->profile == PROFILE_DEFAULT
                ? header->block_log2 >= MIN_BLOCK_LOG2 && header->block_log2 <= MAX_BLOCK_LOG2
                : header->block_log2 == 0,
            "the activity map's block size is out of range");
    REQUIRE(header->thumbnail_planes <= (header->profile == PROFILE_DEFAULT ? header->planes : 0),
            "the thumbnail has more planes than the picture");
    REQUIRE(codec_channel_is_valid(header->channel) && codec_channel_is_valid(header->worst),
            "the planned channel is out of range");
    REQUIRE(header->packet_size == 0 ||
                (header->packet_size >= MIN_PACKET_SIZE && header->packet_size <= MAX_PACKET_SIZE),
            "a packet size of %u is outside %d to %d", header->packet_size, MIN_PACKET_SIZE,
            MAX_PACKET_SIZE);
    REQUIRE(header->header_expansion >= MIN_HEADER_EXPANSION &&
                header->header_expansion <= MAX_HEADER_EXPANSION,
            "the header's code rate is out of range");
    REQUIRE(header->base_psnr <= CODEC_PSNR_EXACT, "the expected quality is out of range");
    return validate_samples(header, error);
}

static codec_status validate_map(const codec_header *header, position_table positions,
                                 codec_error *error)
{
    const subbands bands = subbands_of(header);
    REQUIRE(header->segment_count == 0 && header->group_count == 0,
            "the default profile has no stripe groups");
    REQUIRE(header->block_count == blocks_count(header, &bands),
            "the activity map does not have the picture's size");
    for (uint32_t block = 0; block < header->block_count; block++) {
        REQUIRE(header->block_planes[block] <= header->planes,
                "a block has more planes than the picture");
    }
    header_count_positions(header, positions);
    uint64_t thumbnail = 0;
    for (uint32_t step = 0; step < header->thumbnail_planes * CODEC_PASSES; step++) {
        thumbnail += positions[header->planes - step / CODEC_PASSES][step % CODEC_PASSES];
    }
    REQUIRE(thumbnail <= MAX_THUMBNAIL_POSITIONS &&
                header->thumbnail_size <= CODEC_MAX_HEADER_BYTES &&
                (header->thumbnail_planes > 0 || header->thumbnail_size == 0),
            "the thumbnail is too large");
    return CODEC_OK;
}

static codec_status validate_groups(const codec_header *header, const codec_segment *segment,
                                    const subband *band, codec_error *error)
{
    const uint32_t level_bits = segment_level_bits(band, segment->stripes_per_group);
    for (uint32_t index = 0; index < segment->group_count; index++) {
        const codec_stripe_group *group = &header->groups[segment->first_group + index];
        for (uint32_t context = 0; context < CODEC_MAGNITUDE_CONTEXTS; context++) {
            const bool is_used = group->active && context < segment_contexts(segment->plane);
            REQUIRE(group->levels[context] >> (is_used ? level_bits : 0) == 0,
                    "a model parameter is out of range");
        }
    }
    return CODEC_OK;
}

static codec_status validate_segments(const codec_header *header, position_table positions,
                                      codec_error *error)
{
    const subbands bands = subbands_of(header);
    REQUIRE(header->block_count == 0 && header->thumbnail_size == 0,
            "the fresia-caire profile has no activity map and no thumbnail");
    uint32_t groups = 0;
    for (uint32_t index = 0; index < header->segment_count; index++) {
        const codec_segment *segment = &header->segments[index];
        REQUIRE(segment->plane <= header->planes &&
                    segment->component < header->format.components && segment->band < bands.count &&
                    (index == 0 || segment_order(segment - 1) < segment_order(segment)),
                "segment %u is out of range or out of order", index);
        const uint32_t stripes = segment_stripes(&bands.band[segment->band]);
        REQUIRE(segment->stripes_per_group >= 1 && segment->stripes_per_group <= stripes &&
                    segment->group_count == maths_divide_up(stripes, segment->stripes_per_group) &&
                    segment->first_group == groups &&
                    segment->group_count <= header->group_count - groups,
                "the stripe groups of segment %u do not cover it", index);
        groups += segment->group_count;
        const codec_status status =
            validate_groups(header, segment, &bands.band[segment->band], error);
        if (status != CODEC_OK) {
            return status;
        }
    }
    REQUIRE(groups == header->group_count, "some stripe groups belong to no segment");
    header_count_positions(header, positions);
    return CODEC_OK;
}

static bool is_correction(int32_t value, bool is_allowed)
{
    return is_allowed ? value >= CORRECTION_MIN && value <= CORRECTION_MAX : value == 0;
}

/* Checks that the layers go through every pass of every plane, in the profile's order. */
static codec_status validate_order(const codec_header *header, codec_error *error)
{
    const bool is_default = header->profile == PROFILE_DEFAULT;
    uint32_t passes_left = (header->planes - header->thumbnail_planes + !is_default) * CODEC_PASSES;
    for (uint32_t index = 0; index < header->layer_count; index++) {
        const codec_layer *layer = &header->layers[index];
        const uint32_t plane = maths_divide_up(passes_left, CODEC_PASSES) - !is_default;
        const bool is_sign = is_default ? index % 2 == 1 : plane == SIGN_PLANE;
        REQUIRE(passes_left > 0 && layer->kind == (is_sign ? LAYER_SIGN : LAYER_MAGNITUDE) &&
                    layer->plane == plane &&
                    layer->first_pass == (0U - passes_left) % CODEC_PASSES &&
                    layer->pass_count >= (is_default ? 1 : CODEC_PASSES) &&
                    layer->pass_count <= CODEC_PASSES - layer->first_pass &&
                    (index == 0 || !is_sign || layer->pass_count == layer[-1].pass_count),
                "layer %u is out of order", index);
        REQUIRE(is_correction(layer->gain, is_default) &&
                    is_correction(layer->bias, is_default && !is_sign) &&
                    is_correction(layer->refinement_gain, is_default && !is_sign) &&
                    layer->psnr <= CODEC_PSNR_EXACT && layer->entropy_bits >> MAX_ENTROPY_LOG2 == 0,
                "a parameter of layer %u is out of range", index);
        passes_left -= is_sign || !is_default ? layer->pass_count : 0;
    }
    REQUIRE(passes_left == 0, "the layers do not reach the last plane");
    return CODEC_OK;
}

static bool is_codeword(const codec_codeword *codeword)
{
    const codec_code *code = &codeword->code;
    return codeword->source_length >= 1 && codeword->source_length <= CODEC_MAX_SOURCE_LENGTH &&
           codeword->channel_bits >= LANES && codeword->channel_bits <= CODEC_MAX_CHANNEL_BITS &&
           codeword->channel_bits % LANES == 0 && code->systematic <= 1 && code->stretch <= 15 &&
           code->triples <= 15 && code->heavies <= 15 && code->heavy_class <= 3 &&
           code->doping <= 7 && code->outer <= 3 && code->seed <= 3;
}

static codec_status validate_codewords(const codec_header *header, position_table positions,
                                       const codec_limits *limits, codec_error *error)
{
    uint64_t work = 0;
    uint32_t most_bits = 0;
    for (uint32_t index = 0; index < header->codeword_count; index++) {
        REQUIRE(is_codeword(&header->codewords[index]), "codeword %u is out of range", index + 1);
        const codec_codeword *codeword = &header->codewords[index];
        work += maths_max(codeword->source_length, codeword->channel_bits);
        most_bits = maths_max(most_bits, codeword->channel_bits);
    }
    uint32_t codewords = 0;
    uint64_t longest = 0;
    for (uint32_t index = 0; index < header->layer_count; index++) {
        const codec_layer *layer = &header->layers[index];
        uint64_t length = 0;
        for (uint32_t pass = 0; pass < layer->pass_count; pass++) {
            length += positions[layer->plane][layer->first_pass + pass];
        }
        REQUIRE(layer->first_codeword == codewords &&
                    layer->codeword_count <= header->codeword_count - codewords &&
                    header_layer_length(header, layer) == length,
                "the codewords of layer %u do not add up to its length", index);
        codewords += layer->codeword_count;
        longest = length > longest ? length : longest;
    }
    REQUIRE(codewords == header->codeword_count, "some codewords belong to no layer");
    const codec_status status =
        within_limit(work, limits->max_work, "units of decoding work", "max-work", error);
    return status != CODEC_OK
               ? status
               : within_limit(picture_sample_count(&header->format) * BYTES_PER_SAMPLE +
                                  longest * BYTES_PER_POSITION +
                                  (uint64_t)most_bits * BYTES_PER_CHANNEL_BIT,
                              limits->max_memory, "bytes of memory", "max-memory", error);
}

codec_status codec_header_validate(const codec_header *header, const codec_limits *limits,
                                   codec_error *error)
{
    const codec_limits none = {0};
    position_table positions = {{0}};
    limits = limits != NULL ? limits : &none;
    codec_status status = header_validate_outline(header, limits, error);
    if (status != CODEC_OK) {
        return status;
    }
    REQUIRE(header->layer_count <= CODEC_MAX_LAYERS &&
                header->codeword_count <= CODEC_MAX_CODEWORDS &&
                header->attachment_size <= CODEC_MAX_HEADER_BYTES,
            "the header has more layers, codewords or attached bytes than the format allows");
    status = within_limit(header->layer_count, limits->max_layers, "layers", "max-layers", error);
    if (status == CODEC_OK) {
        status = (header->profile == PROFILE_DEFAULT ? validate_map
                                                     : validate_segments)(header, positions, error);
    }
    if (status == CODEC_OK) {
        status = validate_order(header, error);
    }
    return status == CODEC_OK ? validate_codewords(header, positions, limits, error) : status;
}
