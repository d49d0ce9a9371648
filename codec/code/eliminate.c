/* Each place of a trellis has one equation: the feedforward polynomial over its inputs equals the
 * feedback polynomial over its outputs. The outer parity adds a few more.
 *
 * Plain elimination would take cubic time, so most of it is done by peeling. An equation with one
 * unknown left gives that unknown. When there is no such equation, the surest unknown is set aside.
 * Those that are set aside first are trusted. The last ones stay open, and only the equations that
 * are left over in them are solved densely. */
#include "codec/code/eliminate.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* Bits are sorted by their sureness in steps of an eighth of a bit. */
    RANK_WIDTH = LLR_UNIT / 8,
    RANKS = MEND_KNOWN / RANK_WIDTH + 1,
    /* It is not tried where more of the trusted bits are expected to be wrong. */
    MOST_WRONG = 3,
    /* A row has an even number of words. The more equations there are, the shorter it is. */
    LEAST_WORDS = 2,
    MOST_WORDS = 32,
    ALL_WORDS = 1 << 17,
    MOST_TAPS = 5
};

#define NO_EQUATION UINT32_MAX

/* An unknown says whether the decision on a bit is wrong. */
typedef struct unknown {
    uint32_t bit;      /* its place in the beliefs */
    uint32_t equation; /* the one that gave it, or NO_EQUATION if it was set aside */
} unknown;

typedef struct equation {
    uint32_t count, sum; /* how many unknowns it has left, and the XOR of their bits */
} equation;

typedef struct linear_system {
    const stalled_codeword *codeword;
    trellis_shape shape;
    uint32_t slots, circle; /* the bits of the groups, and the places of one trellis */
    uint32_t inner, all;    /* equations, without and with the outer parity's */
    /* Where each group's copies go in, as (branch * stages + stage) * LANES + rotation. */
    uint32_t *first_copy, *copies;
    uint32_t *listed; /* by list_equations() */
    equation *equations;
    uint32_t *ready, ready_count; /* equations that came down to one unknown */
    bool *is_unknown;
    unknown *steps; /* in the order in which they were dealt with */
    uint32_t step_count, aside_count;
    /* For each equation, a bit for each open unknown, the least sure first. The last bit is the
     * constant. */
    uint64_t *rows;
    uint32_t words;
} linear_system;

static uint32_t rank_of(int16_t belief)
{
    return maths_min((uint32_t)abs(belief) / RANK_WIDTH, RANKS - 1);
}

/* Finds where each rank starts among the least sure bits, as many as there are equations. Gives the
 * first rank that is trusted outright, or 0 if the bits from there on do not deserve that. */
static uint32_t rank_bits(const linear_system *system, uint32_t starts[RANKS + 1])
{
    memset(starts, 0, (RANKS + 1) * sizeof *starts);
    for (uint32_t bit = 0; bit < system->slots + system->inner; bit++) {
        starts[rank_of(system->codeword->beliefs[bit]) + 1]++;
    }
    uint32_t trusted = 0;
    for (; trusted < RANKS - 1 && starts[trusted] < system->all; trusted++) {
        starts[trusted + 1] += starts[trusted];
    }
    double wrong = 0;
    for (uint32_t rank = trusted; rank < LLR_DOUBT / RANK_WIDTH; rank++) {
        wrong += starts[rank + 1] / (1 + maths_exp2((rank + 0.5) * RANK_WIDTH / LLR_UNIT));
    }
    return wrong < MOST_WRONG ? trusted : 0;
}

static bool index_copies(linear_system *system, memory_arena *arena)
{
    const stalled_codeword *codeword = system->codeword;
    const code_graph *graph = codeword->graph;
    uint32_t *first = arena_take_zeroed(arena, graph->groups + 2, sizeof *first);
    if (first == NULL) {
        return false;
    }
    for (uint32_t number = 0; number < codeword->branch_count; number++) {
        const code_branch *branch = &codeword->branches[number];
        for (uint32_t edge = 0; edge < branch->first_edge[graph->stages]; edge++) {
            first[branch->edges[edge] / LANES + 2]++;
        }
    }
    uint32_t most = 1;
    for (uint32_t group = 2; group < graph->groups + 2; group++) {
        most = maths_max(most, first[group]);
        first[group] += first[group - 1];
    }
    system->first_copy = first;
    system->copies = arena_take(arena, first[graph->groups + 1], sizeof(uint32_t));
    system->listed = arena_take(arena, (uint64_t)most * MOST_TAPS, sizeof(uint32_t));
    for (uint32_t number = 0; system->copies != NULL && number < codeword->branch_count; number++) {
        const code_branch *branch = &codeword->branches[number];
        for (uint32_t stage = 0, edge = 0; stage < graph->stages; stage++) {
            for (; edge < branch->first_edge[stage + 1]; edge++) {
                system->copies[first[branch->edges[edge] / LANES + 1]++] =
                    (number * graph->stages + stage) * LANES + branch->edges[edge] % LANES;
            }
        }
    }
    return system->copies != NULL && system->listed != NULL;
}

