/* Each soft decoder against marginals summed over every input of a small block. */
#include "codec/base/random.h"
#include "codec/kernels/kernels.h"
#include "tests/codec/unit.h"

#include <math.h>

enum { STAGES = 7, CELLS = STAGES * LANES };

static float scratch[STAGES * CHAIN_STATES * LANES];
static float borders[4][CHAIN_STATES * LANES];

static float uniform(uint64_t *random)
{
    return (float)(1 + random_below(random, 999)) / 1000;
}

static window_ends random_ends(uint64_t *random)
{
    for (size_t i = 0; i < (size_t)CHAIN_STATES * LANES; i++) {
        borders[0][i] = uniform(random);
        borders[1][i] = uniform(random);
    }
    return (window_ends){borders[0], borders[1], borders[2], borders[3], scratch};
}

static double chance(double soft_bit, uint32_t bit)
{
    return (1 + (bit ? -soft_bit : soft_bit)) / 2;
}

static double soft_bit_of(int32_t llr)
{
    return tanh(llr * log(2) / LLR_UNIT / 2);
}

/* Adds a path's weight to the sums for its bits; `path` has the start state above them. */
static void add_path(double sums[STAGES][2], uint32_t path, double weight)
{
    for (size_t stage = 0; stage < STAGES; stage++) {
        sums[stage][(path >> stage) & 1] += weight;
    }
}

static double trellis_path_weight(trellis_shape shape, uint32_t path, size_t lane,
                                  const float *inputs, const float *outputs)
{
    uint32_t cells = path >> STAGES;
    double weight = borders[0][cells * LANES + lane];
    for (size_t stage = 0; stage < STAGES; stage++) {
        const uint32_t bit = (path >> stage) & 1;
        cells = cells << 1 | (bit ^ (uint32_t)__builtin_parity(cells << 1 & shape.feedback));
        weight *= chance(inputs[stage * LANES + lane], bit) *
                  chance(outputs[stage * LANES + lane],
                         (uint32_t)__builtin_parity(cells & shape.feedforward));
    }
    return weight * borders[1][cells % (1U << shape.memory) * LANES + lane];
}

static void trellises_give_the_exact_marginals(void **state)
{
    (void)state;
    uint64_t random = 3;
    for (trellis_kind kind = 0; kind < TRELLIS_KINDS; kind++) {
        const trellis_shape shape = trellis_shape_of(kind);
        const window_ends ends = random_ends(&random);
        float inputs[CELLS];
        float outputs[CELLS];
        float extrinsic[CELLS];
        for (size_t i = 0; i < CELLS; i++) {
            inputs[i] = 2 * uniform(&random) - 1;
            outputs[i] = i % 5 == 0 ? 0 : 2 * uniform(&random) - 1;
        }
        kernels_best()->trellis[kind](&ends,
                                      &(trellis_window){STAGES, inputs, outputs, extrinsic, NULL});
        for (size_t lane = 0; lane < LANES; lane++) {
            double sums[STAGES][2] = {0};
            for (uint32_t path = 0; path < 1U << (STAGES + shape.memory); path++) {
                add_path(sums, path, trellis_path_weight(shape, path, lane, inputs, outputs));
            }
            for (size_t stage = 0; stage < STAGES; stage++) {
                const double zero = sums[stage][0] / chance(inputs[stage * LANES + lane], 0);
                const double one = sums[stage][1] / chance(inputs[stage * LANES + lane], 1);
                assert_true(fabs(extrinsic[stage * LANES + lane] - (zero - one) / (zero + one)) <
                            1e-3);
            }
        }
    }
}

