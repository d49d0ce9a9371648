/* What a header of the default profile has to meet. */
#include "codec/profiles/default/profile.h"

#include "codec/base/maths.h"
#include "codec/header/validate.h"
#include "codec/profiles/default/correction.h"

static jscc_status validate_map(const codec_header *header, jscc_error *error)
{
    HEADER_REQUIRE(header->block_log2 >= MIN_BLOCK_LOG2 && header->block_log2 <= MAX_BLOCK_LOG2,
                   "the activity map's block size is out of range");
    HEADER_REQUIRE(header->thumbnail_planes <= header->planes,
                   "the thumbnail has more planes than the picture");
    const subbands bands = subbands_of(header);
    HEADER_REQUIRE(header->segment_count == 0 && header->group_count == 0,
                   "the default profile has no stripe groups");
    HEADER_REQUIRE(header->block_count == blocks_count(header, &bands),
                   "the activity map does not have the picture's size");
    for (uint32_t block = 0; block < header->block_count; block++) {
        HEADER_REQUIRE(header->block_planes[block] <= header->planes,
                       "a block has more planes than the picture");
    }
    position_table positions;
    passes_count_positions(header, positions);
    uint64_t thumbnail = 0;
    for (uint32_t round = 0; round < header->thumbnail_planes * CODEC_PASSES; round++) {
        thumbnail += positions[header->planes - round / CODEC_PASSES][round % CODEC_PASSES];
    }
    HEADER_REQUIRE(thumbnail <= MAX_THUMBNAIL_POSITIONS &&
                       header->thumbnail_size <= CODEC_MAX_HEADER_BYTES &&
                       (header->thumbnail_planes > 0 || header->thumbnail_size == 0),
                   "the thumbnail is too large");
    return JSCC_OK;
}

static bool is_correction(int32_t value, bool is_allowed)
{
    return is_allowed ? value >= CORRECTION_MIN && value <= CORRECTION_MAX : value == 0;
}

/* The layers go through every pass of every plane, each of magnitudes followed by its signs
 * unless they are joint. */
static jscc_status validate_order(const codec_header *header, jscc_error *error)
{
    uint32_t passes_left = (header->planes - header->thumbnail_planes) * CODEC_PASSES;
    const bool is_joint = header->version >= CODEC_JOINT_VERSION && header_is_joint(header);
    const codec_layer_kind first_kind = is_joint ? LAYER_JOINT : LAYER_MAGNITUDE;
    for (uint32_t index = 0; index < header->layer_count; index++) {
        const codec_layer *layer = &header->layers[index];
        const bool is_sign = !is_joint && index % 2 == 1;
        HEADER_REQUIRE(passes_left > 0 && layer->kind == (is_sign ? LAYER_SIGN : first_kind) &&
                           layer->plane == maths_divide_up(passes_left, CODEC_PASSES) &&
                           layer->first_pass == (0U - passes_left) % CODEC_PASSES &&
                           layer->pass_count >= 1 &&
                           layer->pass_count <= CODEC_PASSES - layer->first_pass &&
                           (!is_sign || layer->pass_count == layer[-1].pass_count),
                       "layer %u is out of order", index);
        HEADER_REQUIRE(is_correction(layer->gain, true) && is_correction(layer->bias, !is_sign) &&
                           is_correction(layer->refinement_gain, !is_sign),
                       "a parameter of layer %u is out of range", index);
        passes_left -= is_sign || is_joint ? layer->pass_count : 0;
    }
    HEADER_REQUIRE(passes_left == 0, "the layers do not reach the last plane");
    return JSCC_OK;
}

jscc_status trained_validate(const codec_header *header, jscc_error *error)
{
    const jscc_status status = validate_map(header, error);
    return status == JSCC_OK ? validate_order(header, error) : status;
}
