/* A sender needs no libxml2: this program is linked without it. */
#include "tests/format/support.h"

static void it_encodes_stores_and_transmits(void **state)
{
    (void)state;
    jscc_file *file = sample_file(32, 32, "");
    uint8_t *air;
    size_t size;
    assert_ok(jscc_transmit_bytes(file, NULL, NULL, &air, &size, NULL));
    assert_int_equal(8 * size, jscc_file_info(file)->air_bits);
    jscc_free(air);
    assert_ok(jscc_file_write(file, &air, &size, NULL));
    assert_true(jscc_has_signature(air, size));
    jscc_free(air);
    jscc_file_free(file);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(it_encodes_stores_and_transmits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
