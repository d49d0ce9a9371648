#include "codec/light/margins.h"

#include "codec/base/fixed.h"
#include "codec/base/maths.h"
#include "codec/code/block.h"
#include "codec/code/generate.h"
#include "codec/header/pack.h"
#include "codec/model/margin.h"
#include "codec/profiles/default/syntax.h"

/* Shares, overheads and dispersions are in thousandths. */
enum {
    /* What a source of the usual sureness adds. */
    MAGNITUDE_DISPERSION = 1000,
    SIGN_DISPERSION = 250,
    /* No code of the tables takes more scratch for a group than this, in tenths of a word. */
    WORDS_PER_GROUP = 48,
    WORDS_WITHOUT_HEAVIES = 25,
    SPARE_WORDS = 200,
    /* A picture of so few samples is likely to be on a small board, and gets only so many words.
     * They are enough for any segment in a code without heavy bits. */
    SMALL_PICTURE = 1 << 18,
    SMALL_FOLD_WORDS = 10900,
    /* The error of an estimate: its variance for each bit, and its part that grows with the length.
     */
    ESTIMATE_DISPERSION = 1500,
    ESTIMATE_SPREAD = 42,
    ESTIMATE_DEVIATIONS = 2800,
    /* The errors of a layer's subbands partly cancel. A codeword with only some of them has this
       spread in addition, times the share of the layer that it lacks. */
    PART_SPREAD = 125,
    /* An undamaged codeword has to decode even where the estimate is out by this much more,
       and by so many times its square root. */
    UNDAMAGED_OVERHEAD = 1320,
    UNDAMAGED_ROOTS = 6,
    /* Where this share of the positions are new, it has to decode without the model too. */
    BUSY_SHARE = 90,
    /* A sparse layer has so many positions for each bit of its entropy. Its ones are isolated, like
       stars, where each costs so many bits or has so many positions. */
    SPARSE_POSITIONS = 6,
    ISOLATED_BITS = 6,
    ISOLATED_POSITIONS = 100,
    /* Signs at this share of the positions fill whole groups, and need this much more for their
       third copies. */
    CROWDED_SHARE = 300,
    CROWDED_OVERHEAD = 1150,
    LEAST_FOR_TRIPLES = 140, /* of entropy; a shorter trellis has room for only half of them */
    HALF_TRIPLES = 8,
    MOST_TRIPLES = 15,
    /* The commonest classes stand in for those that only the priors could tell apart. */
    SPARSE_CLASS = FIRST_SPARSE_CLASS + 2,
    SIGN_CLASS = FIRST_SIGN_CLASS,
    /* With this, joint layers bear as much damage as separate ones. */
    JOINT_TAIL_OVERHEAD = 1020,
    TINY_BELOW = 600,
    LARGEST_OUTER = 3,
    /* The check bits are as open as bits can be, which makes a tiny layer dense. */
    USUAL_CHECK_BITS = 48
};

/* Consecutive segments' part of a layer. */
typedef struct layer_piece {
    uint32_t positions, entropy, new_ones, old_ones;
    uint32_t signs; /* of a joint layer: a bit each, on top of `entropy` and `most` */
    uint32_t most;  /* what its entropy may be in a picture that the estimate does not suit */
} layer_piece;

static uint32_t class_of(codec_layer_kind kind, uint32_t entropy, uint32_t length)
{
    const uint32_t rank = trained_dense_rank(entropy + USUAL_CHECK_BITS, length + USUAL_CHECK_BITS);
    if (rank > 0) {
        return (kind == LAYER_JOINT ? FIRST_DENSE_JOINT_CLASS : FIRST_DENSE_CLASS) + rank - 1;
    }
    if (entropy < DESIGN_SHORT_ENTROPY) {
        return kind == LAYER_SIGN;
    }
    if (kind != LAYER_JOINT) {
        return kind == LAYER_SIGN ? SIGN_CLASS : SPARSE_CLASS;
    }
    /* Signs that nobody guesses are as open as bits can be, so it is the last row of its range. */
    return entropy < per_mille(length, MIDDLE_JOINT_DENSITY) ? FIRST_MIDDLE_JOINT_CLASS - 1
           : entropy < per_mille(length, HIGH_JOINT_DENSITY) ? FIRST_HIGH_JOINT_CLASS - 1
                                                             : FIRST_DENSE_JOINT_CLASS - 1;
}

/* Now and then an irregular graph has a knot that no evidence undoes, and without a trial decode
 * nothing would notice. A regular one with the largest outer parity has next to none. It is for
 * codewords that are tiny, or so long for their source that the threshold matters little. */
