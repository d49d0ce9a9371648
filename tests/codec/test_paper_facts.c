/* The exact statements of the paper about its code, and the linearity of every code. */
#include "codec/base/bits.h"
#include "codec/base/random.h"
#include "codec/code/generate.h"
#include "codec/code/hosted.h"
#include "codec/profiles/paper/contexts.h"
#include "codec/profiles/profiles.h"
#include "tests/codec/unit.h"

enum { MOST_STAGES = 64 };

/* The first row of the inverse circulant of 1 + D^3 + D^4: its response to a single 1. */
static bool inverse_row(uint32_t stages, uint8_t *row)
{
    trellis_shape feedback_only = trellis_shape_of(TRELLIS_23_35);
    feedback_only.feedforward = 1;
    uint16_t words[MOST_STAGES] = {1};
    const bool exists = recursive_encode(feedback_only, words, stages);
    for (uint32_t k = 0; k < LANES * stages; k++) {
        row[k] = (words[k % stages] >> (k / stages)) & 1;
    }
    return exists;
}

static uint32_t weight(const uint8_t *row, uint32_t length)
{
    uint32_t ones = 0;
    for (uint32_t k = 0; k < length; k++) {
        ones += row[k];
    }
    return ones;
}

static void lemma_d_gives_the_papers_row_and_weights(void **state)
{
    (void)state;
    static const uint8_t printed[16] = {1, 0, 0, 0, 1, 0, 0, 1, 1, 0, 1, 0, 1, 1, 1, 1};
    uint8_t row[64];
    assert_true(inverse_row(1, row));
    assert_memory_equal(row, printed, 16);
    assert_int_equal(weight(row, 16), 9);
    assert_true(inverse_row(4, row));
    assert_int_equal(weight(row, 64), 33);
}

static void lemma_c_an_inverse_exists_unless_fifteen_divides_the_length(void **state)
{
    (void)state;
    for (uint32_t stages = 1; stages <= MOST_STAGES; stages++) {
        const uint32_t length = LANES * stages;
        uint8_t row[LANES * MOST_STAGES];
        assert_int_equal(inverse_row(stages, row), length % 15 != 0);
        for (uint32_t k = 0; length % 15 != 0 && k < length; k++) {
            assert_int_equal(
                row[k] ^ row[(k + length - 3) % length] ^ row[(k + length - 4) % length], k == 0);
        }
    }
}

static void no_graph_has_a_length_without_an_inverse(void **state)
{
    (void)state;
    for (uint32_t length = 1; length < 4000; length++) {
        for (trellis_kind kind = 0; kind < TRELLIS_KINDS; kind++) {
            const codec_codeword codeword = {length, LANES * length,
                                             .code = {.stretch = (uint8_t)(length % 3)}};
            assert_int_not_equal(code_graph_of((code_family){.trellis = kind}, &codeword).stages %
                                     trellis_shape_of(kind).period,
                                 0);
        }
    }
}

/* The CRC's start value makes the map affine: the codeword of zeros is its offset. */
static void every_code_is_linear(void **state)
{
    (void)state;
    enum { LENGTH = 15 * 8 * 6, BITS = 4000 };
    static const codec_code codes[] = {{.outer = 3}, {.systematic = 1}, {0, 5, 4, 3, 2, 3, 2, 1}};
    uint64_t random = 1;
    for (size_t i = 0; i < 6; i++) {
        const codec_codeword codeword = {LENGTH, 800, .code = codes[i / 2]};
        const code_graph graph = profile_graph((codec_profile)(i % 2), &codeword);
        uint8_t sources[4][LENGTH / 8] = {0};
        uint8_t words[4][BITS / 8];
        for (size_t byte = 0; byte < LENGTH / 8; byte++) {
            sources[1][byte] = (uint8_t)random_next(&random);
            sources[2][byte] = (uint8_t)random_next(&random);
            sources[3][byte] = sources[1][byte] ^ sources[2][byte];
        }
        for (size_t which = 0; which < 4; which++) {
            assert_true(code_generate(&graph, sources[which], 0, BITS, words[which]));
        }
        assert_memory_not_equal(words[1], words[2], BITS / 8);
        for (size_t byte = 0; byte < BITS / 8; byte++) {
            assert_int_equal(words[0][byte] ^ words[1][byte] ^ words[2][byte], words[3][byte]);
        }
    }
}

