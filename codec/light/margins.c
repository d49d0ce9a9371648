#include "codec/light/margins.h"

#include "codec/base/fixed.h"
#include "codec/base/maths.h"
#include "codec/code/block.h"
#include "codec/code/generate.h"
#include "codec/header/pack.h"
#include "codec/profiles/default/syntax.h"

/* Shares, overheads and dispersions are in thousandths. */
enum {
    MILLE = 1000,
    /* The figures of the full encoder. */
    WORST_SHARE = 50,
    RISE_BEND = 1100,
    TAIL_OVERHEAD = 1010,
    OVERHEAD_PER_OCTAVE = 400,
    DEVIATIONS = 3100,
    MARGIN_BITS = 40,
    SHORT_BELOW = 1500,
    OWN_DISPERSION = 600,
    HEADER_OVERHEAD = 1200,
    HEADER_LOW_RATE_OVERHEAD = 600,
    HEADER_DEVIATIONS = 5,
    LEAST_HEADER_EXPANSION = 16,
    MOST_SHORT_PACKETS = 150,
    MOST_SHORT_MARGIN = 18,
    SOLVED_OVERHEAD = 1030,
    SOLVED_SPARE_BITS = 16,
    /* So many are passed at the full encoder's risk of losing the header. */
    ARRIVAL_DEVIATIONS = 2652,
    /* What a source of the usual sureness adds. */
    MAGNITUDE_DISPERSION = 1000,
    SIGN_DISPERSION = 250,
    /* No code of the table takes more scratch for a group than this, in tenths of a word. */
    WORDS_PER_GROUP = 48,
    SPARE_WORDS = 200,
    /* The error of an estimate: its variance for each bit, and its part that grows with the length.
     */
    ESTIMATE_DISPERSION = 1500,
    ESTIMATE_SPREAD = 42,
    ESTIMATE_DEVIATIONS = 2800,
    /* The errors of a layer's subbands partly cancel. A codeword with only some of them has this
       spread in addition, times the share of the layer that it lacks. */
    PART_SPREAD = 125,
    /* An undamaged codeword has to decode even where the estimate is out by this much more. */
    UNDAMAGED_OVERHEAD = 1250,
    /* The commonest classes stand in for those that only the priors could tell apart. */
    SPARSE_CLASS = FIRST_SPARSE_CLASS + 2,
    SIGN_CLASS = FIRST_SIGN_CLASS,
    TINY_BELOW = 600,
    LARGEST_OUTER = 3,
    /* The check bits are as open as bits can be, which makes a tiny layer dense. */
    USUAL_CHECK_BITS = 48
};

typedef struct link_figures {
    uint32_t capacity;   /* in CHANNEL_UNIT */
    uint32_t dispersion; /* for each bit carried */
    bool only_erases;
} link_figures;

static link_figures figures_of(codec_channel channel)
{
    const channel_moments moments = channel_moments_of(channel);
    return (link_figures){moments.capacity,
                          moments.dispersion / maths_max(moments.capacity / MILLE, 1),
                          channel.kind == CHANNEL_ERASURE || channel.kind == CHANNEL_CLEAN};
}

static uint32_t per_mille(uint64_t value, uint32_t thousandths)
{
    return (uint32_t)(value * thousandths / MILLE);
}

/* The channel that the layers within this part of the picture's bits are planned for. */
static link_figures link_for(link_figures best, link_figures worst, uint64_t part, uint64_t whole)
{
    if (part >= whole || worst.capacity >= best.capacity) {
        return best;
    }
    const int32_t octaves = fixed_log2(whole) - fixed_log2(part + 1);
    const int32_t log_distance =
        fixed_log2((uint64_t)octaves + 1) - fixed_log2((uint64_t)(fixed_log2(MILLE / WORST_SHARE)));
    const int32_t log_bent =
        log_distance < 0 ? fixed_multiply(log_distance, FIXED_ONE / MILLE * RISE_BEND) : 0;
    const int32_t bent = (int32_t)fixed_exp2(log_bent + FIXED_BITS * FIXED_ONE);
    const int32_t log_best = fixed_log2(best.capacity);
    return (link_figures){
        (uint32_t)fixed_exp2(log_best +
                             fixed_multiply(bent, fixed_log2(worst.capacity) - log_best)),
        (uint32_t)((int32_t)best.dispersion +
                   fixed_multiply(bent, (int32_t)(worst.dispersion - best.dispersion))),
        worst.only_erases && best.only_erases};
}

/* Consecutive segments' part of a layer. */
typedef struct layer_piece {
    uint32_t positions, entropy;
    uint32_t most; /* what its entropy may be in a picture that the estimate does not suit */
} layer_piece;

