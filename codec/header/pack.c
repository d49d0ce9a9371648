#include "codec/header/pack.h"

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
    const uint32_t parts = syntax_fixed(syntax, 1, header_mixes_colour(header)) ? 4 : 0;
    for (uint32_t i = 0; i < parts; i++) {
        header->rotation[i] =
            (int32_t)syntax_fixed(syntax, 8, (uint32_t)(header->rotation[i] + 128)) - 128;
    }
}

/* The value goes as digits and a power of ten, since people choose round ones. */
static void code_channel_value(header_syntax *syntax, number_model *model, codec_channel *channel)
{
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

static void code_channel(header_syntax *syntax, number_model *model, codec_channel *channel)
{
    channel->kind = (codec_channel_kind)syntax_fixed(syntax, 2, channel->kind);
    code_channel_value(syntax, model, channel);
}

static void code_residual(header_syntax *syntax)
{
    codec_header *header = &syntax->header;
    codec_residual *residual = &header->residual;
    if (!syntax_fixed(syntax, 1, header_has_residual(header)) || CODEC_IN_SENDER) {
        return;
    }
    number_model channels = {0};
    number_model variances = {0};
    residual->share = syntax_fixed(syntax, 6, residual->share);
    const bool is_voice = syntax_fixed(syntax, 1, residual->channel.kind == CHANNEL_VOICE);
    residual->channel.kind = residual->worst.kind = is_voice ? CHANNEL_VOICE : CHANNEL_AWGN;
    code_channel_value(syntax, &channels, &residual->channel);
    code_channel_value(syntax, &channels, &residual->worst);
    for (uint32_t number = 0; number < header_residual_classes(header); number++) {
        const int32_t expected = (int32_t)header_expected_variance(header, number);
        const int64_t code =
            (int64_t)expected +
            syntax_signed(syntax, &variances, residual->variances[number] - expected);
        residual->variances[number] = code >= 0 && code < UINT8_MAX ? (uint8_t)code : UINT8_MAX;
    }
}

void pack_identity(header_syntax *syntax)
{
    codec_header *header = &syntax->header;
    header->version = syntax_fixed(syntax, 8, header->version);
    header->profile = (codec_profile)syntax_fixed(syntax, 2, header->profile);
}

void pack_outline(header_syntax *syntax, const header_grammar *grammar)
{
    codec_header *header = &syntax->header;
    number_model channels = {0};
    number_model packets = {0};
    header->digest = syntax_fixed(syntax, 32, header->digest);
    code_format(syntax, &header->format);
    code_transform(syntax, header);
    header->step_code = syntax_fixed(syntax, 16, header->step_code);
    header->planes = syntax_fixed(syntax, 5, header->planes);
    if (grammar->code_outline != NULL) {
        grammar->code_outline(syntax);
    }
    header->base_psnr = syntax_fixed(syntax, 11, header->base_psnr);
    code_channel(syntax, &channels, &header->channel);
    code_channel(syntax, &channels, &header->worst);
    header->packet_size = (uint32_t)syntax_signed(syntax, &packets, (int32_t)header->packet_size);
    header->header_expansion = syntax_fixed(syntax, 10, header->header_expansion);
}

void pack_body(header_syntax *syntax, const header_grammar *grammar)
{
    grammar->code_model(syntax);
    if (syntax_is_sound(syntax)) {
        grammar->code_layers(syntax);
        syntax_bytes(syntax, &syntax->header.attachment, &syntax->header.attachment_size);
    }
    if (syntax->header.version >= CODEC_RESIDUAL_VERSION && syntax_is_sound(syntax)) {
        code_residual(syntax);
    }
}

size_t pack_header(const codec_header *header, const header_grammar *grammar, uint8_t *bytes,
                   size_t room)
{
    header_syntax syntax = {.coder = arithmetic_writer(bytes, room), .header = *header};
    pack_identity(&syntax);
    pack_outline(&syntax, grammar);
    pack_body(&syntax, grammar);
    return arithmetic_finish(&syntax.coder);
}
