#include "codec/code/branch.h"

bool code_branch_build(const code_graph *graph, uint32_t number, memory_arena *arena,
                       code_branch *branch)
{
    uint32_t *first_edge = arena_take(arena, graph->stages + 1, sizeof *first_edge);
    uint32_t *edges = arena_take(arena, code_most_edges(graph), sizeof *edges);
    if (first_edge == NULL || edges == NULL) {
        return false;
    }
    code_shuffle shuffle;
    code_shuffle_start(&shuffle, graph, number);
    uint32_t count = 0;
    for (uint32_t group = 0; group < graph->groups; group++) {
        for (uint32_t copy = code_copies(&shuffle, group); copy > 0; copy--, count++) {
            const uint32_t draw = code_draw_edge(&shuffle.random, count + 1);
            edges[count] = draw / LANES < count ? edges[draw / LANES] : 0;
            edges[draw / LANES] = group * LANES + draw % LANES;
        }
    }
    code_dealer dealer = code_dealer_start(graph, count);
    first_edge[0] = 0;
    for (uint32_t stage = 0; stage < graph->stages; stage++) {
        first_edge[stage + 1] = code_deal(&dealer);
    }
    *branch = (code_branch){first_edge, edges};
    return true;
}
