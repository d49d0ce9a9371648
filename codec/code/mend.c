#include "codec/code/mend.h"

#include "codec/base/crc.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* The search from each stage meets in the middle, and stops at this many nodes. */
    MAX_DEPTH = MAX_SUSPECT_BITS / 2,
    MAX_NODES = 500,
    MAX_CYCLE_COST = 24 * LLR_UNIT
};

static bool has_room(const suspect_list *list, int32_t cost)
{
    return list->count < MAX_SUSPECTS || cost < list->items[MAX_SUSPECTS - 1].cost;
}

void suspects_add(suspect_list *list, const suspect *item)
{
    if (!has_room(list, item->cost)) {
        return;
    }
    list->count += list->count < MAX_SUSPECTS;
    uint32_t place = list->count - 1;
    for (; place > 0 && list->items[place - 1].cost > item->cost; place--) {
        list->items[place] = list->items[place - 1];
    }
    list->items[place] = *item;
}

void suspects_add_bits(suspect_list *list, const code_graph *graph, const int16_t *beliefs,
                       const uint16_t *doubts)
{
    for (uint32_t group = 0; group < graph->groups; group++) {
        for (uint32_t lanes = doubts[group]; lanes != 0; lanes &= lanes - 1) {
            const uint32_t slot = group * LANES + (uint32_t)__builtin_ctz(lanes);
            if (has_room(list, abs(beliefs[slot]))) {
                suspects_add(list, &(suspect){abs(beliefs[slot]), 1, {slot}});
            }
        }
    }
}

/* Where a group's copies lie, as stage * LANES + rotation. */
typedef struct group_places {
    uint32_t copies;
    uint32_t place[CODE_MAIN_BRANCHES];
} group_places;

/* A trellis input in a tree that grows from lane 0 of one stage of branch 0. Depth tells its
 * branch.
 */
typedef struct tree_node {
    uint32_t stage, lane, depth;
    uint32_t parent, slot; /* the bit that leads here */
} tree_node;

typedef struct cycle_search {
    suspect_list *list;
    const code_graph *graph;
    const code_branch *const *branches;
    const int16_t *priors;
    const uint16_t *ones;
    group_places *groups;
    uint16_t *node_at; /* for each trellis input; valid if the tree agrees */
    tree_node nodes[MAX_NODES];
    uint32_t node_count;
} cycle_search;

/* The same cycle exists in each of the LANES rotations. */
static void add_rotations(const cycle_search *search, const suspect *cycle)
{
    for (uint32_t turn = 0; turn < LANES; turn++) {
        suspect turned = {.count = cycle->count};
        for (uint32_t i = 0; i < cycle->count; i++) {
            const uint32_t group = cycle->slots[i] / LANES;
            const uint32_t lane = (cycle->slots[i] + turn) % LANES;
            const uint32_t slot = group * LANES + lane;
            const int32_t beyond = group < search->graph->source_groups ? LLR_CERTAIN : 0;
            const int32_t prior =
                slot < search->graph->source_length ? search->priors[slot] : beyond;
            turned.slots[i] = slot;
            turned.cost += (search->ones[group] >> lane) & 1 ? -prior : prior;
        }
        if (turned.cost < MAX_CYCLE_COST) {
            suspects_add(search->list, &turned);
        }
    }
}

/* `slot` joins a node to one of the next depth that the tree already has. */
static void close_cycle(const cycle_search *search, uint32_t near, uint32_t far, uint32_t slot)
{
    const tree_node *nodes = search->nodes;
    suspect cycle = {.count = 2, .slots = {slot, nodes[far].slot}};
    for (far = nodes[far].parent; near != far; near = nodes[near].parent, far = nodes[far].parent) {
        cycle.slots[cycle.count++] = nodes[near].slot;
        cycle.slots[cycle.count++] = nodes[far].slot;
    }
    /* One that misses the root is found from its own first stage. */
    if (near == 0) {
        add_rotations(search, &cycle);
    }
}

static void grow_from(cycle_search *search, uint32_t index)
{
    const tree_node node = search->nodes[index];
    const uint32_t other = 1 - node.depth % 2;
    const code_branch *branch = search->branches[1 - other];
    for (uint32_t edge = branch->first_edge[node.stage]; edge < branch->first_edge[node.stage + 1];
         edge++) {
        const uint32_t group = branch->edges[edge] / LANES;
        const uint32_t place = search->groups[group].place[other];
        const uint32_t slot = group * LANES + (node.lane + branch->edges[edge]) % LANES;
        const tree_node next = {place / LANES, (slot - place) % LANES, node.depth + 1, index, slot};
        if (search->groups[group].copies != CODE_MAIN_BRANCHES ||
            (index > 0 && slot == node.slot) ||
            (other == 0 && next.stage < search->nodes[0].stage)) {
            continue;
        }
        uint16_t *known = &search->node_at[((size_t)next.stage * LANES + next.lane) * 2 + other];
        const tree_node *met = &search->nodes[*known];
        if (*known >= search->node_count || met->stage != next.stage || met->lane != next.lane ||
            met->depth % 2 != other) {
            if (search->node_count < MAX_NODES) {
                *known = (uint16_t)search->node_count;
                search->nodes[search->node_count++] = next;
            }
        } else if (met->depth == next.depth) {
            close_cycle(search, index, *known, slot);
        }
    }
}

static void place_groups(const cycle_search *search)
{
    for (uint32_t number = 0; number < CODE_MAIN_BRANCHES; number++) {
        const code_branch *branch = search->branches[number];
        for (uint32_t stage = 0, edge = 0; stage < search->graph->stages; stage++) {
            for (; edge < branch->first_edge[stage + 1]; edge++) {
                group_places *places = &search->groups[branch->edges[edge] / LANES];
                places->copies++;
                places->place[number] = stage * LANES + branch->edges[edge] % LANES;
            }
        }
    }
}

