/* A layered schedule: each window of each trellis updates the beliefs as soon as it is done, which
 * needs about half the iterations of updating them all at once. */
#include "codec/code/propagate.h"

#include "codec/base/maths.h"
#include "codec/base/random.h"
#include "codec/code/eliminate.h"
#include "codec/code/windows.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum {
    RISK_OF_ONE_BIT = 4096,
    /* The checks are tried once this few wrong bits are expected. */
    CHECK_BELOW = 16 * RISK_OF_ONE_BIT,
    RESTART_BELOW = 100 * RISK_OF_ONE_BIT,
    SETTLED_BELOW = RISK_OF_ONE_BIT,
    /* Decoding has stalled when this many iterations lower the risk by less than 1 / STALL_PART. */
    STALL_ITERATIONS = 12,
    STALL_PART = 160,
    /* The chain costs as much as both trellises, and its advice changes slowly. */
    CHAIN_EVERY = 2,
    /* Far below any rate that is planned. Each branch takes memory, however short it is. */
    MAX_BRANCHES = 256,
    RESTARTS = 8,
    RESTART_ITERATIONS = 12,
    PERTURBATION_LLR = 2 * LLR_UNIT,
    RESTART_WEAKENING = 4,
    /* The finish waits for this many iterations that leave nothing else to blame. */
    FINISH_AFTER = 3,
    /* A channel bit with this ratio has arrived unharmed. */
    SURE_CHANNEL_LLR = 12 * LLR_UNIT,
    /* Past what all messages together can undo, and far from where beliefs are clipped. */
    BELIEF_CERTAIN = BELIEF_LIMIT * 2 / 3
};

typedef struct branch_state {
    code_branch graph;
    trellis_windows windows;
    int16_t *messages;
    float *channel; /* a soft bit for each stage */
} branch_state;

typedef struct decoder {
    const kernel_table *kernels;
    const code_problem *problem;
    const code_graph *graph;
    memory_arena *arena;
    int16_t *beliefs;
    uint16_t *ones, *doubts;
    branch_state *branches;
    uint32_t branch_count;
    trellis_windows chain_windows;
    int16_t *chain_messages;
    float *stage_soft_bits, *extrinsics, *state_scratch, *edge_scratch;
    bool lacks_memory;
} decoder;

static int16_t belief_of_prior(int16_t prior)
{
    prior = prior < BELIEF_CERTAIN ? prior : BELIEF_CERTAIN;
    return prior > -BELIEF_CERTAIN ? prior : -BELIEF_CERTAIN;
}

static void add_to_belief(int16_t *belief, int32_t change)
{
    *belief = (int16_t)maths_clamp(*belief + change, -BELIEF_LIMIT, BELIEF_LIMIT);
}

/* Leaves a mask in `doubts` of the lanes that are not known zeros. */
static void set_priors(decoder *state)
{
    const code_graph *graph = state->graph;
    const int16_t *priors = state->problem->priors;
    int16_t *beliefs = state->beliefs;
    memset(beliefs, 0, (size_t)graph->groups * LANES * sizeof *beliefs);
    memset(state->doubts, 0xFF, graph->groups * sizeof *state->doubts);
    const size_t whole_groups = priors != NULL ? graph->source_length / LANES : 0;
    for (size_t group = 0; group < whole_groups; group++) {
        int16_t own[LANES];
        int16_t unknown = 0;
        memcpy(own, priors + group * LANES, sizeof own);
        for (size_t lane = 0; lane < LANES; lane++) {
            unknown |= (int16_t)(own[lane] ^ LLR_CERTAIN);
            own[lane] = belief_of_prior(own[lane]);
        }
        memcpy(beliefs + group * LANES, own, sizeof own);
        state->doubts[group] = (uint16_t)unknown;
    }
    for (size_t i = whole_groups * LANES; priors != NULL && i < graph->source_length; i++) {
        beliefs[i] = belief_of_prior(priors[i]);
    }
    for (uint32_t i = graph->source_length; i < graph->source_groups * LANES; i++) {
        beliefs[code_slot(graph, i)] = BELIEF_CERTAIN;
    }
    for (uint32_t i = 0; i < maths_min(graph->systematic_bits, state->problem->channel_count);
         i++) {
        add_to_belief(&beliefs[i], state->problem->channel[i]);
    }
}