static void any_stretch_of_a_codeword_is_part_of_one_sequence(void **state)
{
    (void)state;
    enum { BITS = 6000 };
    const uint8_t source[40] = {0x12, 0, 0x80, [39] = 0x41};
    uint64_t random = 2;
    for (uint8_t round = 0; round < 60; round++) {
        const codec_codeword codeword = {320, 400,
                                         .code = {round % 2, round % 5, 4, 2, 1, 0, 1, 0}};
        const code_graph graph = profile_graph(PROFILE_DEFAULT, &codeword);
        const uint32_t offset = random_below(&random, BITS / 2);
        const uint32_t count = random_below(&random, BITS / 2);
        uint8_t whole[BITS / 8];
        uint8_t part[BITS / 8];
        assert_true(code_generate(&graph, source, 0, BITS, whole));
        assert_true(code_generate(&graph, source, offset, count, part));
        for (uint32_t i = 0; i < count; i++) {
            assert_int_equal(bits_get(part, i), bits_get(whole, offset + i));
        }
    }
}

/* Any run of ranks leaves gaps of nearly one size; a clump would stall the decoder. */
static void puncturing_is_even_at_every_length(void **state)
{
    (void)state;
    for (uint32_t stages = 40; stages < 1500; stages++) {
        const uint32_t stride = code_golden_stride(stages);
        bool is_sent[1500] = {0};
        for (uint32_t rank = 0; rank < stages / 2; rank++) {
            is_sent[rank * stride % stages] = true;
        }
        for (uint32_t stage = 0, gap = 0; stage < stages; stage++) {
            gap = is_sent[stage] ? 0 : gap + 1;
            assert_in_range(gap, 0, 3);
        }
    }
}

static void contexts_follow_the_jpeg_2000_tables(void **state)
{
    (void)state;
    enum { N = 1, SW = 2, W = 4, NW = 8, S = 16, E = 32, NE = 64, SE = 128 };
    static const uint8_t cases[][4] = {
        /* neighbours, then the context in LH, HL and HH */
        {0, 0, 0, 0},     {NW, 1, 1, 3},          {NW | SE, 2, 2, 6},      {N, 3, 5, 1},
        {N | S, 4, 8, 2}, {W, 5, 3, 1},           {E | SW, 6, 3, 4},       {W | N, 7, 7, 2},
        {W | E, 8, 4, 2}, {NW | NE | S, 3, 6, 7}, {NW | NE | SE, 2, 2, 8}, {W | S | SE, 7, 7, 5}};
    context_tables tables;
    contexts_init(&tables);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        assert_int_equal(tables.magnitude[BAND_LL][INSIGNIFICANT][cases[i][0]], cases[i][1]);
        assert_int_equal(tables.magnitude[BAND_LH][INSIGNIFICANT][cases[i][0]], cases[i][1]);
        assert_int_equal(tables.magnitude[BAND_HL][INSIGNIFICANT][cases[i][0]], cases[i][2]);
        assert_int_equal(tables.magnitude[BAND_HH][INSIGNIFICANT][cases[i][0]], cases[i][3]);
        assert_int_equal(tables.magnitude[BAND_HH][NEWLY_SIGNIFICANT][cases[i][0]],
                         i == 0 ? 9 : 10);
    }
    assert_int_equal(tables.sign[W | N], 4);
    assert_int_equal(tables.sign[W | N | N << 4], 2);
    assert_int_equal(tables.sign[W | W << 4], CODEC_SIGN_CONTEXTS + 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lemma_d_gives_the_papers_row_and_weights),
        cmocka_unit_test(lemma_c_an_inverse_exists_unless_fifteen_divides_the_length),
        cmocka_unit_test(no_graph_has_a_length_without_an_inverse),
        cmocka_unit_test(every_code_is_linear),
        cmocka_unit_test(any_stretch_of_a_codeword_is_part_of_one_sequence),
        cmocka_unit_test(puncturing_is_even_at_every_length),
        cmocka_unit_test(contexts_follow_the_jpeg_2000_tables)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
