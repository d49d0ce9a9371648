#include "codec/light/sweep.h"

#include "codec/base/maths.h"

#include <string.h>

/* Sizes are in 256ths of a step. These were chosen on the tuning pictures of tests/train. */
enum {
    /* Larger magnitudes are rounded up from this far below. */
    ROUNDING = 112,
    /* A neighbour that is yet to be rounded counts as significant from here. */
    LIKELY_FROM = 150,
    /* A plane that this many coefficients have goes in two rounds. The second has better priors,
     * but needs a margin of its own. */
    SPLIT_FROM = 3000,
    ROWS_AT_ONCE = 16
};

/* The size from which a 1 is worth its cost, by how busy its surroundings are. */
static const uint8_t worth_from[] = {235, 215, 199, 186, 176, 168, 161, 156, 151, 147, 144, 142};

/* The program that fits the table compiles this file again, to count the uses of each term. */
#ifndef TERM
#define TERM(tally, kind, term, in_1024ths) light_costs.term
#endif
#define MAGNITUDE_TERM(term) (sums[LAYER_MAGNITUDE] += TERM(tally, LAYER_MAGNITUDE, term, 1024))
#define SIGN_TERM(term) (sums[LAYER_SIGN] += TERM(tally, LAYER_SIGN, term, 1024))

static size_t window_stride(const codec_header *header, uint32_t level)
{
    return ((size_t)subbands_low_side(header->format.width, level) + 2 * WINDOW_REACH + 3) / 4 * 4;
}

void sweep_carve(step_sweep *sweep, light_state *state, memory_carver *memory)
{
    const codec_header *header = &state->header;
    *sweep = (step_sweep){.state = state, .own.ring_rows = WINDOW_ROWS, .parents.ring_rows = 2};
    sweep->own.bytes =
        carve(memory, (size_t)WINDOW_ROWS * LIGHT_MAX_COMPONENTS, window_stride(header, 0));
    sweep->parents.bytes =
        carve(memory, (size_t)2 * LIGHT_MAX_COMPONENTS, window_stride(header, 1));
    state->tallies = carve(memory, light_segments(state), sizeof *state->tallies);
}

/* Rows count from WINDOW_REACH above the first. */
static uint8_t *window_row(const level_window *window, uint32_t slot, uint32_t component)
{
    return window->bytes + ((size_t)slot * LIGHT_MAX_COMPONENTS + component) * window->stride +
           WINDOW_REACH;
}

static inline uint32_t rounded(uint32_t size)
{
    return maths_max((size + ROUNDING) >> SIZE_BITS, 1);
}

uint32_t sweep_magnitude(int32_t value, uint32_t scale)
{
    return value & 1 ? 0 : rounded(sweep_size(value, scale));
}

/* Loads the next row of each component. */
static void window_load(level_window *window, const light_state *state, uint32_t y)
{
    const uint32_t slot = (y + WINDOW_REACH) % window->ring_rows;
    const uint32_t components = store_components(&state->store, &state->header, window->level);
    for (uint32_t component = 0; component < components; component++) {
        uint8_t *row = window_row(window, slot, component);
        const uint32_t bit = 1U << (slot * LIGHT_MAX_COMPONENTS + component);
        if ((window->used & bit) != 0) {
            memset(row - WINDOW_REACH, 0, window->stride);
        }
        window->used &= ~bit;
        if (y >= window->height) {
            continue;
        }
        kept_coefficient *head = state->store.items + window->next[component];
        while (head->value != store_place(window->level, component)) {
            head += 1 + head->column;
        }
        const kept_coefficient *end = head + 1 + head->column;
        window->heads[slot][component] = head;
        window->next[component] = (uint32_t)(end - state->store.items);
        window->used |= head->column > 0 ? bit : 0;
        const uint32_t *scales = &window->scales[y % 2 * 2];
        for (const kept_coefficient *item = head + 1; item < end; item++) {
            const uint32_t size = sweep_size(item->value, scales[item->column % 2]);
            if (size >= LIKELY_FROM) {
                uint32_t byte = 2 + (item->value < 0);
                for (uint32_t upper = (size + ROUNDING) >> (SIZE_BITS + 1); upper != 0;
                     upper >>= 1) {
                    byte += 2;
                }
                row[item->column] = (uint8_t)byte;
            }
        }
    }
}