/* A group of known zeros adds nothing to its checks; most groups of a sign layer are such. */
static void drop_known_groups(const decoder *state, code_branch *branch)
{
    uint32_t kept = 0;
    for (uint32_t stage = 0, edge = 0; stage < state->graph->stages; stage++) {
        for (; edge < branch->first_edge[stage + 1]; edge++) {
            branch->edges[kept] = branch->edges[edge];
            kept += state->doubts[branch->edges[edge] / LANES] != 0;
        }
        branch->first_edge[stage + 1] = kept;
    }
}

static void set_channel(const decoder *state, uint32_t number, float *soft_bits)
{
    const code_graph *graph = state->graph;
    memset(soft_bits, 0, (size_t)graph->stages * LANES * sizeof *soft_bits);
    code_cursor cursor = code_cursor_start(graph, number);
    for (uint32_t rank = 0; rank < graph->stages; rank++, code_cursor_advance(graph, &cursor)) {
        const uint64_t offset = graph->systematic_bits + (uint64_t)cursor.vector * LANES;
        if (offset >= state->problem->channel_count) {
            break;
        }
        state->kernels->soft_bits(state->problem->channel + offset,
                                  soft_bits + (size_t)cursor.stage * LANES, 1);
    }
}

static bool open_branch(decoder *state, uint32_t number, uint32_t *most_window_edges)
{
    const code_graph *graph = state->graph;
    branch_state *branch = &state->branches[number];
    if (!code_branch_build(graph, number, state->arena, &branch->graph)) {
        return false;
    }
    drop_known_groups(state, &branch->graph);
    const uint32_t *first_edge = branch->graph.first_edge;
    const size_t message_count = (size_t)first_edge[graph->stages] * LANES;
    branch->messages = arena_take_zeroed(state->arena, message_count, sizeof *branch->messages);
    branch->channel = arena_take(state->arena, (uint64_t)graph->stages * LANES, sizeof(float));
    if (branch->messages == NULL || branch->channel == NULL ||
        !windows_init(&branch->windows, 1U << trellis_shape_of(graph->trellis).memory,
                      graph->stages, true, state->arena)) {
        return false;
    }
    set_channel(state, number, branch->channel);
    for (uint32_t stage = 0; stage < graph->stages; stage += WINDOW_STAGES) {
        const uint32_t end = maths_min(stage + WINDOW_STAGES, graph->stages);
        *most_window_edges = maths_max(*most_window_edges, first_edge[end] - first_edge[stage]);
    }
    return true;
}

static bool open_decoder(decoder *state)
{
    const code_graph *graph = state->graph;
    const bool has_chain = state->problem->chain != NULL;
    const uint32_t branch_count =
        maths_min(code_branches_within(graph, state->problem->channel_count), MAX_BRANCHES);
    const size_t states = has_chain ? CHAIN_STATES : MAX_TRELLIS_STATES;
    state->beliefs = arena_take(state->arena, (uint64_t)graph->groups * LANES, sizeof(int16_t));
    state->ones = arena_take_zeroed(state->arena, 2 * (uint64_t)graph->groups, sizeof(uint16_t));
    state->branches = arena_take_zeroed(state->arena, branch_count, sizeof *state->branches);
    state->stage_soft_bits =
        arena_take(state->arena, (2 + states) * WINDOW_STAGES * LANES, sizeof(float));
    if (state->beliefs == NULL || state->ones == NULL || state->branches == NULL ||
        state->stage_soft_bits == NULL) {
        return false;
    }
    state->branch_count = branch_count;
    state->doubts = state->ones + graph->groups;
    state->extrinsics = state->stage_soft_bits + (size_t)WINDOW_STAGES * LANES;
    state->state_scratch = state->extrinsics + (size_t)WINDOW_STAGES * LANES;
    set_priors(state);
    if (has_chain) {
        state->chain_messages = arena_take_zeroed(
            state->arena, (uint64_t)graph->source_groups * LANES, sizeof(int16_t));
        if (state->chain_messages == NULL ||
            !windows_init(&state->chain_windows, CHAIN_STATES, graph->source_groups, false,
                          state->arena)) {
            return false;
        }
    }
    uint32_t most_window_edges = 0;
    for (uint32_t number = 0; number < branch_count; number++) {
        if (!open_branch(state, number, &most_window_edges)) {
            return false;
        }
    }
    state->edge_scratch =
        arena_take(state->arena, (uint64_t)most_window_edges * LANES, sizeof(float));
    return state->edge_scratch != NULL;
}

