/* Folded codes have short cycles that belief propagation gets wrong, and turbo codes have light
 * codewords. The outer parity mends both.
 */
#include "codec/base/bits.h"
#include "codec/base/random.h"
#include "codec/code/hosted.h"
#include "codec/code/propagate.h"
#include "codec/profiles/profiles.h"
#include "tests/codec/unit.h"

#include <math.h>
#include <string.h>

/* With so few iterations the decoder does not perturb its beliefs, which would hide the floor. */
enum { LENGTH = 12000, CHANNEL_BITS = 7200, TRIALS = 150, ITERATIONS = 12 };

/* Every fourth bit is uniform and the others are known, as in a layer of signs. */
static uint32_t count_failures(uint8_t outer)
{
    static int16_t priors[LENGTH];
    static int16_t channel[CHANNEL_BITS];
    uint32_t failures = 0;
    uint64_t random = 1;
    for (uint32_t trial = 0; trial < TRIALS; trial++) {
        const codec_codeword codeword = {
            LENGTH - trial * LANES / 4, CHANNEL_BITS, {0, 1, 2, 2, 1, 0, outer, 0}};
        const code_graph graph = profile_graph(PROFILE_DEFAULT, &codeword);
        uint8_t source[LENGTH / 8] = {0};
        uint8_t found[LENGTH / 8] = {0};
        uint8_t bits[CHANNEL_BITS / 8];
        for (uint32_t i = 0; i < codeword.source_length; i++) {
            priors[i] = random_below(&random, 4) == 0 ? 0 : LLR_CERTAIN;
            bits_put(source, i, priors[i] == 0 && random_below(&random, 2));
        }
        assert_true(code_generate(&graph, source, 0, CHANNEL_BITS, bits));
        for (uint32_t i = 0; i < CHANNEL_BITS; i++) {
            const bool is_one = bits_get(bits, i) != (random_below(&random, 20) == 0);
            channel[i] = (int16_t)((is_one ? -LLR_UNIT : LLR_UNIT) * log2(19));
        }
        const code_problem problem = {&graph,       priors,     NULL, channel,
                                      CHANNEL_BITS, ITERATIONS, NULL};
        code_solution solution = {.source = found};
        assert_true(code_propagate(kernels_best(), &problem, &solution));
        assert_true(!solution.checks_out || memcmp(found, source, sizeof source) == 0);
        failures += !solution.checks_out;
    }
    return failures;
}

static void the_outer_parity_removes_the_floor(void **state)
{
    (void)state;
    assert_true(count_failures(0) >= 3);
    assert_int_equal(count_failures(3), 0);
}

/* A turbo decoder that settles on a neighbouring codeword is sure of two wrong bits, which noise
 * brings about once in some thousand headers. Hearing no parity at all brings it about at will. */
static bool decodes_with_sure_errors(uint32_t errors, uint64_t *random)
{
    enum { SIZE = 500, BITS = 12192, SURE = 12 * LLR_UNIT };
    static int16_t channel[BITS];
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
        channel[bit] = bits_get(bits, bit) ? -SURE : SURE;
    }
    for (uint32_t error = 0, bit = 0; error < errors; error++) {
        bit += 1 + random_below(random, 8 * SIZE / errors);
        channel[bit] = (int16_t)-channel[bit];
    }
    const code_problem problem = {
        .graph = &graph, .channel = channel, .channel_count = BITS, .max_iterations = ITERATIONS};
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
        cmocka_unit_test(a_header_survives_any_two_sure_errors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
