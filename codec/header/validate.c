#include "codec/header/validate.h"

#include "codec/base/maths.h"
#include "codec/kernels/shapes.h"

#include <inttypes.h>

/* What decoding takes: for each sample, each position of the longest layer, and each channel bit of
 * the longest codeword. */
enum { BYTES_PER_SAMPLE = 12, BYTES_PER_POSITION = 16, BYTES_PER_CHANNEL_BIT = 24 };
/* A residual takes this much more for each sample. */
enum { BYTES_PER_REFINED_SAMPLE = 20 };
enum { MAX_ENTROPY_LOG2 = 44 };

static jscc_status within_limit(uint64_t claim, uint64_t limit, const char *what, const char *name,
                                jscc_error *error)
{
    if (limit == 0 || claim <= limit) {
        return JSCC_OK;
    }
    return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                     "the picture needs %" PRIu64 " %s, over the limit of %" PRIu64 " (%s)", claim,
                     what, limit, name);
}

jscc_status codec_format_validate(const codec_format *format, const codec_limits *limits,
                                  jscc_error *error)
{
    static const uint32_t colour_components[] = {1, 3, 4, 1};
    HEADER_REQUIRE(format->width >= 1 && format->width <= CODEC_MAX_SIDE && format->height >= 1 &&
                       format->height <= CODEC_MAX_SIDE,
                   "a picture of %ux%u is outside 1 to %d a side", format->width, format->height,
                   CODEC_MAX_SIDE);
    HEADER_REQUIRE(format->components >= 1 && format->components <= CODEC_MAX_COMPONENTS,
                   "%u components are outside 1 to %d", format->components, CODEC_MAX_COMPONENTS);
    HEADER_REQUIRE(format->depth >= 1 && format->depth <= CODEC_MAX_DEPTH,
                   "a depth of %u bits is outside 1 to %d", format->depth, CODEC_MAX_DEPTH);
    HEADER_REQUIRE((uint32_t)format->colour <= COLOUR_BANDS &&
                       format->components >= colour_components[format->colour] + format->has_alpha,
                   "%u components are too few for the picture's colour and alpha",
                   format->components);
    if (limits == NULL) {
        return JSCC_OK;
    }
    const jscc_status status = within_limit((uint64_t)format->width * format->height,
                                            limits->max_pixels, "pixels", "max-pixels", error);
    return status != JSCC_OK
               ? status
               : within_limit(picture_sample_count(format) * BYTES_PER_SAMPLE, limits->max_memory,
                              "bytes of memory", "max-memory", error);
}

static jscc_status validate_samples(const codec_header *header, jscc_error *error)
{
    const uint32_t peak = (1U << header->format.depth) - 1;
    HEADER_REQUIRE(header->sample_min <= header->sample_max && header->sample_max <= peak,
                   "the range of samples does not fit their depth");
    HEADER_REQUIRE(header->alpha_snap <= (header->format.has_alpha ? peak / 2 : 0),
                   "the alpha snap is too large");
    for (uint32_t component = 0; component < CODEC_MAX_COMPONENTS; component++) {
        HEADER_REQUIRE(header->offsets[component] <=
                           (component < header->format.components ? peak : 0),
                       "the offset of component %u does not fit the depth", component);
    }
    for (uint32_t i = 0; i < 4; i++) {
        HEADER_REQUIRE(header->rotation[i] >= -MAX_ROTATION &&
                           header->rotation[i] <= MAX_ROTATION &&
                           (!header->reversible || (uint32_t)header->rotation[i] <= (i == 0)),
                       "the colour rotation is out of range");
    }
    HEADER_REQUIRE(!header_mixes_colour(header) ||
                       header->format.components >= 3U + header->format.has_alpha,
                   "a colour transform needs three components");
    return JSCC_OK;
}

static bool is_channel_of_bits(codec_channel channel)
{
    return codec_channel_is_valid(channel) && channel.kind != CHANNEL_VOICE;
}

