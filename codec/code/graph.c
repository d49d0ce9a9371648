#include "codec/code/graph.h"

#include "codec/base/maths.h"
#include "codec/base/random.h"

enum {
    DOPED_RUN = 8,
    PLAIN_WEIGHT = 16,
    DOPED_WEIGHT = 5,
    /* Further branches are wanted where the channel is poor, and light folding is what lets
     * decoding start there: they hold this share of a main branch's copies. */
    FURTHER_EIGHTHS = 3
};

/* 2^32 over the golden ratio: multiples of it spread evenly, however many are taken. */
#define GOLDEN_FRACTION 0x9E3779B9U
#define ROOT_TWO_FRACTION 0x6A09E667U

/* Trellis steps per channel bit, in sixteenths. */
static const uint8_t stretch_sixteenths[16] = {0,  16, 17, 18, 20, 22, 24, 26,
                                               28, 32, 36, 40, 48, 56, 64, 80};
static const uint8_t heavy_degrees[4] = {6, 8, 12, 20};
static const uint8_t doped_32nds[8] = {0, 1, 2, 4, 6, 8, 12, 16};
static const uint8_t outer_bits[4] = {0, 16, 32, CODE_MAX_OUTER_BITS};

uint32_t code_outer_bits(const codec_code *code)
{
    return outer_bits[code->outer];
}

/* By Euclid's algorithm; 0 if `value` has no inverse. */
static uint32_t inverse_modulo(uint32_t value, uint32_t modulus)
{
    int64_t rests[2] = {modulus, value};
    int64_t factors[2] = {0, 1};
    while (rests[1] != 0) {
        const int64_t quotient = rests[0] / rests[1];
        const int64_t rest = rests[0] - quotient * rests[1];
        const int64_t factor = factors[0] - quotient * factors[1];
        rests[0] = rests[1];
        rests[1] = rest;
        factors[0] = factors[1];
        factors[1] = factor;
    }
    return rests[0] == 1 && modulus > 0 ? (uint32_t)((factors[0] + modulus) % modulus) : 0;
}

uint32_t code_golden_stride(uint32_t count)
{
    /* Index i gets the rank i * golden, so that the gaps within any run of ranks take three
     * lengths at most and follow no short period. The stride undoes that product. */
    uint32_t golden = (uint32_t)(((uint64_t)count * GOLDEN_FRACTION) >> 32);
    while (count > 1 && inverse_modulo(golden, count) == 0) {
        golden++;
    }
    return inverse_modulo(golden, count);
}

/* How many copies of a group a branch holds. */
static uint32_t copies_in_branch(const code_graph *graph, uint32_t group, uint32_t branch)
{
    const codec_code *code = &graph->code;
    const uint32_t draw = (group * GOLDEN_FRACTION) >> 26;
    const uint32_t half_degree =
        draw < 2U * code->heavies ? heavy_degrees[code->heavy_class] / 2U : 1;
    if (branch >= CODE_MAIN_BRANCHES) {
        const uint32_t share = FURTHER_EIGHTHS * half_degree;
        const uint32_t before =
            ((group * ROOT_TWO_FRACTION) >> 29) + (branch - CODE_MAIN_BRANCHES) * share;
        return (before % 8 + share) / 8;
    }
    if (half_degree > 1) {
        return half_degree;
    }
    return draw < 2U * code->heavies + 4U * code->triples && (draw + branch) % 2 == 0 ? 2 : 1;
}

static uint32_t count_edges(const code_graph *graph, uint32_t branch)
{
    uint32_t count = 0;
    for (uint32_t group = 0; group < graph->groups; group++) {
        count += copies_in_branch(graph, group, branch);
    }
    return count;
}

static uint32_t count_steps(const code_graph *graph, uint32_t channel_bits)
{
    uint32_t steps = graph->groups;
    if (graph->code.stretch > 0) {
        const uint32_t parity_bits = channel_bits - maths_min(channel_bits, graph->systematic_bits);
        const uint32_t wanted = maths_divide_up(
            parity_bits * stretch_sixteenths[graph->code.stretch], 16 * CODE_MAIN_BRANCHES * LANES);
        steps = maths_max(wanted, 1);
    }
    /* A trellis whose length is a multiple of its period cannot bite its tail. */
    return steps + (steps % trellis_shape_of(graph->trellis).period == 0);
}