/* `outputs` is NULL, or gets what the trellis says of each of its outputs. */
static void sweep_branch(const decoder *state, branch_state *branch, int32_t *outputs)
{
    for (uint32_t window = 0; window < branch->windows.count; window++) {
        const size_t first_stage = (size_t)window * WINDOW_STAGES;
        const window_ends ends = windows_ends(&branch->windows, window, state->state_scratch);
        const fold_window checks = {.stages = windows_stages(&branch->windows, window),
                                    .first_edge = branch->graph.first_edge + first_stage,
                                    .edges = branch->graph.edges,
                                    .messages = branch->messages,
                                    .beliefs = state->beliefs,
                                    .terms = state->edge_scratch,
                                    .products = state->stage_soft_bits,
                                    .extrinsics = state->extrinsics};
        trellis_window bits = {checks.stages, checks.products,
                               branch->channel + first_stage * LANES, state->extrinsics, NULL};
        if (outputs != NULL) {
            bits.output_llrs = outputs + first_stage * LANES;
        }
        state->kernels->fold(&checks);
        state->kernels->trellis[state->graph->trellis](&ends, &bits);
        state->kernels->unfold(&checks);
    }
    windows_join_lanes(&branch->windows);
}

static void sweep_chain(decoder *state)
{
    for (uint32_t window = 0; window < state->chain_windows.count; window++) {
        const size_t first = (size_t)window * WINDOW_STAGES * LANES;
        const window_ends ends = windows_ends(&state->chain_windows, window, state->state_scratch);
        const chain_window bits = {.stages = windows_stages(&state->chain_windows, window),
                                   .ones = state->problem->chain + first * CHAIN_CASES,
                                   .messages = state->chain_messages + first,
                                   .beliefs = state->beliefs + first};
        state->kernels->chain(&ends, &bits);
    }
    windows_join_lanes(&state->chain_windows);
}

static bool try_checks(const decoder *state, uint8_t *source)
{
    state->kernels->decide(state->beliefs, state->graph->groups, state->ones, state->doubts);
    return checks_mend(state->graph, state->beliefs, state->doubts, state->ones) &&
           checks_open(state->graph, state->ones, source);
}

/* Turns what a trellis says of its outputs into beliefs. They count double: once messages have
 * reached their limit, a source bit holds two of them and an output only one. */
static void weigh_outputs(const decoder *state, uint32_t number, const int32_t *outputs,
                          int16_t *beliefs)
{
    const code_graph *graph = state->graph;
    code_cursor cursor = code_cursor_start(graph, number);
    for (uint32_t rank = 0; rank < graph->stages; rank++, code_cursor_advance(graph, &cursor)) {
        const uint64_t offset = graph->systematic_bits + (uint64_t)cursor.vector * LANES;
        const bool was_sent = offset < state->problem->channel_count;
        for (uint32_t lane = 0, at = cursor.stage * LANES; lane < LANES; lane++, at++) {
            const int32_t heard = was_sent ? state->problem->channel[offset + lane] : 0;
            const int32_t sure = heard > 0 ? MEND_KNOWN : -MEND_KNOWN;
            beliefs[at] =
                (int16_t)(abs(heard) >= SURE_CHANNEL_LLR ? sure : 2 * (outputs[at] + heard));
        }
    }
}