jscc_status header_validate_outline(const codec_header *header, const codec_limits *limits,
                                    jscc_error *error)
{
    const jscc_status status = codec_format_validate(&header->format, limits, error);
    if (status != JSCC_OK) {
        return status;
    }
    HEADER_REQUIRE(header->levels >= 1 && header->levels <= CODEC_MAX_LEVELS,
                   "%u wavelet levels are outside 1 to %d", header->levels, CODEC_MAX_LEVELS);
    HEADER_REQUIRE(header->step_code <= MAX_STEP_CODE &&
                       (!header->reversible || header->step_code == STEP_CODE_OF_ONE),
                   "the quantiser's step is out of range");
    HEADER_REQUIRE(header->planes <= CODEC_MAX_PLANES, "%u planes are more than %d", header->planes,
                   CODEC_MAX_PLANES);
    HEADER_REQUIRE(is_channel_of_bits(header->channel) && is_channel_of_bits(header->worst),
                   "the planned channel is out of range");
    HEADER_REQUIRE(header->packet_size == 0 || (header->packet_size >= MIN_PACKET_SIZE &&
                                                header->packet_size <= MAX_PACKET_SIZE),
                   "a packet size of %u is outside %d to %d", header->packet_size, MIN_PACKET_SIZE,
                   MAX_PACKET_SIZE);
    HEADER_REQUIRE(header->header_expansion >= MIN_HEADER_EXPANSION &&
                       header->header_expansion <= MAX_HEADER_EXPANSION,
                   "the header's code rate is out of range");
    HEADER_REQUIRE(header->base_psnr <= CODEC_PSNR_EXACT, "the expected quality is out of range");
    return validate_samples(header, error);
}

static bool is_codeword(const codec_codeword *codeword)
{
    const codec_code *code = &codeword->code;
    return codeword->source_length >= 1 && codeword->source_length <= CODEC_MAX_SOURCE_LENGTH &&
           codeword->channel_bits >= LANES && codeword->channel_bits <= CODEC_MAX_CHANNEL_BITS &&
           codeword->channel_bits % LANES == 0 && code->systematic <= 1 && code->stretch <= 15 &&
           code->triples <= 15 && code->heavies <= 15 && code->heavy_class <= 3 &&
           code->doping <= 7 && code->outer <= 3 && code->seed <= 3 &&
           codeword->sign_count <= codeword->source_length / 2 &&
           codeword->sign_gain <= CODEC_MAX_SIGN_GAIN;
}

static uint64_t positions_in(const codec_header *header, const codec_layer *layer)
{
    uint64_t positions = 0;
    for (uint32_t i = 0; i < layer->codeword_count; i++) {
        positions += header_positions_in(&header->codewords[layer->first_codeword + i]);
    }
    return positions;
}

static jscc_status validate_codewords(const codec_header *header, position_table positions,
                                      const codec_limits *limits, jscc_error *error)
{
    uint64_t work = 0;
    uint32_t most_bits = 0;
    for (uint32_t index = 0; index < header->codeword_count; index++) {
        const codec_codeword *codeword = &header->codewords[index];
        const bool has_signs = codeword->sign_count != 0 || codeword->sign_gain != 0;
        HEADER_REQUIRE(is_codeword(codeword) && (header_is_joint(header) || !has_signs),
                       "codeword %u is out of range", index + 1);
        work += maths_max(codeword->source_length, codeword->channel_bits);
        most_bits = maths_max(most_bits, codeword->channel_bits);
    }
    uint32_t codewords = 0;
    uint64_t longest = 0;
    for (uint32_t index = 0; index < header->layer_count; index++) {
        const codec_layer *layer = &header->layers[index];
        const uint64_t length = header_layer_positions(positions, layer);
        HEADER_REQUIRE(layer->psnr <= CODEC_PSNR_EXACT &&
                           layer->entropy_bits >> MAX_ENTROPY_LOG2 == 0,
                       "a parameter of layer %u is out of range", index);
        HEADER_REQUIRE(layer->first_codeword == codewords &&
                           layer->codeword_count <= header->codeword_count - codewords &&
                           positions_in(header, layer) == length,
                       "the codewords of layer %u do not add up to its length", index);
        codewords += layer->codeword_count;
        longest = length > longest ? length : longest;
    }
    HEADER_REQUIRE(codewords == header->codeword_count, "some codewords belong to no layer");
    const uint64_t sample_bytes =
        BYTES_PER_SAMPLE + (header_has_residual(header) ? BYTES_PER_REFINED_SAMPLE : 0);
    const jscc_status status =
        within_limit(work, limits->max_work, "units of decoding work", "max-work", error);
    return status != JSCC_OK
               ? status
               : within_limit(picture_sample_count(&header->format) * sample_bytes +
                                  longest * BYTES_PER_POSITION +
                                  (uint64_t)most_bits * BYTES_PER_CHANNEL_BIT,
                              limits->max_memory, "bytes of memory", "max-memory", error);
}

jscc_status header_validate_layers(const codec_header *header, position_table positions,
                                   const codec_limits *limits, jscc_error *error)
{
    const codec_limits none = {0};
    limits = limits != NULL ? limits : &none;
    HEADER_REQUIRE(header->codeword_count <= CODEC_MAX_CODEWORDS &&
                       header->attachment_size <= CODEC_MAX_HEADER_BYTES,
                   "the header has more codewords or attached bytes than the format allows");
    const jscc_status status =
        within_limit(header->layer_count, limits->max_layers, "layers", "max-layers", error);
    return status == JSCC_OK ? validate_codewords(header, positions, limits, error) : status;
}