static double chain_path_weight(uint32_t path, size_t lane, const uint16_t *ones,
                                const int32_t *evidence)
{
    uint32_t history = path >> STAGES;
    double weight = borders[0][history * LANES + lane];
    for (size_t stage = 0; stage < STAGES; stage++) {
        const uint32_t bit = (path >> stage) & 1;
        const uint32_t chain_case = (history & 1) | (history >> 2 & 7) << 1;
        const double one = ones[(stage * CHAIN_CASES + chain_case) * LANES + lane] / 65536.0;
        weight *= (bit ? one : 1 - one) * chance(soft_bit_of(evidence[stage * LANES + lane]), bit);
        history = history << 1 | bit;
    }
    return weight * borders[1][history % CHAIN_STATES * LANES + lane];
}

static void the_chain_gives_the_exact_marginals(void **state)
{
    (void)state;
    uint64_t random = 4;
    const window_ends ends = random_ends(&random);
    uint16_t ones[CELLS * CHAIN_CASES];
    int16_t messages[CELLS];
    int32_t evidence[CELLS];
    int16_t beliefs[CELLS];
    for (size_t i = 0; i < (size_t)CELLS * CHAIN_CASES; i++) {
        ones[i] = (uint16_t)(65536 * uniform(&random));
    }
    for (size_t i = 0; i < CELLS; i++) {
        messages[i] = (int16_t)((int32_t)random_below(&random, 200) - 100);
        evidence[i] = (int32_t)random_below(&random, 600) - 300;
        beliefs[i] = (int16_t)(evidence[i] + messages[i]);
    }
    kernels_best()->chain(&ends, &(chain_window){STAGES, ones, messages, beliefs});
    for (size_t lane = 0; lane < LANES; lane++) {
        double sums[STAGES][2] = {0};
        for (uint32_t path = 0; path < CHAIN_STATES << STAGES; path++) {
            add_path(sums, path, chain_path_weight(path, lane, ones, evidence));
        }
        for (size_t stage = 0; stage < STAGES; stage++) {
            assert_true(fabs(beliefs[stage * LANES + lane] -
                             LLR_UNIT * log2(sums[stage][0] / sums[stage][1])) < 2);
        }
    }
}

static void a_check_node_gives_the_exact_marginals(void **state)
{
    (void)state;
    uint64_t random = 5;
    uint32_t edges[STAGES];
    int16_t priors[CELLS];
    int16_t beliefs[CELLS];
    int16_t messages[CELLS] = {0};
    float product[LANES];
    float parity[LANES];
    for (uint32_t i = 0; i < CELLS; i++) {
        edges[i / LANES] = i / LANES * LANES + random_below(&random, LANES);
        beliefs[i] = priors[i] = (int16_t)((int32_t)random_below(&random, 1200) - 600);
    }
    const fold_window window = {
        1, (const uint32_t[]){0, STAGES}, edges, messages, beliefs, scratch, product, parity};
    kernels_best()->fold(&window);
    for (size_t lane = 0; lane < LANES; lane++) {
        parity[lane] = 0.9F;
    }
    kernels_best()->unfold(&window);
    for (uint32_t lane = 0; lane < LANES; lane++) {
        double sums[STAGES][2] = {0};
        for (uint32_t path = 0; path < 1U << STAGES; path++) {
            double weight = chance(0.9, (uint32_t)__builtin_parity(path));
            for (uint32_t bit = 0; bit < STAGES; bit++) {
                weight *= chance(soft_bit_of(priors[bit * LANES + (lane + edges[bit]) % LANES]),
                                 (path >> bit) & 1);
            }
            add_path(sums, path, weight);
        }
        for (uint32_t bit = 0; bit < STAGES; bit++) {
            const int32_t belief = beliefs[bit * LANES + (lane + edges[bit]) % LANES];
            /* The rough logarithm is off by up to 0.09 bit in each term. */
            assert_true(fabs(belief - LLR_UNIT * log2(sums[bit][0] / sums[bit][1])) <
                        0.15 * LLR_UNIT);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(trellises_give_the_exact_marginals),
                                       cmocka_unit_test(the_chain_gives_the_exact_marginals),
                                       cmocka_unit_test(a_check_node_gives_the_exact_marginals)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