static void make_regular(codec_code *code)
{
    code->triples = 0;
    code->heavies = 0;
    code->outer = LARGEST_OUTER;
}

/* For a decoder that knows only how many of the coefficients are new. */
static uint32_t entropy_without_model(layer_piece piece)
{
    const uint32_t ones = piece.new_ones;
    const uint32_t zeros = piece.positions - piece.old_ones - ones;
    const int32_t log_all = fixed_log2(ones + zeros + 1);
    return piece.old_ones +
           (uint32_t)(fixed_multiply((int32_t)ones, log_all - fixed_log2(ones + 1)) +
                      fixed_multiply((int32_t)zeros, log_all - fixed_log2(zeros + 1)));
}

static codec_codeword design_piece(const codec_layer *layer, layer_piece piece, link_figures link,
                                   link_figures best)
{
    const codec_layer_kind kind = layer->kind;
    const uint32_t entropy = piece.entropy + piece.signs;
    const uint32_t length = piece.positions + piece.signs;
    const bool is_joint = kind == LAYER_JOINT;
    const uint32_t row = class_of(kind, entropy, length);
    const code_design *design =
        (is_joint ? joint_designs[row] : trained_designs[row]) + margin_column(link);
    codec_codeword codeword = {
        .source_length = length, .code = design_code(*design), .sign_count = piece.signs};
    codeword.code.outer = design_outer(entropy);
    const bool is_tiny = entropy < TINY_BELOW;
    if (is_tiny) {
        make_regular(&codeword.code);
    }
    /* Where the priors cannot place a one, two copies of it do not either, however long the
     * codeword is: too many other sets of ones would give the same bits. So it gets three. */
    const bool has_room = entropy >= LEAST_FOR_TRIPLES;
    const bool is_sparse =
        (has_room || kind != LAYER_SIGN) && piece.positions >= SPARSE_POSITIONS * piece.entropy;
    const bool is_isolated =
        kind != LAYER_SIGN && (piece.entropy >= ISOLATED_BITS * piece.new_ones ||
                               piece.positions >= ISOLATED_POSITIONS * piece.new_ones);
    const bool is_crowded = kind == LAYER_SIGN && !codeword.code.systematic && has_room &&
                            piece.new_ones >= per_mille(piece.positions, CROWDED_SHARE);
    if (is_crowded || (is_sparse && (is_tiny || is_isolated))) {
        make_regular(&codeword.code);
        codeword.code.triples = has_room ? MOST_TRIPLES : HALF_TRIPLES;
    }
    uint32_t load = per_mille(
        entropy + CODE_CRC_BITS + code_outer_bits(&codeword.code),
        per_mille(design->overhead, is_joint ? JOINT_TAIL_OVERHEAD : TRAINED_TAIL_OVERHEAD));
    load = margin_beyond_table(is_crowded ? per_mille(load, CROWDED_OVERHEAD) : load, link,
                               TRAINED_OVERHEAD_PER_OCTAVE);
    const uint32_t own =
        MARGIN_OWN_DISPERSION + (kind == LAYER_SIGN ? SIGN_DISPERSION : MAGNITUDE_DISPERSION);
    const uint32_t part_spread =
        (uint32_t)(PART_SPREAD * (layer->entropy_bits - entropy) / (layer->entropy_bits + 1));
    const uint32_t unsure =
        own + ESTIMATE_DISPERSION +
        per_mille(load, ESTIMATE_SPREAD * ESTIMATE_SPREAD + part_spread * part_spread);
    /* What a layer has in hand for a worse channel also covers the error of its estimate. */
    const uint32_t planned =
        maths_max(margin_channel_bits(load, own, MARGIN_DEVIATIONS, link),
                  margin_channel_bits(load, unsure, ESTIMATE_DEVIATIONS, best));
    if (kind != LAYER_SIGN &&
        piece.new_ones >= per_mille(piece.positions - piece.old_ones, BUSY_SHARE)) {
        piece.most = maths_max(piece.most, entropy_without_model(piece));
    }
    const uint32_t most = maths_min(
        piece.most + (kind == LAYER_SIGN ? 0 : UNDAMAGED_ROOTS * fixed_sqrt(piece.entropy)),
        piece.positions);
    const uint32_t excess =
        per_mille(maths_max(most, piece.entropy) - piece.entropy, design->overhead);
    const link_figures clean = {.capacity = CHANNEL_UNIT};
    codeword.channel_bits =
        maths_max(planned, margin_channel_bits(load + excess, unsure, ESTIMATE_DEVIATIONS, clean));
    return codeword;
}

