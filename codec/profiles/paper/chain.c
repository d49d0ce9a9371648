#include "codec/profiles/paper/chain.h"

/* One lane's way through the layer. */
typedef struct lane_cursor {
    const stripe_run *run;
    size_t position, run_end;
    significance_map map;
    uint16_t chances[CONTEXT_COUNT];
    doubt_tables doubtful; /* only once a plane has failed */
} lane_cursor;

static void enter_run(const stripe_model *model, lane_cursor *cursor)
{
    size_t low = 0;
    for (size_t high = model->run_count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        if (model->runs[middle].start <= cursor->position) {
            low = middle;
        } else {
            high = middle;
        }
    }
    cursor->run = &model->runs[low];
    cursor->run_end = cursor->run->start + stripe_run_length(model, cursor->run);
    cursor->map = stripe_map(model, cursor->run->segment->component, cursor->run->segment->band);
    stripe_chances(model, cursor->run, cursor->chances);
    if (model->doubts != NULL) {
        doubt_tables_init(&cursor->doubtful, &model->contexts, cursor->map.band->orientation,
                          cursor->chances);
    }
}

static void fill_known_zero(uint16_t *ones)
{
    for (size_t chain_case = 0; chain_case < CHAIN_CASES; chain_case++) {
        ones[chain_case * LANES] = STRIPE_LEAST_CHANCE;
    }
}

static void fill_sure(const stripe_model *model, const lane_cursor *cursor, uint32_t place,
                      uint16_t *ones)
{
    const stripe_site site =
        contexts_site(&model->contexts, &cursor->map, cursor->run->segment->plane == SIGN_PLANE,
                      place / STRIPE_ROWS, cursor->run->stripe * STRIPE_ROWS + place % STRIPE_ROWS);
#pragma GCC unroll 16
    for (size_t chain_case = 0; chain_case < CHAIN_CASES; chain_case++) {
        ones[chain_case * LANES] = cursor->chances[contexts_pick(&site, (uint32_t)chain_case)];
    }
}

static void fill_doubtful(const stripe_model *model, const lane_cursor *cursor, uint32_t place,
                          uint16_t *ones)
{
    const doubt_site site = stripe_doubt_site(model, cursor->run, place);
    float chances[CHAIN_CASES];
    if (cursor->run->segment->plane == SIGN_PLANE) {
        doubt_sign_chances(&cursor->doubtful, site, chances);
    } else {
        doubt_magnitude_chances(&cursor->doubtful, site, chances);
    }
    for (size_t chain_case = 0; chain_case < CHAIN_CASES; chain_case++) {
        ones[chain_case * LANES] = stripe_bounded_chance(chances[chain_case] * DOUBT_SURE);
    }
}

static void fill_position(const stripe_model *model, lane_cursor *cursor, uint16_t *ones)
{
    if (cursor->position >= cursor->run_end) {
        enter_run(model, cursor);
    }
    const uint32_t place = (uint32_t)(cursor->position++ - cursor->run->start);
    if (model->doubts == NULL) {
        fill_sure(model, cursor, place, ones);
    } else if (place % STRIPE_ROWS < stripe_rows(cursor->map.band, cursor->run->stripe)) {
        fill_doubtful(model, cursor, place, ones);
    } else {
        fill_known_zero(ones);
    }
}

void chain_fill(const source_model *base, size_t start, const code_graph *graph, uint16_t *ones)
{
    const stripe_model *model = (const stripe_model *)base;
    lane_cursor cursors[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        cursors[lane].position = start + lane * graph->source_groups;
        cursors[lane].run_end = 0;
    }
    for (size_t group = 0; group < graph->source_groups; group++) {
        for (size_t lane = 0; lane < LANES; lane++) {
            uint16_t *cases = ones + group * CHAIN_CASES * LANES + lane;
            if (cursors[lane].position < start + graph->source_length) {
                fill_position(model, &cursors[lane], cases);
            } else {
                fill_known_zero(cases);
            }
        }
    }
}
