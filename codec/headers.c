/* A header under the rules of its own profile. */
#include "codec/codec.h"

#include "codec/base/memory.h"
#include "codec/code/block.h"
#include "codec/header/pack.h"
#include "codec/profiles/profiles.h"

static jscc_status validate_identity(const codec_header *header, jscc_error *error)
{
    if (header->version > CODEC_FORMAT_VERSION) {
        return JSCC_FAIL(error, JSCC_ERROR_VERSION,
                         "it has format version %u, and this release reads up to version %d",
                         header->version, CODEC_FORMAT_VERSION);
    }
    const codec_profile_info *profile = codec_profile_info_of(header->profile);
    HEADER_REQUIRE(profile != NULL && header->version >= profile->first_version,
                   "the profile is unknown in format version %u", header->version);
    HEADER_REQUIRE(!header->is_best_unfiltered ||
                       (header_may_restore(header) && profile->doubt != NULL),
                   "the picture has no restoring filter to turn off");
    return JSCC_OK;
}

static uint32_t planned_header_bits(const codec_header *header)
{
    const size_t size =
        pack_header(header, codec_profile_info_of(header->profile)->grammar, NULL, 0);
    return codec_block_bits(size < CODEC_MAX_HEADER_BYTES ? (uint32_t)size : CODEC_MAX_HEADER_BYTES,
                            header->header_expansion);
}

uint32_t *codec_planned_lengths(const codec_header *header)
{
    uint32_t *lengths = codec_alloc(header->codeword_count + 1, sizeof *lengths);
    for (uint32_t word = 0; lengths != NULL && word <= header->codeword_count; word++) {
        lengths[word] =
            word == 0 ? planned_header_bits(header) : header->codewords[word - 1].channel_bits;
    }
    return lengths;
}

static jscc_status validate_residual(const codec_header *header, jscc_error *error)
{
    const codec_residual *residual = &header->residual;
    HEADER_REQUIRE(header->version >= CODEC_RESIDUAL_VERSION && !header->reversible &&
                       codec_profile_info_of(header->profile)->model->indices != NULL,
                   "only a lossy picture of the default profile in format 3 can have a residual");
    const codec_channel_kind kind = residual->channel.kind;
    HEADER_REQUIRE(residual->share < RESIDUAL_WHOLE_SHARE && residual->worst.kind == kind &&
                       (kind == CHANNEL_VOICE || kind == CHANNEL_AWGN) &&
                       codec_channel_is_valid(residual->channel) &&
                       codec_channel_is_valid(residual->worst),
                   "the residual's share or channel is out of range");
    for (uint32_t number = 0; number < header_residual_classes(header); number++) {
        HEADER_REQUIRE(residual->variances[number] <= RESIDUAL_NO_VARIANCE,
                       "the variance of the residual's class %u is out of range", number);
    }
    return JSCC_OK;
}

/* This packs the header, so all else in it has to be valid. */
static jscc_status validate_symbol_count(const codec_header *header, jscc_error *error)
{
    uint64_t symbols = planned_header_bits(header);
    for (uint32_t index = 0; index < header->codeword_count; index++) {
        symbols += header->codewords[index].channel_bits;
    }
    HEADER_REQUIRE(symbols <= RESIDUAL_MAX_SYMBOLS && header->codeword_count < CODEC_PRECISIONS &&
                       picture_sample_count(&header->format) <= UINT32_MAX,
                   "the picture is too large to have a residual");
    return JSCC_OK;
}

jscc_status codec_header_validate(const codec_header *header, const codec_limits *limits,
                                  jscc_error *error)
{
    const codec_profile_info *profile = codec_profile_info_of(header->profile);
    jscc_status status = validate_identity(header, error);
    if (status == JSCC_OK) {
        status = header_validate_outline(header, limits, error);
    }
    if (status == JSCC_OK && header_has_residual(header)) {
        status = validate_residual(header, error);
    }
    if (status == JSCC_OK) {
        status = profile->validate(header, error);
    }
    if (status != JSCC_OK) {
        return status;
    }
    position_table positions;
    profile->grammar->count_positions(header, positions);
    status = header_validate_layers(header, positions, limits, error);
    return status == JSCC_OK && header_has_residual(header) ? validate_symbol_count(header, error)
                                                            : status;
}

jscc_status codec_header_pack(const codec_header *header, uint8_t **bytes, uint32_t *size,
                              jscc_error *error)
{
    const header_grammar *grammar = codec_profile_info_of(header->profile)->grammar;
    const size_t needed = pack_header(header, grammar, NULL, 0);
    *bytes = NULL;
    if (needed > CODEC_MAX_HEADER_BYTES) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                         "the header needs %zu bytes, and the format allows %d", needed,
                         CODEC_MAX_HEADER_BYTES);
    }
    *bytes = codec_alloc(needed, 1);
    if (*bytes == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    *size = (uint32_t)pack_header(header, grammar, *bytes, needed);
    return JSCC_OK;
}

static jscc_status read_header(header_syntax *syntax, const codec_limits *limits, jscc_error *error)
{
    pack_identity(syntax);
    jscc_status status = validate_identity(&syntax->header, error);
    if (status != JSCC_OK) {
        return status;
    }
    const header_grammar *grammar = codec_profile_info_of(syntax->header.profile)->grammar;
    pack_outline(syntax, grammar);
    HEADER_REQUIRE(syntax_is_sound(syntax), "the coded header is malformed");
    status = header_validate_outline(&syntax->header, limits, error);
    if (status != JSCC_OK) {
        return status;
    }
    pack_body(syntax, grammar);
    if (syntax->status == JSCC_ERROR_MEMORY) {
        return JSCC_FAIL_MEMORY(error);
    }
    HEADER_REQUIRE(syntax_is_sound(syntax), "the coded header's tables are malformed");
    return codec_header_validate(&syntax->header, limits, error);
}

jscc_status codec_header_unpack(const uint8_t *bytes, uint32_t size, const codec_limits *limits,
                                codec_header *header, jscc_error *error)
{
    header_syntax syntax = {.coder = arithmetic_reader(bytes, size), .resize = codec_resize};
    const jscc_status status = read_header(&syntax, limits, error);
    if (status != JSCC_OK) {
        codec_header_release(&syntax.header);
    }
    *header = syntax.header;
    return status;
}

uint64_t codec_source_bits(const codec_header *header)
{
    header_syntax syntax = {.coder = arithmetic_writer(NULL, 0), .header = *header};
    codec_profile_info_of(header->profile)->grammar->code_model(&syntax);
    uint64_t bits = 8 * (uint64_t)syntax.coder.position;
    for (uint32_t layer = 0; layer < header->layer_count; layer++) {
        bits += header->layers[layer].entropy_bits;
    }
    return bits;
}
