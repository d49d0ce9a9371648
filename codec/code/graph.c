#include "codec/code/graph.h"

#include "codec/base/maths.h"

enum {
    DOPED_RUN = 8,
    PLAIN_WEIGHT = 16,
    DOPED_WEIGHT = 5,
    /* Any run of groups has each kind in its proportion, but for a few: these are their copies. */
    EDGE_SLACK = 96
};

/* Trellis stages per channel bit, in sixteenths. */
static const uint8_t stretch_sixteenths[16] = {0,  16, 17, 18, 20, 22, 24, 26,
                                               28, 32, 36, 40, 48, 56, 64, 80};
static const uint8_t heavy_copies[4] = {3, 4, 6, 10};
static const uint8_t doped_32nds[8] = {0, 1, 2, 4, 6, 8, 12, 16};
static const uint8_t outer_bits[4] = {0, 16, 32, CODE_MAX_OUTER_BITS};

uint32_t code_outer_bits(const codec_code *code)
{
    return outer_bits[code->outer];
}

/* By Euclid's algorithm; 0 if `value` has no inverse. */
static uint32_t inverse_modulo(uint32_t value, uint32_t modulus)
{
    uint32_t rests[2] = {modulus, value};
    int32_t factors[2] = {0, 1};
    while (rests[1] != 0) {
        const uint32_t quotient = rests[0] / rests[1];
        const uint32_t rest = rests[0] - quotient * rests[1];
        const int32_t factor = factors[0] - (int32_t)quotient * factors[1];
        rests[0] = rests[1];
        rests[1] = rest;
        factors[0] = factors[1];
        factors[1] = factor;
    }
    return rests[0] == 1 && modulus > 0 ? (uint32_t)(factors[0] + (int32_t)modulus) % modulus : 0;
}

uint32_t code_golden_stride(uint32_t count)
{
    /* Index i gets the rank i * golden, so that the gaps within any run of ranks take three
     * lengths at most and follow no short period. The stride undoes that product. */
    uint32_t golden = (uint32_t)(((uint64_t)count * CODE_GOLDEN_FRACTION) >> 32);
    while (count > 1 && inverse_modulo(golden, count) == 0) {
        golden++;
    }
    return inverse_modulo(golden, count);
}

static uint32_t count_stages(const code_graph *graph, uint32_t channel_bits)
{
    uint32_t stages = graph->groups;
    if (graph->code.stretch > 0) {
        const uint32_t parity_bits = channel_bits - maths_min(channel_bits, graph->systematic_bits);
        const uint32_t wanted = maths_divide_up(
            parity_bits * stretch_sixteenths[graph->code.stretch], 16 * CODE_MAIN_BRANCHES * LANES);
        stages = maths_max(wanted, 1);
    }
    /* A trellis whose length is a multiple of its period cannot bite its tail. */
    return stages + (stages % trellis_shape_of(graph->trellis).period == 0);
}

code_graph code_graph_of(code_family family, const codec_codeword *codeword)
{
    code_graph graph = {.trellis = family.trellis,
                        .code = codeword->code,
                        .source_length = codeword->source_length,
                        .runs_in_lanes = family.runs_in_lanes,
                        .source_groups = maths_divide_up(codeword->source_length, LANES)};
    graph.groups = graph.source_groups + (CODE_CRC_BITS + code_outer_bits(&graph.code)) / LANES;
    graph.systematic_bits = graph.code.systematic ? graph.groups * LANES : 0;
    graph.stages = count_stages(&graph, codeword->channel_bits);
    graph.puncture_stride = code_golden_stride(graph.stages);
    return graph;
}

code_graph code_graph_in(const codec_header *header, code_family family,
                         const codec_codeword *codeword)
{
    code_graph graph = code_graph_of(family, codeword);
    graph.scattered_words = header_scatters(header) ? codeword->channel_bits / LANES : 0;
    return graph;
}

uint32_t code_most_edges(const code_graph *graph)
{
    const codec_code *code = &graph->code;
    const uint32_t in_32nds =
        32U + code->heavies * (heavy_copies[code->heavy_class] - 1U) + code->triples;
    return graph->groups * in_32nds / 32 + EDGE_SLACK;
}

void code_shuffle_start(code_shuffle *shuffle, const code_graph *graph, uint32_t branch)
{
    const codec_code *code = &graph->code;
    shuffle->random = (uint64_t)graph->source_length << 32 | (branch * 4 + code->seed);
    shuffle->is_main = branch < CODE_MAIN_BRANCHES;
    shuffle->further_branches = branch - CODE_MAIN_BRANCHES;
    for (uint32_t kind = 0; kind < CODE_GROUP_KINDS; kind++) {
        const bool has_third = shuffle->is_main && kind < 2U * code->heavies + 4U * code->triples &&
                               (kind + branch) % 2 == 0;
        shuffle->copies[kind] =
            kind < 2U * code->heavies ? heavy_copies[code->heavy_class] : (uint8_t)(1 + has_third);
    }
}

static bool is_doped(const code_dealer *dealer, uint32_t stage)
{
    return (stage / DOPED_RUN * dealer->doped_32nds) % 32 < dealer->doped_32nds;
}

code_dealer code_dealer_start(const code_graph *graph, uint32_t edge_count)
{
    static const uint8_t weights[2] = {PLAIN_WEIGHT, DOPED_WEIGHT};
    code_dealer dealer = {.doped_32nds = doped_32nds[graph->code.doping]};
    for (uint32_t stage = 0; stage < graph->stages; stage += DOPED_RUN) {
        dealer.total_weight +=
            weights[is_doped(&dealer, stage)] * maths_min(DOPED_RUN, graph->stages - stage);
    }
    for (size_t kind = 0; dealer.total_weight > 0 && kind < 2; kind++) {
        dealer.whole[kind] = weights[kind] * edge_count / dealer.total_weight;
        dealer.rest[kind] = weights[kind] * edge_count % dealer.total_weight;
    }
    return dealer;
}

uint32_t code_deal(code_dealer *dealer)
{
    const size_t kind = is_doped(dealer, dealer->stage++);
    dealer->dealt += dealer->whole[kind];
    dealer->owed += dealer->rest[kind];
    if (dealer->owed >= dealer->total_weight) {
        dealer->owed -= dealer->total_weight;
        dealer->dealt++;
    }
    return dealer->dealt;
}

uint32_t code_branches_within(const code_graph *graph, uint64_t channel_bits)
{
    if (channel_bits <= graph->systematic_bits) {
        return 0;
    }
    const uint64_t last = (channel_bits - graph->systematic_bits - 1) / LANES / graph->stages;
    return maths_max((uint32_t)last + 1, CODE_MAIN_BRANCHES);
}

code_cursor code_cursor_start(const code_graph *graph, uint32_t branch)
{
    /* The two main branches take turns. Further ones follow one after another, in their own order,
     * so that a part of one is an unpunctured stretch of its trellis. */
    return branch < CODE_MAIN_BRANCHES
               ? (code_cursor){branch, CODE_MAIN_BRANCHES, 0, graph->puncture_stride}
               : (code_cursor){branch * graph->stages, 1, 0, 1};
}