static uint32_t class_of(codec_layer_kind kind, layer_piece piece)
{
    static const uint8_t dense_from_percent[] = {42, 58, 72, 84, 93};
    uint32_t rank = 0;
    while (rank < sizeof dense_from_percent &&
           100 * (piece.entropy + USUAL_CHECK_BITS) >=
               dense_from_percent[rank] * (piece.positions + USUAL_CHECK_BITS)) {
        rank++;
    }
    if (rank > 0) {
        return FIRST_DENSE_CLASS + rank - 1;
    }
    if (piece.entropy < SHORT_BELOW) {
        return kind == LAYER_SIGN;
    }
    return kind == LAYER_SIGN ? SIGN_CLASS : SPARSE_CLASS;
}

static uint32_t whole_groups(uint64_t bits)
{
    return bits < CODEC_MAX_CHANNEL_BITS
               ? maths_max(maths_divide_up((uint32_t)bits, LANES), 1) * LANES
               : CODEC_MAX_CHANNEL_BITS;
}

static uint64_t channel_bits_for(uint32_t load, uint32_t dispersion, uint32_t deviations,
                                 uint32_t capacity)
{
    const uint32_t margin = per_mille(fixed_sqrt(per_mille(load, dispersion)), deviations);
    return (uint64_t)(load + margin + MARGIN_BITS) * CHANNEL_UNIT / capacity;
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

static codec_codeword design_piece(const codec_layer *layer, layer_piece piece, link_figures link,
                                   link_figures best)
{
    const codec_layer_kind kind = layer->kind;
    const uint32_t column = design_column(link.capacity / (CHANNEL_UNIT / 100), link.only_erases);
    const code_design *design = &trained_designs[class_of(kind, piece)][column];
    codec_codeword codeword = {.source_length = piece.positions, .code = design_code(*design)};
    codeword.code.outer = design_outer(piece.entropy);
    if (piece.entropy < TINY_BELOW) {
        make_regular(&codeword.code);
    }
    uint32_t load = per_mille(piece.entropy + CODE_CRC_BITS + code_outer_bits(&codeword.code),
                              per_mille(design->overhead, TAIL_OVERHEAD));
    const uint32_t lowest = design_column_bound(column, false) * (CHANNEL_UNIT / 100);
    if (link.capacity < lowest) {
        load += (uint32_t)fixed_multiply((int32_t)per_mille(load, OVERHEAD_PER_OCTAVE),
                                         fixed_log2(lowest) - fixed_log2(link.capacity));
    }
    const uint32_t own =
        OWN_DISPERSION + (kind == LAYER_SIGN ? SIGN_DISPERSION : MAGNITUDE_DISPERSION);
    const uint32_t part_spread =
        (uint32_t)(PART_SPREAD * (layer->entropy_bits - piece.entropy) / (layer->entropy_bits + 1));
    const uint32_t unsure =
        own + ESTIMATE_DISPERSION +
        per_mille(load, ESTIMATE_SPREAD * ESTIMATE_SPREAD + part_spread * part_spread);
    /* What a layer has in hand for a worse channel also covers the error of its estimate. */
    const uint64_t needs[] = {
        channel_bits_for(load, own + link.dispersion, DEVIATIONS, link.capacity),
        channel_bits_for(load, unsure + best.dispersion, ESTIMATE_DEVIATIONS, best.capacity),
        channel_bits_for(load + per_mille(maths_max(piece.most, piece.entropy) - piece.entropy,
                                          design->overhead),
                         unsure, ESTIMATE_DEVIATIONS, CHANNEL_UNIT)};
    for (size_t i = 0; i < sizeof needs / sizeof *needs; i++) {
        codeword.channel_bits = maths_max(codeword.channel_bits, whole_groups(needs[i]));
    }
    return codeword;
}

void margins_size_scratch(light_state *state)
{
    const uint64_t positions = picture_sample_count(&state->header.format);
    const int64_t segment = SEGMENT_BLOCKS << 2 * LIGHT_BLOCK_LOG2;
    state->fold_words =
        (uint32_t)maths_clamp((int64_t)positions, 0, segment) / LANES * WORDS_PER_GROUP / 10 +
        SPARE_WORDS;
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
        (uint32_t)maths_clamp(tally->costs[layer->kind] >> COST_BITS, least, tally->positions);
    /* At worst the decoder takes signs as they come. */
    const uint32_t most =
        is_sign ? tally->new_ones : maths_max(per_mille(entropy, UNDAMAGED_OVERHEAD), 2 * least);
    return (layer_piece){tally->positions, entropy, maths_min(most, tally->positions)};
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
                             open.most + next.most};
        codec_codeword codeword = design_piece(layer, open, link, best);
        const bool is_full = !is_first && !folds_in_memory(state, &codeword);
        if (is_full) {
            open = next;
            codeword = design_piece(layer, open, link, best);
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
    uint64_t total = 0;
    header->layer_count = 0;
    for (uint32_t plane = header->planes; plane > 0; plane--) {
        const uint32_t rounds = plane <= state->split_planes ? 2 : 1;
        for (uint32_t i = 0; i < 2 * rounds; i++) {
            codec_layer *layer = &header->layers[header->layer_count++];
            /* Until the qualities are known, these stand for them in the header's size. */
            *layer = (codec_layer){.kind = (codec_layer_kind)(i % 2),
                                   .plane = plane,
                                   .first_pass = i / 2 * 2,
                                   .pass_count = CODEC_PASSES / rounds,
                                   .psnr = header->layer_count / 2 * 3 * CODEC_PSNR_UNIT +
                                           header->layer_count / 2 % 3 * 5};
            for (uint32_t segment = 0; segment < light_segments(state); segment++) {
                layer->entropy_bits += piece_of(state, segment, layer).entropy;
            }
            total += layer->entropy_bits;
        }
    }
    return total;
}

static uint32_t header_expansion_for(uint32_t size, link_figures worst)
{
    const uint32_t poorness = MILLE - worst.capacity / MILLE;
    const uint32_t squared = per_mille(poorness, poorness);
    const uint32_t spread =
        fixed_sqrt((OWN_DISPERSION + worst.dispersion) * MILLE / (8 * size + 64));
    const uint32_t overhead = HEADER_OVERHEAD +
                              per_mille(HEADER_LOW_RATE_OVERHEAD, per_mille(squared, squared)) +
                              HEADER_DEVIATIONS * spread;
    return (uint32_t)maths_clamp(maths_divide_up(8 * overhead * MILLE, worst.capacity),
                                 LEAST_HEADER_EXPANSION, MAX_HEADER_EXPANSION);
}

/* Where packets are few, the share that arrives varies. The fewest to expect come from the normal
 * distribution, corrected for the binomial's skew. */
static uint32_t short_expansion_for(const light_state *state, uint32_t size, uint32_t capacity)
{
    const uint32_t mean = state->packets * capacity;
    const uint32_t below =
        per_mille(fixed_sqrt(mean * (MILLE - capacity)), ARRIVAL_DEVIATIONS) + 2 * capacity;
    const uint32_t fewest = (maths_max(mean + 3 * MILLE / 2, below + MILLE) - below) / MILLE;
    const uint32_t bits = codec_block_bits(size, 8);
    const uint32_t needed = per_mille(8 * size, SOLVED_OVERHEAD) + SOLVED_SPARE_BITS;
    const uint32_t affordable =
        state->header.header_expansion + per_mille(state->payload, 8 * MOST_SHORT_MARGIN) / bits;
    return maths_min(
        maths_min(maths_divide_up(8 * needed / fewest * state->packets, bits), affordable),
        MAX_HEADER_EXPANSION);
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
    const link_figures best = figures_of(header->channel);
    const link_figures worst = figures_of(header->worst);
    const uint64_t total = list_layers(state);
    uint64_t so_far = 0;
    header->codeword_count = 0;
    for (codec_layer *round = header->layers; round < header->layers + header->layer_count;
         round += 2) {
        so_far += round[0].entropy_bits + round[1].entropy_bits;
        const link_figures link = link_for(best, worst, so_far, total);
        if (!cut_layer(state, &round[0], link, best) || !cut_layer(state, &round[1], link, best)) {
            return UINT32_MAX;
        }
    }
    /* A few bytes more allow for what is still to change in it. */
    const uint32_t size = (uint32_t)pack_header(header, &trained_grammar, NULL, 0) + 2;
    header->header_expansion = header_expansion_for(size, worst);
    if (state->packets - 1 < MOST_SHORT_PACKETS && worst.only_erases &&
        header->codeword_count != 0) {
        header->header_expansion = maths_max(
            header->header_expansion, short_expansion_for(state, size, worst.capacity / MILLE));
    }
    return payload_with(
        state,
        size + (size + header->layer_count > state->most_header_bytes ? header->layer_count : 0));
}

static void set_length(const light_state *state, codec_codeword *codeword, uint64_t bits)
{
    codeword->channel_bits = maths_min(whole_groups(bits), state->most_channel_bits);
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
            LEAST_HEADER_EXPANSION, MAX_HEADER_EXPANSION);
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