void margins_size_scratch(light_state *state, uint32_t coefficients)
{
    const uint64_t positions = picture_sample_count(&state->header.format);
    const int64_t segment = SEGMENT_BLOCKS << 2 * LIGHT_BLOCK_LOG2;
    state->fold_words =
        (uint32_t)maths_clamp((int64_t)positions, 0, segment) / LANES * WORDS_PER_GROUP / 10 +
        SPARE_WORDS;
    if (positions <= SMALL_PICTURE) {
        state->fold_words = maths_min(state->fold_words, SMALL_FOLD_WORDS);
    }
    if (light_joins_signs(state)) {
        state->fold_words +=
            maths_min(coefficients, (uint32_t)segment) / LANES * WORDS_WITHOUT_HEAVIES / 10;
    }
    /* Once a picture has several segments, no codeword needs a third of the budget. */
    state->most_channel_bits =
        maths_min(maths_max(state->payload / 3, maths_min(state->payload, (uint32_t)segment)),
                  CODEC_MAX_CHANNEL_BITS) /
        LANES * LANES;
    /* Without any stretch, two trellises share the channel bits. */
    state->scratch_words =
        maths_max(state->fold_words + state->most_channel_bits / (CODE_MAIN_BRANCHES * LANES) + 2,
                  (uint32_t)block_scratch_words(state->most_header_bytes));
}

static bool folds_in_memory(const light_state *state, const codec_codeword *codeword)
{
    const code_graph graph = {
        .code = codeword->code,
        .groups =
            maths_divide_up(codeword->source_length + CODE_CRC_BITS + CODE_MAX_OUTER_BITS, LANES)};
    return graph.groups + code_most_edges(&graph) <= state->fold_words &&
           codeword->channel_bits <= state->most_channel_bits;
}

static layer_piece piece_of(const light_state *state, uint32_t segment, const codec_layer *layer)
{
    const round_tally *tally = &state->tallies[segment][layer->plane - 1][layer->first_pass / 2];
    const bool is_sign = layer->kind == LAYER_SIGN;
    /* The terms of a regular pattern can cancel, far below what any coefficient costs. */
    const uint32_t least = is_sign ? tally->new_ones / 4 : tally->new_ones + tally->old_ones / 2;
    const uint32_t entropy =
        (uint32_t)maths_clamp(tally->costs[is_sign] >> COST_BITS, least, tally->positions);
    /* At worst the decoder takes signs as they come. */
    const uint32_t most =
        is_sign ? tally->new_ones : maths_max(per_mille(entropy, UNDAMAGED_OVERHEAD), 2 * least);
    const uint32_t signs = layer->kind == LAYER_JOINT ? tally->new_ones : 0;
    return (layer_piece){tally->positions, entropy, tally->new_ones,
                         tally->old_ones,  signs,   maths_min(most, tally->positions)};
}

/* Makes each codeword as long as the memory allows. False if that is not enough. */
static bool cut_layer(light_state *state, codec_layer *layer, link_figures link, link_figures best)
{
    codec_header *header = &state->header;
    layer->first_codeword = header->codeword_count;
    layer_piece open = {0};
    for (uint32_t segment = 0; segment < light_segments(state); segment++) {
        const layer_piece next = piece_of(state, segment, layer);
        if (next.positions == 0) {
            continue;
        }
        const bool is_first = open.positions == 0;
        open = (layer_piece){open.positions + next.positions, open.entropy + next.entropy,
                             open.new_ones + next.new_ones,   open.old_ones + next.old_ones,
                             open.signs + next.signs,         open.most + next.most};
        codec_codeword codeword = design_piece(layer, open, link, best);
        const bool is_full = !is_first && !folds_in_memory(state, &codeword);
        if (is_full) {
            open = next;
            codeword = design_piece(layer, open, link, best);
        }
        while (codeword.code.heavies > 0 && !folds_in_memory(state, &codeword)) {
            codeword.code.heavies--;
        }
        if (codeword.channel_bits > state->most_channel_bits ||
            ((is_first || is_full) && header->codeword_count++ == state->most_codewords)) {
            return false;
        }
        header->codewords[header->codeword_count - 1] = codeword;
    }
    layer->codeword_count = header->codeword_count - layer->first_codeword;
    return true;
}