static mend_result eliminate(const decoder *state, memory_arena *arena, uint8_t *source)
{
    const code_graph *graph = state->graph;
    const size_t slots = (size_t)graph->groups * LANES;
    const size_t circle = (size_t)graph->stages * LANES;
    int16_t *beliefs = arena_take(arena, slots + circle * state->branch_count, sizeof *beliefs);
    int32_t *outputs = arena_take(arena, circle, sizeof *outputs);
    if (beliefs == NULL || outputs == NULL) {
        return MEND_NO_MEMORY;
    }
    code_branch branches[MAX_BRANCHES];
    for (uint32_t number = 0; number < state->branch_count; number++) {
        sweep_branch(state, &state->branches[number], outputs);
        weigh_outputs(state, number, outputs, beliefs + slots + number * circle);
        branches[number] = state->branches[number].graph;
    }
    memcpy(beliefs, state->beliefs, slots * sizeof *beliefs);
    state->kernels->decide(beliefs, graph->groups, state->ones, state->doubts);
    const stalled_codeword codeword = {graph, branches, state->branch_count, beliefs};
    return code_eliminate(&codeword, arena, state->ones, source);
}

/* Whether most of the channel bits that arrived are sure. */
static bool only_loses_bits(const code_problem *problem)
{
    uint32_t heard = 0;
    uint32_t sure = 0;
    for (uint32_t i = 0; i < problem->channel_count; i++) {
        heard += problem->channel[i] != 0;
        sure += abs(problem->channel[i]) >= SURE_CHANNEL_LLR;
    }
    return 2 * sure > heard;
}

/* For errors that the decoder is sure of, as in a cycle of the graph, and for a link that only
 * loses bits. On a noisy one it has not been seen to help while many bits are wrong. */
static bool finish(decoder *state, uint64_t risk, uint8_t *source)
{
    if (!state->problem->finishes || state->branch_count == 0) {
        return false;
    }
    memory_arena arena = {0};
    mend_result result = MEND_FAILED;
    if (risk < CHECK_BELOW) {
        state->kernels->decide(state->beliefs, state->graph->groups, state->ones, state->doubts);
        result = checks_mend_pair(state->graph, state->beliefs, &arena, state->ones, source);
    }
    if (result == MEND_FAILED && (risk < RESTART_BELOW || only_loses_bits(state->problem))) {
        result = eliminate(state, &arena, source);
    }
    arena_release(&arena);
    state->lacks_memory |= result == MEND_NO_MEMORY;
    return result == MEND_DONE;
}

/* Weakens all messages and adds noise to the priors, so that the few bits on which belief
 * propagation has settled wrongly are decided afresh. */
static void perturb(decoder *state, uint64_t random)
{
    set_priors(state);
    for (size_t slot = 0; slot < (size_t)state->graph->groups * LANES; slot++) {
        add_to_belief(&state->beliefs[slot],
                      (int32_t)random_below(&random, 2 * PERTURBATION_LLR + 1) - PERTURBATION_LLR);
    }
    for (uint32_t number = 0; number < state->branch_count; number++) {
        const branch_state *branch = &state->branches[number];
        for (size_t i = 0; i < (size_t)branch->graph.first_edge[state->graph->stages] * LANES;
             i++) {
            const uint32_t edge = branch->graph.edges[i / LANES];
            branch->messages[i] /= RESTART_WEAKENING;
            add_to_belief(&state->beliefs[edge - edge % LANES + (edge + i) % LANES],
                          branch->messages[i]);
        }
    }
}

