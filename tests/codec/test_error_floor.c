/* Where belief propagation stops short: folded codes have cycles, turbo codes have light codewords,
 * and erasures leave more unknown than it can untangle. The outer parity and elimination go on. */
#include "codec/base/bits.h"
#include "codec/base/random.h"
#include "codec/code/branch.h"
#include "codec/code/hosted.h"
#include "codec/code/propagate.h"
#include "codec/profiles/profiles.h"
#include "tests/codec/unit.h"

#include <math.h>
#include <string.h>

/* With so few iterations the decoder does not perturb its beliefs, which would hide the floor. */
enum { LENGTH = 12000, CHANNEL_BITS = 7200, TRIALS = 150, ITERATIONS = 12 };
enum { SURE = 12 * LLR_UNIT };

static int16_t priors[LENGTH];
static int16_t channel[CHANNEL_BITS];

/* Draws a source from the priors, and sends it over a link on which zeros get the ratios `noise`.
 */
static bool decodes(const codec_codeword *codeword, const int16_t *noise, uint32_t iterations,
                    bool finishes, uint64_t random)
{
    const code_graph graph = profile_graph(PROFILE_DEFAULT, codeword);
    uint8_t source[LENGTH / 8] = {0};
    uint8_t found[LENGTH / 8] = {0};
    uint8_t bits[CHANNEL_BITS / 8];
    int16_t heard[CHANNEL_BITS];
    for (uint32_t i = 0; i < codeword->source_length; i++) {
        bits_put(source, i, priors[i] == 0 && random_below(&random, 2));
    }
    assert_true(code_generate(&graph, source, 0, codeword->channel_bits, bits));
    for (uint32_t i = 0; i < codeword->channel_bits; i++) {
        heard[i] = (int16_t)(bits_get(bits, i) ? -noise[i] : noise[i]);
    }
    const code_problem problem = {.graph = &graph,
                                  .priors = priors,
                                  .channel = heard,
                                  .channel_count = codeword->channel_bits,
                                  .max_iterations = iterations,
                                  .finishes = finishes};
    code_solution solution = {.source = found};
    assert_true(code_propagate(kernels_best(), &problem, &solution));
    assert_true(!solution.checks_out || memcmp(found, source, sizeof source) == 0);
    return solution.checks_out;
}

/* Every fourth bit is uniform and the others are known, as in a layer of signs. */
static uint32_t count_failures(uint8_t outer)
{
    uint32_t failures = 0;
    uint64_t random = 1;
    for (uint32_t trial = 0; trial < TRIALS; trial++) {
        const codec_codeword codeword = {LENGTH - trial * LANES / 4, CHANNEL_BITS,
                                         .code = {0, 1, 2, 2, 1, 0, outer, 0}};
        for (uint32_t i = 0; i < codeword.source_length; i++) {
            priors[i] = random_below(&random, 4) == 0 ? 0 : LLR_CERTAIN;
        }
        for (uint32_t i = 0; i < CHANNEL_BITS; i++) {
            channel[i] =
                (int16_t)((random_below(&random, 20) == 0 ? -LLR_UNIT : LLR_UNIT) * log2(19));
        }
        failures += !decodes(&codeword, channel, ITERATIONS, true, random);
    }
    return failures;
}

static void the_outer_parity_removes_the_floor(void **state)
{
    (void)state;
    assert_true(count_failures(0) >= 3);
    assert_int_equal(count_failures(3), 0);
}

/* 480 uniform bits and their CRC, from 544 of 720 channel bits. */
static void elimination_needs_few_bits_to_spare(void **state)
{
    (void)state;
    enum { ROUNDS = 20 };
    uint32_t decoded[2] = {0};
    for (uint32_t round = 0; round < ROUNDS; round++) {
        const codec_codeword codeword = {LENGTH - round, 720, .code = {0, 7, 2, 2, 3, 0, 2, 0}};
        for (uint32_t i = 0; i < LENGTH; i++) {
            priors[i] = i % 25 == 0 ? 0 : LLR_CERTAIN;
        }
        for (uint32_t i = 0; i < codeword.channel_bits; i++) {
            channel[i] = (i + 25 * round) % 720 < 544 ? SURE : 0;
        }
        decoded[0] += decodes(&codeword, channel, PROPAGATE_MAX_ITERATIONS, false, round);
        decoded[1] += decodes(&codeword, channel, PROPAGATE_MAX_ITERATIONS, true, round);
    }
    assert_int_equal(decoded[0], 0);
    assert_int_equal(decoded[1], ROUNDS);
}

