#include "codec/header/layers.h"

#include "codec/base/maths.h"
#include "codec/kernels/shapes.h"

enum { ENTROPY_DIGITS = 7 };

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

/* The length of their number is guessed from that of the codeword. */
static void code_signs(header_syntax *syntax, kind_models *models, codec_codeword *codeword)
{
    const uint32_t count = codeword->sign_count + 1;
    const uint32_t digits =
        code_length(syntax, &models->sign_length, maths_bit_length(codeword->channel_bits / LANES),
                    maths_bit_length(count / 2), 24);
    codeword->sign_count = (1U << digits | syntax_fixed(syntax, digits, count)) - 1;
    codeword->sign_gain = (uint8_t)syntax_tree(syntax, models->sign_gain, 4, codeword->sign_gain);
    codeword->source_length += codeword->sign_count;
}

/* Returns the layer's channel bits. */
static uint64_t code_codewords(layer_syntax *table, codec_layer *layer, uint64_t length)
{
    header_syntax *syntax = table->syntax;
    codec_header *header = &syntax->header;
    kind_models *models = &table->kinds[layer->kind == LAYER_SIGN];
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
                ? syntax_number(syntax, &models->source_length, header_positions_in(&codeword))
                : (uint32_t)length;
        length -= codeword.source_length;
        const uint32_t size = codeword.channel_bits / LANES;
        const uint32_t digits = code_length(syntax, &models->size_length, models->last_size_length,
                                            maths_bit_length(size / 2), 24);
        codeword.channel_bits = (1U << digits | syntax_fixed(syntax, digits, size)) * LANES;
        models->last_size_length = digits;
        if (layer->kind == LAYER_JOINT) {
            code_signs(syntax, models, &codeword);
        }
        code_shape(syntax, models, &codeword.code);
        channel_bits += codeword.channel_bits;
        if (syntax_reads(syntax)) {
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

bool layers_begin(layer_syntax *table, codec_layer *layer)
{
    header_syntax *syntax = table->syntax;
    if (!syntax_grow(syntax, &syntax->header.layers, table->layers, sizeof *layer)) {
        return false;
    }
    if (!syntax_reads(syntax)) {
        *layer = syntax->header.layers[table->layers];
    }
    return true;
}

void layers_end(layer_syntax *table, codec_layer *layer)
{
    header_syntax *syntax = table->syntax;
    kind_models *models = &table->kinds[layer->kind == LAYER_SIGN];
    table->last_psnr +=
        (uint32_t)syntax_signed(syntax, &models->psnr, (int32_t)(layer->psnr - table->last_psnr));
    layer->psnr = table->last_psnr;
    const uint64_t channel_bits =
        code_codewords(table, layer, header_layer_positions(table->positions, layer));
    layer->entropy_bits = code_entropy(syntax, models, channel_bits, layer->entropy_bits);
    if (syntax_reads(syntax)) {
        syntax->header.layers[syntax->header.layer_count++] = *layer;
    }
    table->layers++;
}