/* Returns the risk that is left. */
static uint64_t iterate(decoder *state, uint32_t most, code_solution *solution)
{
    uint64_t record = UINT64_MAX;
    uint32_t record_iteration = 0;
    uint32_t settled = 0;
    for (uint32_t iteration = 0;; iteration++) {
        if (state->problem->chain != NULL && iteration % CHAIN_EVERY == 0) {
            sweep_chain(state);
        }
        for (uint32_t number = 0; number < state->branch_count; number++) {
            sweep_branch(state, &state->branches[number], NULL);
        }
        const uint64_t risk = state->kernels->weigh_risk(state->beliefs, state->graph->groups);
        if (risk < record - record / STALL_PART) {
            record = risk;
            record_iteration = iteration;
        }
        const bool is_last = iteration + 1 >= most ||
                             iteration - record_iteration >= STALL_ITERATIONS ||
                             state->branch_count == 0;
        solution->iterations++;
        solution->checks_out =
            (is_last || risk < CHECK_BELOW) && try_checks(state, solution->source);
        const bool has_settled =
            risk < SETTLED_BELOW || (iteration > record_iteration && risk < CHECK_BELOW);
        settled += has_settled;
        const bool was_brief = most <= RESTART_ITERATIONS && risk >= RESTART_BELOW;
        if (!solution->checks_out &&
            (is_last ? !was_brief : has_settled && settled == FINISH_AFTER)) {
            solution->checks_out = finish(state, risk, solution->source);
        }
        if (is_last || solution->checks_out) {
            return risk;
        }
    }
}

static void solve(decoder *state, code_solution *solution)
{
    const code_problem *problem = state->problem;
    const uint64_t risk = iterate(state, problem->max_iterations, solution);
    /* Before any perturbed restart, which leaves worse beliefs behind when it fails. */
    for (uint32_t position = 0; !solution->checks_out && solution->posteriors != NULL &&
                                position < state->graph->source_length;
         position++) {
        solution->posteriors[position] = state->beliefs[code_slot(state->graph, position)];
    }
    const bool is_nearly_right = risk < RESTART_BELOW && problem->chain == NULL &&
                                 problem->max_iterations > RESTART_ITERATIONS;
    for (uint32_t round = 0; is_nearly_right && !solution->checks_out && round < RESTARTS;
         round++) {
        perturb(state, round);
        (void)iterate(state, RESTART_ITERATIONS, solution);
    }
}

/* Puts the channel's bits back in the code's own order. False when memory runs out. */
static bool unscatter(code_problem *problem, memory_arena *arena)
{
    const code_graph *graph = problem->graph;
    const uint32_t scattered = graph->scattered_words * LANES;
    if (scattered == 0 || problem->channel_count == 0) {
        return true;
    }
    const uint32_t count = maths_max(problem->channel_count, scattered);
    int16_t *channel = arena_take(arena, count, sizeof *channel);
    if (channel == NULL) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t at = i < scattered ? code_scatter(graph, i / LANES, i % LANES) : i;
        channel[i] = (int16_t)(at < problem->channel_count ? problem->channel[at] : 0);
    }
    problem->channel = channel;
    problem->channel_count = count;
    return true;
}

bool code_propagate(const kernel_table *kernels, const code_problem *problem,
                    code_solution *solution)
{
    assert(problem->priors == NULL || problem->chain == NULL);
    assert(problem->channel_count % LANES == 0);
    memory_arena own = {0};
    code_problem ordered = *problem;
    decoder state = {.kernels = kernels,
                     .problem = &ordered,
                     .graph = problem->graph,
                     .arena = problem->arena != NULL ? problem->arena : &own};
    const bool opened = unscatter(&ordered, state.arena) && open_decoder(&state);
    solution->iterations = 0;
    solution->checks_out = false;
    if (opened) {
        solve(&state, solution);
    }
    arena_reset(state.arena);
    arena_release(&own);
    return opened && !state.lacks_memory;
}
