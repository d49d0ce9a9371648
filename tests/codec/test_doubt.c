/* The priors below a failed plane, against means over every way that its doubt could come out. */
#include "codec/base/random.h"
#include "codec/model/sign_evidence.h"
#include "codec/profiles/paper/doubt.h"
#include "tests/codec/unit.h"

/* The coefficient at (1, 1) of a window, which holds it and its eight neighbours. */
enum { SIDE = 3, CELLS = SIDE * SIDE, CENTRE = CELLS / 2, ROUNDS = 24 };

typedef struct window {
    context_tables contexts;
    uint16_t chances[CONTEXT_COUNT];
    significance_doubt doubts[CELLS];
    subband band;
    uint32_t x, y;
} window;

static void draw_window(window *drawn, uint32_t round)
{
    uint64_t random = round;
    contexts_init(&drawn->contexts);
    for (size_t context = 0; context < CONTEXT_COUNT; context++) {
        drawn->chances[context] = (uint16_t)random_below(&random, DOUBT_SURE);
    }
    for (size_t cell = 0; cell < CELLS; cell++) {
        const uint32_t significant = random_below(&random, DOUBT_SURE);
        drawn->doubts[cell] = (significance_doubt){
            (uint16_t)significant, (uint16_t)random_below(&random, significant + 1)};
    }
    drawn->band = (subband){.height = STRIPE_ROWS, .orientation = (orientation)(round / 6)};
    drawn->x = round % 6 < STRIPE_ROWS;
    drawn->y = round % 6 % STRIPE_ROWS;
}

/* What the sure model gives if the cells of `significant` are so, and the centre is `own`. */
static double sure_chance(const window *drawn, bool is_sign, uint32_t significant, significance own,
                          uint32_t chain_case)
{
    uint8_t cells[(STRIPE_ROWS + 2) * (SIDE + 1)] = {0};
    const significance_map map = {cells + SIDE + 2, SIDE + 1, &drawn->band};
    for (uint32_t cell = 0; cell < CELLS; cell++) {
        cells[(drawn->y + cell / SIDE) * (SIDE + 1) + drawn->x + cell % SIDE] =
            (uint8_t)(cell == CENTRE ? own : (significant >> cell & 1) * REFINED);
    }
    const stripe_site site = contexts_site(&drawn->contexts, &map, is_sign, drawn->x, drawn->y);
    return doubt_chance(drawn->chances[contexts_pick(&site, chain_case)]);
}

/* A sign bit of the north or the west changes the odds that its coefficient is significant. */
static double neighbour_weight(const window *drawn, bool is_sign, uint32_t significant,
                               uint32_t chain_case)
{
    double weight = 1;
    for (uint32_t cell = 0; cell < CELLS; cell++) {
        const uint32_t neighbour = cell == 1 ? NORTH : (cell == SIDE ? WEST : 0);
        double chance = doubt_chance(drawn->doubts[cell].significant);
        if (is_sign && (neighbour & contexts_reach(drawn->x, drawn->y)) != 0) {
            chance = (chain_case & neighbour) != 0 ? 1 : chance / 2 / (1 - chance / 2);
        }
        weight *= cell == CENTRE ? 0.5 : ((significant >> cell & 1) != 0 ? chance : 1 - chance);
    }
    return weight;
}

static double mean_chance(const window *drawn, bool is_sign, uint32_t chain_case)
{
    const double significant = doubt_chance(drawn->doubts[CENTRE].significant);
    const double newly = doubt_chance(drawn->doubts[CENTRE].newly);
    const double own_weights[] = {[INSIGNIFICANT] = is_sign ? 0 : 1 - significant,
                                  [NEWLY_SIGNIFICANT] = newly,
                                  [REFINED] = significant - newly};
    double mean = 0;
    for (uint32_t cells = 0; cells < 1U << CELLS; cells++) {
        for (significance own = INSIGNIFICANT; own <= REFINED; own++) {
            mean += neighbour_weight(drawn, is_sign, cells, chain_case) * own_weights[own] *
                    sure_chance(drawn, is_sign, cells, own, chain_case);
        }
    }
    return mean;
}

static void priors_are_the_mean_over_all_contexts(void **state)
{
    (void)state;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        window drawn;
        doubt_tables tables;
        draw_window(&drawn, round);
        doubt_tables_init(&tables, &drawn.contexts, drawn.band.orientation, drawn.chances);
        const doubt_site site = {&drawn.doubts[CENTRE], SIDE, contexts_reach(drawn.x, drawn.y)};
        float magnitudes[CHAIN_CASES];
        float signs[CHAIN_CASES];
        doubt_magnitude_chances(&tables, site, magnitudes);
        doubt_sign_chances(&tables, site, signs);
        for (uint32_t chain_case = 0; chain_case < CHAIN_CASES; chain_case++) {
            assert_float_equal(magnitudes[chain_case], mean_chance(&drawn, false, chain_case),
                               1e-5);
            assert_float_equal(signs[chain_case], mean_chance(&drawn, true, chain_case), 1e-5);
        }
    }
}

static void a_sign_is_evidence_about_its_magnitude(void **state)
{
    (void)state;
    /* Zero, positive and negative have the chances 0.6, 0.3 and 0.1. */
    assert_float_equal(sign_expected(0.4F, 0.25F, 1), -1, 1e-6);
    assert_float_equal(sign_expected(0.4F, 0.25F, 0), 0.3 / 0.9, 1e-6);
    assert_float_equal(sign_expected(0.4F, 0.25F, 0.1F), 0.3 - 0.1, 1e-6);
    assert_float_equal(sign_expected(1, 1, 0), 1, 1e-6);
    assert_float_equal(sign_expected(0, 0.5F, 0), 0, 1e-6);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(priors_are_the_mean_over_all_contexts),
                                       cmocka_unit_test(a_sign_is_evidence_about_its_magnitude)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
