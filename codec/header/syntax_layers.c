/* The table of layers and codewords in the packed header. */
#include "codec/header/syntax.h"

#include "codec/base/maths.h"
#include "codec/kernels/kernels.h"
#include "codec/model/stripes/segments.h"

enum { ENTROPY_DIGITS = 7, CODE_FIELDS = 7 };

/* Magnitude and sign layers each have a set of these. */
typedef struct kind_models {
    number_model gain, bias, refinement_gain, psnr, more_codewords, source_length, size_length,
        entropy_length;
    adaptive_bit field_changes[CODE_FIELDS], fields[CODE_FIELDS][16];
    codec_code last_code;
    uint32_t last_size_length;
} kind_models;

typedef struct table_syntax {
    header_syntax *syntax;
    kind_models kinds[2];
    adaptive_bit pass_counts[4];
    position_table positions;
    uint32_t layers, codewords, last_psnr;
} table_syntax;

static void code_shape(header_syntax *syntax, kind_models *models, codec_code *code)
{
    static const uint8_t widths[CODE_FIELDS] = {1, 4, 4, 4, 2, 3, 2};
    codec_code *last = &models->last_code;
    uint8_t *const fields[CODE_FIELDS][2] = {{&code->systematic, &last->systematic},
                                             {&code->stretch, &last->stretch},
                                             {&code->triples, &last->triples},
                                             {&code->heavies, &last->heavies},
                                             {&code->heavy_class, &last->heavy_class},
                                             {&code->doping, &last->doping},
                                             {&code->outer, &last->outer}};
    for (size_t i = 0; i < CODE_FIELDS; i++) {
        if (arithmetic_adaptive(&syntax->coder, &models->field_changes[i],
                                *fields[i][0] != *fields[i][1])) {
            *fields[i][1] =
                (uint8_t)syntax_tree(syntax, models->fields[i], widths[i], *fields[i][0]);
        }
        *fields[i][0] = *fields[i][1];
    }
    code->seed = (uint8_t)syntax_fixed(syntax, 2, code->seed);
}

/* A length in bits, as its difference from an expected one. */
static uint32_t code_length(header_syntax *syntax, number_model *model, uint32_t expected,
                            uint32_t length, uint32_t most)
{
    const int64_t result =
        (int64_t)expected + syntax_signed(syntax, model, (int32_t)length - (int32_t)expected);
    if (result < 0 || result > most) {
        syntax_reject(syntax);
        return 0;
    }
    return (uint32_t)result;
}

/* Returns the layer's channel bits. */
static uint64_t code_codewords(table_syntax *table, codec_layer *layer, uint64_t length)
{
    header_syntax *syntax = table->syntax;
    codec_header *header = &syntax->header;
    kind_models *models = &table->kinds[layer->kind];
    layer->first_codeword = table->codewords;
    layer->codeword_count = length == 0
                                ? 0
                                : 1 + (uint32_t)syntax_signed(syntax, &models->more_codewords,
                                                              (int32_t)layer->codeword_count - 1);
    if (layer->codeword_count > CODEC_MAX_CODEWORDS - table->codewords) {
        syntax_reject(syntax);
    }
    uint64_t channel_bits = 0;
    for (uint32_t i = 0;
         i < layer->codeword_count &&
         syntax_grow(syntax, &header->codewords, table->codewords, sizeof(codec_codeword));
         i++, table->codewords++) {
        codec_codeword codeword = header->codewords[table->codewords];
        codeword.source_length =
            i + 1 < layer->codeword_count
                ? syntax_number(syntax, &models->source_length, codeword.source_length)
                : (uint32_t)length;
        length -= codeword.source_length;
        const uint32_t size = codeword.channel_bits / LANES;
        const uint32_t digits = code_length(syntax, &models->size_length, models->last_size_length,
                                            maths_bit_length(size / 2), 24);
        codeword.channel_bits = (1U << digits | syntax_fixed(syntax, digits, size)) * LANES;
        models->last_size_length = digits;
        code_shape(syntax, models, &codeword.code);
        channel_bits += codeword.channel_bits;
        if (syntax->reads) {
            header->codewords[header->codeword_count++] = codeword;
        }
    }
    return channel_bits;
}