/* Appends the equations that a polynomial gives to one input or output of a trellis. Stages are
 * counted through all branches. */
static uint32_t *list_taps(const linear_system *system, uint32_t stage, uint32_t lane,
                           uint32_t polynomial, uint32_t *list)
{
    const uint32_t stages = system->codeword->graph->stages;
    for (; polynomial != 0; polynomial &= polynomial - 1) {
        const uint32_t place = lane * stages + stage % stages + (uint32_t)__builtin_ctz(polynomial);
        *list++ = stage / stages * system->circle +
                  (place < system->circle ? place : place - system->circle);
    }
    return list;
}

/* Lists the inner equations that hold a bit, and gives their number. Some may be there twice. */
static uint32_t list_equations(const linear_system *system, uint32_t bit)
{
    uint32_t *end = system->listed;
    if (bit >= system->slots) {
        end = list_taps(system, (bit - system->slots) / LANES, bit % LANES, system->shape.feedback,
                        end);
    } else {
        for (uint32_t i = system->first_copy[bit / LANES]; i < system->first_copy[bit / LANES + 1];
             i++) {
            end = list_taps(system, system->copies[i] / LANES, (bit - system->copies[i]) % LANES,
                            system->shape.feedforward, end);
        }
    }
    return (uint32_t)(end - system->listed);
}

static void take_out(linear_system *system, unknown step)
{
    system->steps[system->step_count++] = step;
    system->is_unknown[step.bit] = false;
    for (uint32_t i = list_equations(system, step.bit); i-- > 0;) {
        equation *holder = &system->equations[system->listed[i]];
        holder->sum ^= step.bit;
        if (--holder->count == 1) {
            system->ready[system->ready_count++] = system->listed[i];
        }
    }
}

/* The unknowns are the bits below the `trusted` rank. False when memory runs out. */
static bool peel(linear_system *system, uint32_t *starts, uint32_t trusted, memory_arena *arena)
{
    uint32_t count = starts[trusted];
    uint32_t *bits = arena_take(arena, count, sizeof *bits); /* the least sure first */
    system->steps = arena_take(arena, count, sizeof *system->steps);
    system->equations = arena_take_zeroed(arena, system->inner, sizeof *system->equations);
    system->ready = arena_take(arena, system->inner, sizeof *system->ready);
    system->is_unknown = arena_take(arena, system->slots + system->inner, sizeof(bool));
    if (bits == NULL || system->steps == NULL || system->equations == NULL ||
        system->ready == NULL || system->is_unknown == NULL) {
        return false;
    }
    for (uint32_t bit = 0; bit < system->slots + system->inner; bit++) {
        const uint32_t rank = rank_of(system->codeword->beliefs[bit]);
        system->is_unknown[bit] = rank < trusted;
        if (rank < trusted) {
            bits[starts[rank]++] = bit;
            for (uint32_t i = list_equations(system, bit); i-- > 0;) {
                system->equations[system->listed[i]].count++;
                system->equations[system->listed[i]].sum ^= bit;
            }
        }
    }
    for (uint32_t number = 0; number < system->inner; number++) {
        if (system->equations[number].count == 1) {
            system->ready[system->ready_count++] = number;
        }
    }
    while (count > 0) {
        if (system->ready_count > 0) {
            const uint32_t number = system->ready[--system->ready_count];
            if (system->equations[number].count == 1) {
                take_out(system, (unknown){system->equations[number].sum, number});
            }
        } else if (system->is_unknown[bits[--count]]) {
            take_out(system, (unknown){bits[count], NO_EQUATION});
            system->aside_count++;
        }
    }
    return true;
}

static uint64_t *row_of(const linear_system *system, uint32_t number)
{
    return system->rows + (size_t)number * system->words;
}

static void add_row(uint64_t *restrict to, const uint64_t *restrict from, size_t words)
{
    for (size_t word = 0; word < words; word += 2) {
        to[word] ^= from[word];
        to[word + 1] ^= from[word + 1];
    }
}

/* Puts a value in for a bit, in every equation that holds it. */
static void substitute(const linear_system *system, uint32_t bit, const uint64_t *value)
{
    for (uint32_t i = list_equations(system, bit); i-- > 0;) {
        add_row(row_of(system, system->listed[i]), value, system->words);
    }
    const code_graph *graph = system->codeword->graph;
    if (bit >= system->slots || graph->code.outer == 0) {
        return;
    }
    for (uint64_t column = checks_outer_column(graph, bit); column != 0; column &= column - 1) {
        add_row(row_of(system, system->inner + (uint32_t)__builtin_ctzll(column)), value,
                system->words);
    }
}