static void window_open(level_window *window, const light_state *state, uint32_t level)
{
    const codec_header *header = &state->header;
    window->level = level;
    window->height = level < header->levels ? subbands_low_side(header->format.height, level) : 0;
    window->stride = window_stride(header, level);
    memset(window->next, 0, sizeof window->next);
    memset(window->bytes, 0, (size_t)window->ring_rows * LIGHT_MAX_COMPONENTS * window->stride);
    for (uint32_t band = BAND_LL; level < header->levels && band <= BAND_HH; band++) {
        window->scales[band] = light_scale(state, level, band);
    }
}

static void open_level(step_sweep *sweep, uint32_t level)
{
    window_open(&sweep->own, sweep->state, level);
    window_open(&sweep->parents, sweep->state, level + 1);
    for (uint32_t y = 0; y < WINDOW_REACH; y++) {
        window_load(&sweep->own, sweep->state, y);
    }
    sweep->y = 0;
}

void sweep_start(step_sweep *sweep)
{
    light_state *state = sweep->state;
    const uint64_t step = light_step_of(state->header.step_code);
    state->split_planes = 0;
    while (store_count_from(&state->store, (uint32_t)maths_clamp(
                                               (int64_t)((step << state->split_planes) - step / 3),
                                               0, INT32_MAX)) >= SPLIT_FROM) {
        state->split_planes++;
    }
    memset(state->header.block_planes, 0, state->header.block_count);
    memset(state->tallies, 0, light_segments(state) * sizeof *state->tallies);
    open_level(sweep, 0);
}

/* The window's bytes around one coefficient. Each group is packed in a word, a byte for each, so
 * that one addition compares all four. */
typedef struct neighbours {
    uint32_t beside; /* west, east, north, south */
    uint32_t corners, further;
    uint32_t relatives; /* two siblings, and two other components */
    uint32_t parent;
} neighbours;

enum { EACH_BYTE = 0x01010101 };

static inline uint32_t packed(uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    return a | b << 8 | c << 16 | d << 24;
}

/* A 1 in each byte that has this plane or a higher one. */
static inline __attribute__((always_inline)) uint32_t having(uint32_t bytes, uint32_t plane)
{
    return (bytes + (128 - 2 * plane) * EACH_BYTE) >> 7 & EACH_BYTE;
}

static inline uint32_t sum_of(uint32_t bytes)
{
    return bytes * EACH_BYTE >> 24;
}

/* What all coefficients of one stored row have in common. */
typedef struct row_view {
    uint8_t *rows[WINDOW_REACH + 1]; /* of its subbands, from two above to two below */
    const uint8_t *sibling, *others[2], *parents;
    row_site sites[2];
    uint32_t y, is_chroma, level_kind;
} row_view;

static neighbours neighbours_at(const row_view *view, size_t x)
{
    const uint8_t *above = view->rows[1] + x;
    const uint8_t *own = view->rows[2] + x;
    const uint8_t *below = view->rows[3] + x;
    /* Of the other three at its place, one is the low band's, and empty but at the top level. */
    const uint32_t sibling = view->y % 2 != 0 ? view->rows[2][x ^ 1] : view->sibling[x ^ 1];
    return (neighbours){
        packed(own[-2], own[2], *above, *below), packed(above[-2], above[2], below[-2], below[2]),
        packed(own[-4], own[4], view->rows[0][x], view->rows[4][x]),
        packed(sibling, view->sibling[x | 1], view->others[0][x], view->others[1][x]),
        view->parents[x / 4 * 2 + x % 2]};
}

static uint32_t least_size_among(const neighbours *near)
{
    const uint32_t busy = sum_of(2 * having(near->beside, 1) + having(near->corners, 1) +
                                 having(near->further, 1) + having(near->relatives, 1)) +
                          (near->parent != 0);
    return worth_from[maths_min(busy, sizeof worth_from - 1)];
}

/* What a coefficient is, in every plane. */
typedef struct coefficient_facts {
    neighbours near;
    uint32_t band, kind; /* its kind in the last plane is LAST_PLANE_KIND more */
    uint32_t differing;  /* a 1 in the byte of each one beside it that has the other sign */
} coefficient_facts;

/* For the two along its subband's edges in the low half, and the two across them in the high one:
 * 2, plus those of `known` that have its sign, less those that do not. */
static inline uint32_t agreements(const coefficient_facts *facts, uint32_t known)
{
    const uint32_t each = EACH_BYTE + known - 2 * (facts->differing & known);
    const uint32_t pairs = (each + (each >> 8)) & 0x70007;
    return facts->band == BAND_HL ? pairs >> 16 | pairs << 16 : pairs;
}

