#include "codec/profiles/default/syntax.h"

#include "codec/base/maths.h"
#include "codec/header/layers.h"
#include "codec/profiles/default/passes.h"

#include <string.h>

enum { GUESS_CLASSES = 3, MOVES = 3 };

/* A block's planes go as moves away from a guess, by how far the guess was from a whole number. */
typedef struct map_model {
    adaptive_bit differs[GUESS_CLASSES][4], is_more[GUESS_CLASSES][4], goes_on[2][MOVES];
} map_model;

/* The map of one subband of one component; `planes` is NULL where there is none. */
typedef struct map_part {
    const uint8_t *planes;
    uint32_t across, down;
} map_part;

static int32_t planes_at(map_part part, uint32_t x, uint32_t y)
{
    return part.planes[maths_min(y, part.down - 1) * part.across + maths_min(x, part.across - 1)];
}

/* In quarters of a plane: the related part's block, moved by how the neighbours differed from it.
 */
static int32_t guess_quarters(map_part own, map_part related, uint32_t x, uint32_t y, int32_t last)
{
    if (x == 0 && y == 0) {
        return 4 * (related.planes != NULL ? planes_at(related, 0, 0) : last);
    }
    const uint32_t places[2][2] = {{x - (x > 0), y - (x == 0)}, {x - (y == 0), y - (y > 0)}};
    int32_t quarters = related.planes != NULL ? 2 * planes_at(related, x, y) : 0;
    for (size_t i = 0; i < 2; i++) {
        quarters += 2 * planes_at(own, places[i][0], places[i][1]);
        quarters -= related.planes != NULL ? planes_at(related, places[i][0], places[i][1]) : 0;
    }
    return quarters;
}

static uint8_t code_block(header_syntax *syntax, map_model *model, int32_t quarters, int32_t value)
{
    arithmetic_coder *coder = &syntax->coder;
    const int32_t most = (int32_t)syntax->header.planes;
    quarters = (int32_t)maths_clamp(quarters, 0, 4 * (int64_t)most);
    const int32_t guess = (quarters + 1) / 4;
    const int32_t kind = guess < GUESS_CLASSES ? guess : GUESS_CLASSES - 1;
    if (most == 0 ||
        !arithmetic_adaptive(coder, &model->differs[kind][quarters % 4], value != guess)) {
        return (uint8_t)guess;
    }
    const bool is_more =
        guess == 0 ||
        (guess < most &&
         arithmetic_adaptive(coder, &model->is_more[kind][quarters % 4], value > guess));
    const int32_t move = is_more ? 1 : -1;
    int32_t planes = guess + move;
    for (uint32_t moves = 0; planes > 0 && planes < most; moves++, planes += move) {
        if (!arithmetic_adaptive(coder, &model->goes_on[is_more][maths_min(moves, MOVES - 1)],
                                 value != planes)) {
            break;
        }
    }
    return (uint8_t)planes;
}

static void code_part(header_syntax *syntax, map_model *model, map_part part, map_part related)
{
    const size_t first = (size_t)(part.planes - syntax->header.block_planes);
    uint8_t *planes = syntax->header.block_planes + first;
    const int32_t last = first > 0 ? planes[-1] : (int32_t)syntax->header.planes;
    for (uint32_t i = 0; i < part.across * part.down && syntax_is_sound(syntax); i++) {
        const int32_t guess = guess_quarters(part, related, i % part.across, i / part.across, last);
        const uint8_t value = code_block(syntax, model, guess, planes[i]);
        if (syntax_reads(syntax)) {
            planes[i] = value;
        }
    }
}