code_graph code_graph_of(trellis_kind trellis, bool runs_in_lanes, const codec_codeword *codeword)
{
    code_graph graph = {.trellis = trellis,
                        .code = codeword->code,
                        .source_length = codeword->source_length,
                        .runs_in_lanes = runs_in_lanes,
                        .source_groups = maths_divide_up(codeword->source_length, LANES)};
    graph.groups = graph.source_groups + (CODE_CRC_BITS + code_outer_bits(&graph.code)) / LANES;
    graph.systematic_bits = graph.code.systematic ? graph.groups * LANES : 0;
    graph.steps = count_steps(&graph, codeword->channel_bits);
    graph.puncture_stride = code_golden_stride(graph.steps);
    return graph;
}

code_graph code_graph_in(codec_profile profile, const codec_codeword *codeword)
{
    const bool is_papers = profile == PROFILE_FRESIA_CAIRE;
    return code_graph_of(is_papers ? TRELLIS_23_35 : TRELLIS_13_15, is_papers, codeword);
}

/* Shuffles while it fills, and gives each copy a rotation from the same draw. */
static void interleave(const code_graph *graph, uint32_t branch, uint32_t *edges)
{
    uint64_t state =
        ((uint64_t)graph->source_length << 32) + (uint64_t)branch * 4 + graph->code.seed;
    uint32_t count = 0;
    for (uint32_t group = 0; group < graph->groups; group++) {
        for (uint32_t copy = copies_in_branch(graph, group, branch); copy > 0; copy--, count++) {
            const uint64_t draw = random_next(&state);
            const uint32_t place = (uint32_t)(((draw >> 32) * (count + 1)) >> 32);
            edges[count] = place < count ? edges[place] : 0;
            edges[place] = group * LANES + (uint32_t)(draw % LANES);
        }
    }
}

static uint32_t step_weight(const code_graph *graph, uint32_t step)
{
    const uint32_t share = doped_32nds[graph->code.doping];
    return (step / DOPED_RUN * share) % 32 < share ? DOPED_WEIGHT : PLAIN_WEIGHT;
}

/* Deals the edges out to the steps in proportion to their weights. */
static void deal_edges(const code_graph *graph, uint32_t edge_count, uint32_t *first_edge)
{
    uint64_t total = 0;
    for (uint32_t step = 0; step < graph->steps; step++) {
        total += step_weight(graph, step);
    }
    uint64_t owed = 0;
    first_edge[0] = 0;
    for (uint32_t step = 0, dealt = 0; step < graph->steps; step++) {
        for (owed += (uint64_t)step_weight(graph, step) * edge_count; owed >= total;
             owed -= total) {
            dealt++;
        }
        first_edge[step + 1] = dealt;
    }
}

bool code_branch_build(const code_graph *graph, uint32_t number, memory_arena *arena,
                       code_branch *branch)
{
    const uint32_t edge_count = count_edges(graph, number);
    branch->first_edge = arena_take(arena, graph->steps + 1, sizeof *branch->first_edge);
    branch->edges = arena_take(arena, edge_count, sizeof *branch->edges);
    if (branch->first_edge == NULL || branch->edges == NULL) {
        return false;
    }
    interleave(graph, number, branch->edges);
    deal_edges(graph, edge_count, branch->first_edge);
    return true;
}

uint32_t code_branches_within(const code_graph *graph, uint64_t channel_bits)
{
    if (channel_bits <= graph->systematic_bits) {
        return 0;
    }
    const uint64_t last = (channel_bits - graph->systematic_bits - 1) / LANES / graph->steps;
    return maths_max((uint32_t)last + 1, CODE_MAIN_BRANCHES);
}

code_cursor code_cursor_start(const code_graph *graph, uint32_t branch)
{
    /* The two main branches take turns. Further ones follow one after another, in their own order,
     * so that a part of one is an unpunctured stretch of its trellis. */
    return branch < CODE_MAIN_BRANCHES
               ? (code_cursor){branch, CODE_MAIN_BRANCHES, 0, graph->puncture_stride}
               : (code_cursor){branch * graph->steps, 1, 0, 1};
}