/* Only the leading digits go; the middle of what they leave open comes back. */
static uint64_t code_entropy(header_syntax *syntax, kind_models *models, uint64_t channel_bits,
                             uint64_t entropy)
{
    const uint32_t length =
        code_length(syntax, &models->entropy_length, maths_bit_length(channel_bits / 2),
                    maths_bit_length(entropy), 63);
    if (length == 0) {
        return 0;
    }
    const uint32_t kept = maths_min(length, ENTROPY_DIGITS);
    const uint32_t dropped = length - kept;
    const uint64_t leading =
        1U << (kept - 1) | syntax_fixed(syntax, kept - 1, (uint32_t)(entropy >> dropped));
    return leading << dropped | (UINT64_C(1) << dropped) / 2;
}

/* `place` has the layer's kind, plane and passes. */
static void code_layer(table_syntax *table, const codec_layer *place)
{
    header_syntax *syntax = table->syntax;
    codec_header *header = &syntax->header;
    if (!syntax_grow(syntax, &header->layers, table->layers, sizeof *place)) {
        return;
    }
    codec_layer layer = syntax->reads ? *place : header->layers[table->layers];
    kind_models *models = &table->kinds[layer.kind];
    if (header->profile == PROFILE_DEFAULT) {
        layer.gain = syntax_signed(syntax, &models->gain, layer.gain);
        if (layer.kind == LAYER_MAGNITUDE) {
            layer.bias = syntax_signed(syntax, &models->bias, layer.bias);
            layer.refinement_gain =
                syntax_signed(syntax, &models->refinement_gain, layer.refinement_gain);
        }
    }
    layer.psnr =
        table->last_psnr +
        (uint32_t)syntax_signed(syntax, &models->psnr, (int32_t)(layer.psnr - table->last_psnr));
    table->last_psnr = layer.psnr;
    uint64_t length = 0;
    for (uint32_t pass = 0; pass < layer.pass_count; pass++) {
        length += table->positions[layer.plane][layer.first_pass + pass];
    }
    const uint64_t channel_bits = code_codewords(table, &layer, length);
    layer.entropy_bits = code_entropy(syntax, models, channel_bits, layer.entropy_bits);
    if (syntax->reads) {
        header->layers[header->layer_count++] = layer;
    }
    table->layers++;
}

static void code_steps(table_syntax *table, uint32_t plane)
{
    header_syntax *syntax = table->syntax;
    for (uint32_t pass = 0; pass < CODEC_PASSES && syntax_is_sound(syntax);) {
        const uint32_t written =
            syntax->reads ? 1 : syntax->header.layers[table->layers].pass_count;
        codec_layer place = {.kind = LAYER_MAGNITUDE, .plane = plane, .first_pass = pass};
        place.pass_count = 1 + syntax_tree(syntax, table->pass_counts, 2, written - 1);
        pass += place.pass_count;
        if (pass > CODEC_PASSES) {
            syntax_reject(syntax);
        }
        code_layer(table, &place);
        place.kind = LAYER_SIGN;
        code_layer(table, &place);
    }
}

void syntax_layers(header_syntax *syntax)
{
    const codec_header *header = &syntax->header;
    table_syntax table = {.syntax = syntax, .last_psnr = header->base_psnr};
    header_count_positions(header, table.positions);
    if (header->profile == PROFILE_DEFAULT) {
        for (uint32_t plane = header->planes - header->thumbnail_planes; plane > 0; plane--) {
            code_steps(&table, plane);
        }
        return;
    }
    for (uint32_t plane = header->planes + 1; plane-- > 0;) {
        const codec_layer place = {.kind = plane == SIGN_PLANE ? LAYER_SIGN : LAYER_MAGNITUDE,
                                   .plane = plane,
                                   .pass_count = CODEC_PASSES};
        code_layer(&table, &place);
    }
}