static void code_activity_map(header_syntax *syntax)
{
    codec_header *header = &syntax->header;
    const subbands bands = subbands_of(header);
    if (syntax_reads(syntax)) {
        header->block_count = (uint32_t)blocks_count(header, &bands);
        header->block_planes = syntax->resize(NULL, header->block_count, 1);
        if (header->block_planes == NULL) {
            syntax->status = JSCC_ERROR_MEMORY;
            return;
        }
        memset(header->block_planes, 0, header->block_count);
    }
    map_model model = {0};
    map_part before[CODEC_MAX_COMPONENTS] = {0};
    const uint8_t *next = header->block_planes;
    for (uint32_t band = 0; band < bands.count; band++) {
        /* HL is guessed from the component before; LH and HH from the subband before. */
        const bool follows_sibling = bands.band[band].orientation > BAND_HL;
        for (uint32_t component = 0; component < header->format.components; component++) {
            map_part part = {next, blocks_across(bands.band[band].width, header->block_log2),
                             blocks_across(bands.band[band].height, header->block_log2)};
            const map_part none = {0};
            code_part(syntax, &model, part,
                      follows_sibling ? before[component]
                                      : (component > 0 ? before[component - 1] : none));
            next += (size_t)part.across * part.down;
            before[component] = part.across * part.down > 0 ? part : none;
        }
    }
}

static void code_outline(header_syntax *syntax)
{
    codec_header *header = &syntax->header;
    header->block_log2 =
        MIN_BLOCK_LOG2 + syntax_fixed(syntax, 3, header->block_log2 - MIN_BLOCK_LOG2);
    header->thumbnail_planes = syntax_fixed(syntax, 5, header->thumbnail_planes);
    header->is_best_unfiltered =
        syntax_fixed(syntax, header_may_restore(header), header->is_best_unfiltered);
    if (header->block_log2 > MAX_BLOCK_LOG2 || header->thumbnail_planes > header->planes) {
        syntax_reject(syntax);
    }
}

static void code_model(header_syntax *syntax)
{
    code_activity_map(syntax);
    syntax_bytes(syntax, &syntax->header.thumbnail, &syntax->header.thumbnail_size);
}

typedef struct round_syntax {
    layer_syntax table;
    adaptive_bit pass_counts[CODEC_PASSES];
    number_model gains[2], bias, refinement_gain;
} round_syntax;

static void code_layer(round_syntax *rounds, codec_layer layer)
{
    header_syntax *syntax = rounds->table.syntax;
    if (!layers_begin(&rounds->table, &layer)) {
        return;
    }
    layer.gain = syntax_signed(syntax, &rounds->gains[layer.kind == LAYER_SIGN], layer.gain);
    if (layer.kind != LAYER_SIGN) {
        layer.bias = syntax_signed(syntax, &rounds->bias, layer.bias);
        layer.refinement_gain =
            syntax_signed(syntax, &rounds->refinement_gain, layer.refinement_gain);
    }
    layers_end(&rounds->table, &layer);
}

static void code_layers(header_syntax *syntax)
{
    const codec_header *header = &syntax->header;
    round_syntax rounds = {.table = {.syntax = syntax, .last_psnr = header->base_psnr}};
    passes_count_positions(header, rounds.table.positions);
    const bool has_choice =
        header->version >= CODEC_JOINT_VERSION && header->planes > header->thumbnail_planes;
    const bool is_joint = syntax_fixed(syntax, has_choice, header_is_joint(header));
    for (uint32_t plane = header->planes - header->thumbnail_planes; plane > 0; plane--) {
        for (uint32_t pass = 0; pass < CODEC_PASSES && syntax_is_sound(syntax);) {
            const uint32_t written =
                syntax_reads(syntax) ? 1 : header->layers[rounds.table.layers].pass_count;
            codec_layer place = {.kind = is_joint ? LAYER_JOINT : LAYER_MAGNITUDE,
                                 .plane = plane,
                                 .first_pass = pass};
            place.pass_count = 1 + syntax_tree(syntax, rounds.pass_counts, 2, written - 1);
            pass += place.pass_count;
            if (pass > CODEC_PASSES) {
                syntax_reject(syntax);
            }
            code_layer(&rounds, place);
            if (!is_joint) {
                place.kind = LAYER_SIGN;
                code_layer(&rounds, place);
            }
        }
    }
}

const header_grammar trained_grammar = {.code_outline = code_outline,
                                        .code_model = code_model,
                                        .code_layers = code_layers,
                                        .count_positions = passes_count_positions};
