/* Priors that are changed until they expect a given length, against the entropy's own formula. */
#include "codec/decode/retry.h"
#include "tests/codec/unit.h"

#include <math.h>

enum { COUNT = 600, KNOWN_EVERY = 10 };

static llr_tables tables;
static int16_t priors[COUNT];

static int fill_priors(void **state)
{
    (void)state;
    llr_tables_init(&tables);
    for (int i = 0; i < COUNT; i++) {
        priors[i] = (int16_t)(i % KNOWN_EVERY == 0 ? LLR_CERTAIN : (i - 100) * LLR_UNIT / 80);
    }
    return 0;
}

static double entropy_of(const int16_t *ratios)
{
    double entropy = 0;
    for (size_t i = 0; i < COUNT; i++) {
        if (ratios[i] != LLR_CERTAIN) {
            const double one = 1 / (1 + exp2((double)ratios[i] / LLR_UNIT));
            entropy -= one * log2(one) + (1 - one) * log2(1 - one);
        }
    }
    return entropy;
}

static void they_come_to_expect_the_length(void **state)
{
    (void)state;
    const double shares[] = {0.8, 1.1, 1.3};
    for (size_t turn = 0; turn < 6; turn++) {
        const reweighing how = turn % 2 == 0 ? REWEIGH_ONES : REWEIGH_SURENESS;
        const double wanted = shares[turn / 2] * entropy_of(priors);
        int16_t reweighed[COUNT];
        assert_true(reweigh_priors(&tables, priors, COUNT, how, wanted, reweighed));
        assert_float_equal((float)(entropy_of(reweighed) / wanted), 1, 0.02F);
        for (size_t i = 0; i < COUNT; i++) {
            if (priors[i] == LLR_CERTAIN || (how == REWEIGH_ONES && priors[i] <= 0)) {
                assert_int_equal(reweighed[i], priors[i]);
            }
        }
    }
}

static void priors_that_fit_are_not_tried_again(void **state)
{
    (void)state;
    int16_t reweighed[COUNT];
    assert_false(reweigh_priors(&tables, priors, COUNT, REWEIGH_SURENESS, 1.01 * entropy_of(priors),
                                reweighed));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(they_come_to_expect_the_length),
                                       cmocka_unit_test(priors_that_fit_are_not_tried_again)};
    return cmocka_run_group_tests(tests, fill_priors, NULL);
}