bool suspects_add_cycles(suspect_list *list, const code_graph *graph,
                         const code_branch *const branches[CODE_MAIN_BRANCHES],
                         const int16_t *priors, const uint16_t *ones)
{
    cycle_search search = {
        .list = list, .graph = graph, .branches = branches, .priors = priors, .ones = ones};
    search.groups = codec_alloc(graph->groups, sizeof *search.groups);
    search.node_at = codec_alloc((uint64_t)graph->stages * LANES * 2, sizeof *search.node_at);
    const bool has_memory = search.groups != NULL && search.node_at != NULL;
    if (has_memory) {
        place_groups(&search);
    }
    for (uint32_t root = 0; has_memory && root < graph->stages; root++) {
        search.nodes[0] = (tree_node){.stage = root};
        search.node_count = 1;
        search.node_at[(size_t)root * LANES * 2] = 0;
        for (uint32_t index = 0; index < search.node_count && search.node_count < MAX_NODES &&
                                 search.nodes[index].depth < MAX_DEPTH;
             index++) {
            grow_from(&search, index);
        }
    }
    free(search.groups);
    free(search.node_at);
    return has_memory;
}

/* Parity bits that are not spent on suspects, so that few wrong cures get as far as the CRC. */
enum { SPARE_PARITY = 4 };

static void gather_source(const code_graph *graph, const uint16_t *words, uint8_t *source)
{
    const size_t size = bits_bytes(graph->source_length);
    if (!graph->runs_in_lanes) {
        for (size_t byte = 0; byte < size; byte++) {
            source[byte] = bits_reverse((uint32_t)words[byte / 2] >> (byte % 2 * 8));
        }
        source[size - 1] &= (uint8_t)(0xFF << (8 * size - graph->source_length));
        return;
    }
    memset(source, 0, size);
    for (uint32_t lane = 0, position = 0; lane < LANES; lane++) {
        for (uint32_t group = 0; group < graph->source_groups && position < graph->source_length;
             group++, position++) {
            bits_put(source, position, ((uint32_t)words[group] >> lane) & 1);
        }
    }
}

bool checks_open(const code_graph *graph, const uint16_t *words, uint8_t *source)
{
    gather_source(graph, words, source);
    const uint16_t *stored = words + graph->source_groups;
    return codec_crc32(0, source, bits_bytes(graph->source_length)) ==
           (stored[0] | (uint32_t)stored[1] << LANES);
}

/* A sum of columns, and which of the chosen suspects make it up. */
typedef struct column_sum {
    uint64_t value, members;
} column_sum;

static column_sum reduce(const column_sum basis[CODE_MAX_OUTER_BITS], column_sum sum)
{
    while (sum.value != 0 && basis[__builtin_ctzll(sum.value)].value != 0) {
        const column_sum *pivot = &basis[__builtin_ctzll(sum.value)];
        sum = (column_sum){sum.value ^ pivot->value, sum.members ^ pivot->members};
    }
    return sum;
}

bool checks_mend(const code_graph *graph, const suspect_list *suspects, uint64_t syndrome,
                 uint16_t *words)
{
    column_sum basis[CODE_MAX_OUTER_BITS] = {0};
    const suspect *chosen[CODE_MAX_OUTER_BITS];
    uint32_t count = 0;
    for (uint32_t i = 0;
         i < suspects->count && count + SPARE_PARITY < code_outer_bits(&graph->code); i++) {
        column_sum sum = {0, UINT64_C(1) << count};
        for (uint32_t bit = 0; bit < suspects->items[i].count; bit++) {
            sum.value ^= checks_outer_column(graph, suspects->items[i].slots[bit]);
        }
        sum = reduce(basis, sum);
        if (sum.value != 0) {
            basis[__builtin_ctzll(sum.value)] = sum;
            chosen[count++] = &suspects->items[i];
        }
    }
    const column_sum cure = reduce(basis, (column_sum){syndrome, 0});
    for (uint32_t i = 0; cure.value == 0 && i < count; i++) {
        for (uint32_t bit = 0; (cure.members >> i) & 1 && bit < chosen[i]->count; bit++) {
            words[chosen[i]->slots[bit] / LANES] ^=
                (uint16_t)(1U << (chosen[i]->slots[bit] % LANES));
        }
    }
    return cure.value == 0;
}

bool checks_suspect_pairs(const code_graph *graph, uint64_t syndrome, suspect_list *suspects)
{
    /* A hash table of the slots so far, by their columns; 0 is empty. */
    const uint32_t mask = (2U << maths_bit_length((uint64_t)graph->groups * LANES)) - 1;
    uint32_t *earlier = codec_alloc((uint64_t)mask + 1, sizeof *earlier);
    for (uint32_t slot = 0; earlier != NULL && slot < graph->groups * LANES; slot++) {
        const uint64_t column = checks_outer_column(graph, slot);
        for (uint64_t at = column ^ syndrome; earlier[at & mask] != 0; at++) {
            const uint32_t other = earlier[at & mask] - 1;
            if ((checks_outer_column(graph, other) ^ column) == syndrome) {
                suspects_add(suspects, &(suspect){0, 2, {other, slot}});
            }
        }
        uint64_t at = column;
        while (earlier[at & mask] != 0) {
            at++;
        }
        earlier[at & mask] = slot + 1;
    }
    free(earlier);
    return earlier != NULL;
}