/* Finds two groups that are folded into the same stage of each branch, in a code with two copies.
 */
static bool find_twins(const code_graph *graph, uint32_t twins[2])
{
    memory_arena arena = {0};
    uint32_t places[LENGTH / LANES + 8] = {0};
    for (uint32_t number = 0; number < CODE_MAIN_BRANCHES; number++) {
        code_branch branch;
        assert_true(code_branch_build(graph, number, &arena, &branch));
        for (uint32_t stage = 0, edge = 0; stage < graph->stages; stage++) {
            for (; edge < branch.first_edge[stage + 1]; edge++) {
                places[branch.edges[edge] / LANES] += stage << 16 * number;
            }
        }
    }
    arena_release(&arena);
    for (twins[0] = 0; twins[0] < graph->source_groups; twins[0]++) {
        for (twins[1] = 0; twins[1] < twins[0]; twins[1]++) {
            if (places[twins[0]] == places[twins[1]]) {
                return true;
            }
        }
    }
    return false;
}

/* Turning over all 32 bits of such twins changes no channel bit, however they are rotated. Where
 * their priors say little, belief propagation cannot choose between the two. */
static void twin_groups_are_told_apart(void **state)
{
    (void)state;
    uint32_t failures[2] = {0};
    for (uint32_t round = 0; round < 30; round++) {
        const codec_codeword codeword = {3200 + LANES * round, 2112,
                                         .code = {0, 3, 0, 0, 0, 0, 2, 0}};
        const code_graph graph = profile_graph(PROFILE_DEFAULT, &codeword);
        uint32_t twins[2];
        if (!find_twins(&graph, twins)) {
            continue;
        }
        for (uint32_t i = 0; i < codeword.source_length; i++) {
            priors[i] = i / LANES == twins[0] || i / LANES == twins[1] ? 0 : 6 * LLR_UNIT;
            channel[i] = SURE;
        }
        failures[0] += !decodes(&codeword, channel, ITERATIONS, false, round);
        failures[1] += !decodes(&codeword, channel, ITERATIONS, true, round);
    }
    assert_true(failures[0] >= 10);
    assert_int_equal(failures[1], 0);
}

/* A turbo decoder that settles on a neighbouring codeword is sure of two wrong bits, which noise
 * brings about once in some thousand headers. Hearing no parity at all brings it about at will. */
static bool decodes_with_sure_errors(uint32_t errors, uint64_t *random)
{
    enum { SIZE = 500, BITS = 12192 };
    static int16_t heard[BITS];
    uint8_t sent[SIZE];
    uint8_t found[SIZE];
    uint8_t bits[BITS / 8];
    for (size_t byte = 0; byte < SIZE; byte++) {
        sent[byte] = (uint8_t)random_next(random);
    }
    const code_graph graph = block_graph(SIZE);
    assert_int_equal(3 * graph.systematic_bits, BITS);
    assert_true(code_generate(&graph, sent, 0, BITS, bits));
    for (uint32_t bit = 0; bit < graph.systematic_bits; bit++) {
        heard[bit] = bits_get(bits, bit) ? -SURE : SURE;
    }
    for (uint32_t error = 0, bit = 0; error < errors; error++) {
        bit += 1 + random_below(random, 8 * SIZE / errors);
        heard[bit] = (int16_t)-heard[bit];
    }
    const code_problem problem = {.graph = &graph,
                                  .channel = heard,
                                  .channel_count = BITS,
                                  .max_iterations = ITERATIONS,
                                  .finishes = true};
    code_solution solution = {.source = found};
    assert_true(code_propagate(kernels_best(), &problem, &solution));
    assert_true(!solution.checks_out || memcmp(found, sent, SIZE) == 0);
    return solution.checks_out;
}

static void a_header_survives_any_two_sure_errors(void **state)
{
    (void)state;
    uint64_t random = 1;
    for (uint32_t trial = 0; trial < 50; trial++) {
        assert_true(decodes_with_sure_errors(2, &random));
    }
    /* So it was the search for pairs that mended them, and nothing that was heard. */
    assert_false(decodes_with_sure_errors(3, &random));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_outer_parity_removes_the_floor),
        cmocka_unit_test(elimination_needs_few_bits_to_spare),
        cmocka_unit_test(twin_groups_are_told_apart),
        cmocka_unit_test(a_header_survives_any_two_sure_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