OWN_REGISTERS static void charge_new(const coefficient_facts *facts, uint32_t plane,
                                     uint32_t is_second, round_tally *tally)
{
    const neighbours *near = &facts->near;
    int32_t sums[2] = {0, 0};
    const uint32_t present = having(near->beside, plane);
    const uint32_t known = is_second ? present : having(near->beside, plane + 1);
    const uint32_t beside = sum_of(known);
    const uint32_t around =
        sum_of(having(near->corners, plane + 1) + having(near->further, plane + 1));
    const uint32_t peers =
        sum_of(present + having(near->corners, plane) + having(near->further, plane)) - beside -
        around;
    const uint32_t any = beside + around > 0;
    const uint32_t relatives = having(near->relatives, plane + 1);
    MAGNITUDE_TERM(new_near[is_second][maths_min(beside, 2)][maths_min(around, 5)]);
    MAGNITUDE_TERM(new_peers[any + (beside + around > 2)][maths_min(peers, 6)]);
    MAGNITUDE_TERM(new_relatives[any][near->parent / 2 > plane][(relatives + (relatives >> 8)) & 3]
                                [relatives >> 16 != 0]);
    MAGNITUDE_TERM(new_kind[facts->kind + (plane == 1 ? LAST_PLANE_KIND : 0)]);
    SIGN_TERM(sign_kind[facts->kind + any * LAST_PLANE_KIND]);
    if (facts->band != BAND_LL) {
        const uint32_t is_diagonal = facts->band == BAND_HH;
        const uint32_t signs = agreements(facts, known);
        SIGN_TERM(sign_near[is_diagonal][0][signs & 7]);
        SIGN_TERM(sign_near[is_diagonal][1][signs >> 16]);
        const uint32_t all = agreements(facts, present);
        MAGNITUDE_TERM(new_signs[is_diagonal][0][all & 7]);
        MAGNITUDE_TERM(new_signs[is_diagonal][1][all >> 16]);
    }
    tally->new_ones++;
    tally->costs[LAYER_MAGNITUDE] += sums[LAYER_MAGNITUDE];
    tally->costs[LAYER_SIGN] += sums[LAYER_SIGN];
}

/* `upper` is its magnitude down to this plane. */
static void charge_old(const coefficient_facts *facts, uint32_t plane, uint32_t upper,
                       round_tally *tally)
{
    const neighbours *near = &facts->near;
    const uint32_t is_older = upper >= 4;
    int32_t sums[1] = {0};
    MAGNITUDE_TERM(old_bit[plane == 1][is_older + (upper >= 8)][upper % 2]);
    MAGNITUDE_TERM(
        old_near[is_older][sum_of(having(near->beside, plane) + having(near->corners, plane))]);
    MAGNITUDE_TERM(old_relatives[is_older][sum_of(having(near->relatives, plane))]);
    MAGNITUDE_TERM(old_kind[facts->kind + (plane == 1 ? LAST_PLANE_KIND : 0)]);
    tally->old_ones++;
    tally->costs[LAYER_MAGNITUDE] += sums[LAYER_MAGNITUDE];
}

static void round_and_charge(light_state *state, const row_view *view, kept_coefficient *item,
                             uint32_t scale)
{
    const size_t x = item->column;
    const uint32_t size = sweep_size(item->value, scale);
    item->value |= 1;
    if (size < worth_from[sizeof worth_from - 1]) {
        return;
    }
    coefficient_facts facts;
    facts.near = neighbours_at(view, x);
    if (size < worth_from[0] && size < least_size_among(&facts.near)) {
        view->rows[2][x] = 0;
        return;
    }
    item->value &= ~1;
    uint32_t upper = rounded(size);
    facts.band = store_orientation((uint32_t)x, view->y);
    facts.kind =
        view->is_chroma * CHROMA_KIND + (facts.band == BAND_LL ? LOW_BAND_KIND : view->level_kind);
    facts.differing = facts.near.beside ^ (item->value < 0 ? EACH_BYTE : 0);
    const row_site *site = &view->sites[x % 2];
    const size_t block = site->block_index + (x / 2 >> LIGHT_BLOCK_LOG2);
    const uint32_t second_up_to = site->passes[x / 2 % 2] >= 2 ? state->split_planes : 0;
    round_tally(*rounds)[2] = state->tallies[block / SEGMENT_BLOCKS];
    uint32_t plane = 1;
    for (; upper > 1; upper >>= 1, plane++) {
        charge_old(&facts, plane, upper, &rounds[plane - 1][plane <= second_up_to]);
    }
    charge_new(&facts, plane, plane <= second_up_to, &rounds[plane - 1][plane <= second_up_to]);
    view->rows[2][x] = (uint8_t)(2 * plane + (item->value < 0));
    if (state->header.block_planes[block] < plane) {
        state->header.block_planes[block] = (uint8_t)plane;
    }
}