static void set_only(const linear_system *system, uint64_t *row, uint32_t column)
{
    memset(row, 0, system->words * sizeof *row);
    row[column / 64] = UINT64_C(1) << column % 64;
}

/* Writes each step's unknown in terms of the open ones, to `values`. That empties the equations
 * that peeling has used. */
static void fill_rows(const linear_system *system, uint64_t *values)
{
    const uint32_t constant = 64 * system->words - 1;
    set_only(system, values, constant);
    for (uint32_t bit = 0; bit < system->slots + system->inner; bit++) {
        if (system->codeword->beliefs[bit] < 0) {
            substitute(system, bit, values);
        }
    }
    values[system->words - 1] = 0;
    for (uint32_t i = 0, aside = system->aside_count; i < system->step_count;
         i++, values += system->words) {
        const unknown step = system->steps[i];
        if (step.equation != NO_EQUATION) {
            memcpy(values, row_of(system, step.equation), system->words * sizeof *values);
        } else if (--aside < constant) {
            set_only(system, values, aside);
        } else {
            continue;
        }
        substitute(system, step.bit, values);
    }
}

static bool product(const uint64_t *a, const uint64_t *b, size_t words)
{
    uint64_t sum = 0;
    for (size_t word = 0; word < words; word++) {
        sum ^= a[word] & b[word];
    }
    return __builtin_parityll(sum) != 0;
}

/* The open unknowns that the equations leave free are the surest ones, and are trusted too. False
 * if the equations contradict each other, which means that a trusted bit is wrong. */
static bool solve_rows(const linear_system *system, const uint64_t **pivots, uint64_t *solution)
{
    const uint32_t words = system->words;
    const uint32_t constant = 64 * words - 1;
    for (uint32_t number = 0; number < system->all && pivots[constant] == NULL; number++) {
        uint64_t *row = row_of(system, number);
        for (uint32_t word = 0; word < words;) {
            if (row[word] == 0) {
                word++;
                continue;
            }
            const uint64_t **pivot = &pivots[64 * word + (uint32_t)__builtin_ctzll(row[word])];
            if (*pivot == NULL) {
                *pivot = row;
                break;
            }
            const uint32_t even = word & ~1U;
            add_row(row + even, *pivot + even, words - even);
        }
    }
    set_only(system, solution, constant);
    for (uint32_t column = constant; column-- > 0;) {
        if (pivots[column] != NULL) {
            solution[column / 64] |= (uint64_t)product(pivots[column], solution, words)
                                     << column % 64;
        }
    }
    return pivots[constant] == NULL;
}

mend_result code_eliminate(const stalled_codeword *codeword, memory_arena *arena, uint16_t *words,
                           uint8_t *source)
{
    const code_graph *graph = codeword->graph;
    linear_system system = {.codeword = codeword,
                            .shape = trellis_shape_of(graph->trellis),
                            .slots = graph->groups * LANES,
                            .circle = graph->stages * LANES,
                            .inner = graph->stages * LANES * codeword->branch_count};
    system.all = system.inner + code_outer_bits(&graph->code);
    uint32_t starts[RANKS + 1];
    const uint32_t trusted = rank_bits(&system, starts);
    if (trusted == 0) {
        return MEND_FAILED;
    }
    if (!index_copies(&system, arena) || !peel(&system, starts, trusted, arena)) {
        return MEND_NO_MEMORY;
    }
    const uint32_t wanted = maths_min(system.aside_count / 64 + 2, ALL_WORDS / system.all);
    const size_t length = (size_t)maths_clamp(wanted, LEAST_WORDS, MOST_WORDS) / 2 * 2;
    system.words = (uint32_t)length;
    system.rows = arena_take_zeroed(arena, system.all, length * sizeof *system.rows);
    uint64_t *values = arena_take_zeroed(arena, system.step_count + 1, length * sizeof *values);
    const uint64_t **pivots = arena_take_zeroed(arena, 64 * length, sizeof *pivots);
    if (system.rows == NULL || values == NULL || pivots == NULL) {
        return MEND_NO_MEMORY;
    }
    uint64_t solution[MOST_WORDS];
    fill_rows(&system, values);
    if (!solve_rows(&system, pivots, solution)) {
        return MEND_FAILED;
    }
    for (uint32_t i = 0; i < system.step_count; i++) {
        if (system.steps[i].bit < system.slots && product(values + i * length, solution, length)) {
            checks_flip(words, system.steps[i].bit);
        }
    }
    return checks_open(graph, words, source) ? MEND_DONE : MEND_FAILED;
}