/* Gives their entropy. */
static uint64_t list_layers(light_state *state)
{
    codec_header *header = &state->header;
    const uint32_t each = light_layers_in_round(state);
    uint64_t total = 0;
    header->layer_count = 0;
    for (uint32_t plane = header->planes; plane > 0; plane--) {
        const uint32_t rounds = plane <= state->split_planes ? 2 : 1;
        for (uint32_t i = 0; i < each * rounds; i++) {
            codec_layer *layer = &header->layers[header->layer_count++];
            /* Until the qualities are known, these stand for them in the header's size. */
            *layer = (codec_layer){.kind = light_joins_signs(state) ? LAYER_JOINT
                                                                    : (codec_layer_kind)(i % 2),
                                   .plane = plane,
                                   .first_pass = i / each * 2,
                                   .pass_count = CODEC_PASSES / rounds,
                                   .psnr = header->layer_count / each * 3 * CODEC_PSNR_UNIT +
                                           header->layer_count / each % 3 * 5};
            for (uint32_t segment = 0; segment < light_segments(state); segment++) {
                const layer_piece piece = piece_of(state, segment, layer);
                layer->entropy_bits += piece.entropy + piece.signs;
            }
            total += layer->entropy_bits;
        }
    }
    return total;
}

/* Far more than any budget if the header is too long for its memory. */
static uint32_t payload_with(const light_state *state, uint32_t header_size)
{
    const codec_header *header = &state->header;
    uint64_t bits = codec_block_bits(header_size, header->header_expansion);
    for (uint32_t i = 0; i < header->codeword_count; i++) {
        bits += header->codewords[i].channel_bits;
    }
    return header_size > state->most_header_bytes || bits > UINT32_MAX ? UINT32_MAX
                                                                       : (uint32_t)bits;
}

uint32_t margins_plan(light_state *state)
{
    codec_header *header = &state->header;
    const link_figures best = margin_link(header->channel);
    const link_figures worst = margin_link(header->worst);
    const uint64_t total = list_layers(state);
    uint64_t so_far = 0;
    header->codeword_count = 0;
    for (codec_layer *layer = header->layers; layer < header->layers + header->layer_count;
         layer++) {
        so_far += layer->entropy_bits;
        /* Magnitudes are of little use without their signs, so both are planned for one link. */
        const uint64_t signs = layer->kind == LAYER_MAGNITUDE ? layer[1].entropy_bits : 0;
        if (!cut_layer(state, layer, margin_link_for(best, worst, so_far + signs, total), best)) {
            return UINT32_MAX;
        }
    }
    /* A few bytes more allow for what is still to change in it. */
    const uint32_t size = (uint32_t)pack_header(header, &trained_grammar, NULL, 0) + 2;
    header->header_expansion = margin_for_few_packets(
        margin_header_expansion(size, worst, TRAINED_LEAST_EXPANSION), size, worst,
        header->codeword_count != 0 ? state->packets : 0, state->payload);
    return payload_with(
        state,
        size + (size + header->layer_count > state->most_header_bytes ? header->layer_count : 0));
}

static void set_length(const light_state *state, codec_codeword *codeword, uint64_t bits)
{
    codeword->channel_bits = maths_min(margin_whole_groups(bits), state->most_channel_bits);
    if (codeword->channel_bits >= codeword->source_length && !codeword->code.systematic) {
        make_regular(&codeword->code);
    }
    for (code_graph graph = margins_graph(state, codeword);
         codeword->code.stretch > 1 && code_scratch_words(&graph) > state->scratch_words;
         graph = margins_graph(state, codeword)) {
        codeword->code.stretch--;
    }
}

uint32_t margins_spend(light_state *state, uint8_t *packed)
{
    codec_header *header = &state->header;
    const uint32_t room = state->most_header_bytes;
    uint32_t size = (uint32_t)pack_header(header, &trained_grammar, packed, room);
    /* Longer codewords may change the header's size, so the first round stops a little short. */
    for (uint32_t round = 0, payload = payload_with(state, size);
         round == 0 || payload > state->payload; round++) {
        const uint64_t aim = state->payload - maths_min(state->payload / 2,
                                                        (round + 1) * 4 * header->header_expansion);
        header->header_expansion = (uint32_t)maths_clamp(
            (int64_t)((header->header_expansion * aim + payload / 64) / payload),
            TRAINED_LEAST_EXPANSION, MAX_HEADER_EXPANSION);
        for (codec_codeword *codeword = header->codewords;
             codeword < header->codewords + header->codeword_count; codeword++) {
            set_length(state, codeword,
                       (codeword->channel_bits * aim / payload + LANES / 2) / LANES * LANES);
        }
        size = (uint32_t)pack_header(header, &trained_grammar, packed, room);
        payload = payload_with(state, size);
    }
    return size;
}