static void sweep_row(step_sweep *sweep, uint32_t y, uint32_t component)
{
    const level_window *own = &sweep->own;
    const uint32_t slot = (y + WINDOW_REACH) % WINDOW_ROWS;
    kept_coefficient *head = own->heads[slot][component];
    const stored_row row = {own->level, component, y, head->column, head + 1};
    if (row.count == 0) {
        return;
    }
    row_view view = {
        .sibling = window_row(own, slot ^ 1, component),
        .others = {window_row(own, slot, component == 0),
                   window_row(own, slot, component == 2 ? 1 : 2)},
        .parents = window_row(&sweep->parents, y % 2, component),
        .sites = {light_site(sweep->state, &row, 0), light_site(sweep->state, &row, 1)},
        .y = y,
        .is_chroma = component > 0,
        .level_kind = maths_min(own->level, LOW_BAND_KIND - 1)};
    for (uint32_t i = 0, ring = slot + WINDOW_ROWS - WINDOW_REACH; i <= WINDOW_REACH;
         i++, ring += 2) {
        ring -= ring >= WINDOW_ROWS ? WINDOW_ROWS : 0;
        view.rows[i] = window_row(own, ring, component);
    }
    for (kept_coefficient *item = row.items; item < row.items + row.count; item++) {
        round_and_charge(sweep->state, &view, item,
                         own->scales[store_orientation(item->column, y)]);
    }
}

/* Counts the positions of every round, and charges for those that are far from anything. */
static void tally_blocks(light_state *state)
{
    codec_header *header = &state->header;
    header->planes = 0;
    block_cursor cursor = {0};
    for (size_t index = 0; blocks_next(header, &state->bands, &cursor); index++) {
        const coefficient_block *block = &cursor.block;
        const uint32_t planes = header->block_planes[index];
        const uint32_t kind = block->band == 0 ? LOW_BAND_KIND
                                               : maths_min(state->bands.band[block->band].level - 1,
                                                           LOW_BAND_KIND - 1);
        header->planes = maths_max(header->planes, planes);
        for (uint32_t pass = 0; planes > 0 && pass < CODEC_PASSES; pass++) {
            const pass_grid grid = passes_grid(&state->bands, block, pass);
            const int32_t positions = (int32_t)(grid.columns * grid.rows);
            for (uint32_t plane = 1; plane <= planes; plane++) {
                round_tally *tally = &state->tallies[index / SEGMENT_BLOCKS][plane - 1]
                                                    [plane <= state->split_planes ? pass / 2 : 0];
                tally->positions += (uint32_t)positions;
                tally->costs[LAYER_MAGNITUDE] +=
                    TERM(tally, LAYER_MAGNITUDE,
                         block[kind + (block->component > 0 ? CHROMA_KIND : 0) +
                               (plane == planes ? LAST_PLANE_KIND : 0)],
                         positions) *
                        positions >>
                    10;
            }
        }
    }
}

bool sweep_advance(step_sweep *sweep)
{
    light_state *state = sweep->state;
    const uint32_t components = store_components(&state->store, &state->header, sweep->own.level);
    for (const uint32_t end = maths_min(sweep->y + ROWS_AT_ONCE, sweep->own.height); sweep->y < end;
         sweep->y++) {
        const uint32_t y = sweep->y;
        if (y % 4 == 0) {
            window_load(&sweep->parents, state, y / 2);
            window_load(&sweep->parents, state, y / 2 + 1);
        }
        window_load(&sweep->own, state, y + WINDOW_REACH);
        for (uint32_t component = 0; component < components; component++) {
            sweep_row(sweep, y, component);
        }
    }
    if (sweep->y < sweep->own.height) {
        return true;
    }
    if (sweep->own.level + 1 < state->header.levels) {
        open_level(sweep, sweep->own.level + 1);
        return true;
    }
    tally_blocks(state);
    return false;
}
