/* The packed header: every field goes through the arithmetic coder, the version first. */
#include "codec/header/syntax.h"

#include "codec/base/memory.h"
#include "codec/transform/colour.h"

#include <stdlib.h>

static void code_format(header_syntax *syntax, codec_format *format)
{
    number_model sides = {0};
    number_model counts = {0};
    format->width = syntax_number(syntax, &sides, format->width);
    format->height = syntax_number(syntax, &sides, format->height);
    format->components = syntax_number(syntax, &counts, format->components);
    format->depth = 1 + syntax_fixed(syntax, 4, format->depth - 1);
    format->colour = (codec_colour)syntax_fixed(syntax, 2, format->colour);
    format->has_alpha = syntax_fixed(syntax, 1, format->has_alpha);
    format->is_signed = syntax_fixed(syntax, 1, format->is_signed);
}

static void code_transform(header_syntax *syntax, codec_header *header)
{
    const uint32_t depth = header->format.depth;
    header->sample_min = syntax_fixed(syntax, depth, header->sample_min);
    header->sample_max = syntax_fixed(syntax, depth, header->sample_max);
    header->alpha_snap =
        syntax_fixed(syntax, header->format.has_alpha ? depth : 0, header->alpha_snap);
    for (uint32_t i = 0; i < header->format.components && i < CODEC_MAX_COMPONENTS; i++) {
        header->offsets[i] = syntax_fixed(syntax, depth, header->offsets[i]);
    }
    header->reversible = syntax_fixed(syntax, 1, header->reversible);
    header->levels = 1 + syntax_fixed(syntax, 3, header->levels - 1);
    const uint32_t parts = syntax_fixed(syntax, 1, colour_is_mixed(header)) ? 4 : 0;
    for (uint32_t i = 0; i < parts; i++) {
        header->rotation[i] =
            (int32_t)syntax_fixed(syntax, 8, (uint32_t)(header->rotation[i] + 128)) - 128;
    }
}

/* The value goes as digits and a power of ten, since people choose round ones. */
static void code_channel(header_syntax *syntax, number_model *model, codec_channel *channel)
{
    channel->kind = (codec_channel_kind)syntax_fixed(syntax, 2, channel->kind);
    int32_t digits = channel->value;
    uint32_t zeros = 0;
    for (; digits != 0 && digits % 10 == 0 && zeros < 7; zeros++) {
        digits /= 10;
    }
    int64_t value = syntax_signed(syntax, model, digits);
    for (zeros = value != 0 ? syntax_fixed(syntax, 3, zeros) : 0; zeros > 0; zeros--) {
        value *= 10;
    }
    channel->value = value >= INT32_MIN && value <= INT32_MAX ? (int32_t)value : INT32_MAX;
}

static void code_outline(header_syntax *syntax)
{
    codec_header *header = &syntax->header;
    number_model channels = {0};
    number_model packets = {0};
    header->profile = (codec_profile)syntax_fixed(syntax, 2, header->profile);
    header->digest = syntax_fixed(syntax, 32, header->digest);
    code_format(syntax, &header->format);
    code_transform(syntax, header);
    header->step_code = syntax_fixed(syntax, 16, header->step_code);
    header->planes = syntax_fixed(syntax, 5, header->planes);
    if (header->profile == PROFILE_DEFAULT) {
        header->block_log2 = 4 + syntax_fixed(syntax, 3, header->block_log2 - 4);
        header->thumbnail_planes = syntax_fixed(syntax, 5, header->thumbnail_planes);
    }
    header->base_psnr = syntax_fixed(syntax, 11, header->base_psnr);
    code_channel(syntax, &channels, &header->channel);
    code_channel(syntax, &channels, &header->worst);
    header->packet_size = (uint32_t)syntax_signed(syntax, &packets, (int32_t)header->packet_size);
    header->header_expansion = syntax_fixed(syntax, 10, header->header_expansion);
}

static void code_model(header_syntax *syntax)
{
    if (syntax->header.profile == PROFILE_DEFAULT) {
        syntax_activity_map(syntax);
        syntax_bytes(syntax, &syntax->header.thumbnail, &syntax->header.thumbnail_size);
    } else {
        syntax_segments(syntax);
    }
}

static void code_body(header_syntax *syntax)
{
    code_model(syntax);
    if (syntax_is_sound(syntax)) {
        syntax_layers(syntax);
        syntax_bytes(syntax, &syntax->header.attachment, &syntax->header.attachment_size);
    }
}

uint64_t header_model_bits(const codec_header *header)
{
    header_syntax syntax = {.coder = arithmetic_counter(), .header = *header};
    code_model(&syntax);
    return 8 * (uint64_t)syntax.coder.position;
}

codec_status codec_header_pack(const codec_header *header, uint8_t **bytes, uint32_t *size,
                               codec_error *error)
{
    header_syntax syntax = {.coder = arithmetic_writer(), .header = *header};
    (void)syntax_fixed(&syntax, 8, CODEC_FORMAT_VERSION);
    code_outline(&syntax);
    code_body(&syntax);
    size_t written = 0;
    *bytes = arithmetic_finish(&syntax.coder, &written);
    if (*bytes == NULL) {
        return CODEC_FAIL_MEMORY(error);
    }
    if (written > CODEC_MAX_HEADER_BYTES) {
        free(*bytes);
        *bytes = NULL;
        return CODEC_FAIL(error, CODEC_OVER_LIMIT,
                          "the header needs %zu bytes, and the format allows %d", written,
                          CODEC_MAX_HEADER_BYTES);
    }
    *size = (uint32_t)written;
    return CODEC_OK;
}

static codec_status read_header(header_syntax *syntax, const codec_limits *limits,
                                codec_error *error)
{
    const uint32_t version = syntax_fixed(syntax, 8, 0);
    if (version > CODEC_FORMAT_VERSION) {
        return CODEC_FAIL(error, CODEC_LATER_VERSION,
                          "it has format version %u, and this release reads version %d", version,
                          CODEC_FORMAT_VERSION);
    }
    code_outline(syntax);
    if (version == 0 || !syntax_is_sound(syntax)) {
        return CODEC_FAIL(error, CODEC_BAD_HEADER, "the coded header is malformed");
    }
    const codec_status status = header_validate_outline(&syntax->header, limits, error);
    if (status != CODEC_OK) {
        return status;
    }
    code_body(syntax);
    if (!syntax_is_sound(syntax)) {
        return syntax->status == CODEC_NO_MEMORY
                   ? CODEC_FAIL_MEMORY(error)
                   : CODEC_FAIL(error, CODEC_BAD_HEADER, "the coded header's tables are malformed");
    }
    return codec_header_validate(&syntax->header, limits, error);
}

codec_status codec_header_unpack(const uint8_t *bytes, uint32_t size, const codec_limits *limits,
                                 codec_header *header, codec_error *error)
{
    header_syntax syntax = {.coder = arithmetic_reader(bytes, size), .reads = true};
    const codec_status status = read_header(&syntax, limits, error);
    if (status != CODEC_OK) {
        codec_header_release(&syntax.header);
    }
    *header = syntax.header;
    return status;
}
