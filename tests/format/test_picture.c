/* Pictures, their metadata, and comparing them. */
#include "tests/format/support.h"

#include <math.h>

static void impossible_pictures_are_refused(void **state)
{
    (void)state;
    static const uint32_t shapes[][4] = {{0, 1, 1, 8},  {1, 65536, 1, 8}, {1, 1, 0, 8},
                                         {1, 1, 65, 8}, {1, 1, 1, 0},     {1, 1, 1, 17}};
    jscc_picture *picture;
    for (size_t i = 0; i < COUNT(shapes); i++) {
        const uint32_t *shape = shapes[i];
        assert_int_equal(
            jscc_picture_new(shape[0], shape[1], shape[2], shape[3], NULL, &picture, NULL),
            JSCC_ERROR_ARGUMENT);
    }
    assert_int_equal(jscc_picture_new(12000, 12000, 1, 8, NULL, &picture, NULL), JSCC_ERROR_LIMIT);

    picture = sample_picture(4, 4, 1, 8, 1);
    picture->colour = JSCC_COLOUR_CMYK;
    jscc_file *file;
    assert_int_equal(jscc_encode(picture, NULL, &file, NULL), JSCC_ERROR_ARGUMENT);
    jscc_picture_free(picture);
}

static void metadata_is_set_replaced_and_removed(void **state)
{
    (void)state;
    jscc_picture *picture = sample_picture(1, 1, 1, 8, 1);
    assert_ok(jscc_picture_set_metadata(picture, "comment", "first", 5, NULL));
    assert_ok(jscc_picture_set_metadata(picture, "icc", "", 0, NULL));
    assert_ok(jscc_picture_set_metadata(picture, "comment", "second!", 6, NULL));
    assert_memory_equal(jscc_picture_find_metadata(picture, "comment")->bytes, "second", 7);
    assert_null(jscc_picture_metadata(picture, 2));
    assert_ok(jscc_picture_set_metadata(picture, "comment", NULL, 0, NULL));
    assert_null(jscc_picture_find_metadata(picture, "comment"));
    assert_string_equal(jscc_picture_metadata(picture, 0)->name, "icc");
    assert_int_equal(jscc_picture_set_metadata(picture, "a\nb", "", 0, NULL), JSCC_ERROR_ARGUMENT);
    jscc_picture_free(picture);
}

/* The definition, window by window. */
static double plain_ssim(const jscc_picture *a, const jscc_picture *b)
{
    const uint8_t *first = a->samples;
    const uint8_t *second = b->samples;
    const uint32_t columns = a->width - 10;
    const uint32_t windows = columns * (a->height - 10);
    double total = 0;
    for (uint32_t window = 0; window < windows; window++) {
        double sums[6] = {0};
        for (int tap = 0; tap < 121; tap++) {
            const int dx = tap % 11;
            const int dy = tap / 11;
            const size_t at = (window / columns + dy) * a->width + window % columns + dx;
            const double x = first[at];
            const double y = second[at];
            const double terms[6] = {1, x, y, x * x, y * y, x * y};
            for (int i = 0; i < 6; i++) {
                sums[i] += exp(-((dx - 5) * (dx - 5) + (dy - 5) * (dy - 5)) / 4.5) * terms[i];
            }
        }
        const double x = sums[1] / sums[0];
        const double y = sums[2] / sums[0];
        const double variances = (sums[3] + sums[4]) / sums[0] - x * x - y * y;
        total += (2 * x * y + 6.5025) * (2 * (sums[5] / sums[0] - x * y) + 58.5225) /
                 ((x * x + y * y + 6.5025) * (variances + 58.5225));
    }
    return total / windows;
}

static void ssim_follows_its_definition(void **state)
{
    (void)state;
    jscc_picture *a = sample_picture(37, 29, 1, 8, 1);
    jscc_picture *b = sample_picture(37, 29, 1, 8, 2);
    double ssim;
    assert_ok(jscc_compare(a, b, NULL, &ssim, NULL));
    assert_true(ssim < 0.95);
    assert_true(fabs(ssim - plain_ssim(a, b)) < 1e-9);
    jscc_picture_free(a);
    jscc_picture_free(b);
}

static void psnr_counts_shares_of_the_range(void **state)
{
    (void)state;
    jscc_picture *grey = sample_picture(2, 1, 1, 8, 1);
    jscc_picture *deep = sample_picture(2, 1, 3, 16, 1);
    for (size_t i = 0; i < 6; i++) {
        sample_store(deep, i, ((uint8_t *)grey->samples)[i / 3] * 257U);
    }
    double psnr;
    double ssim;
    assert_ok(jscc_compare(grey, deep, &psnr, &ssim, NULL));
    assert_true(isinf(psnr) && ssim == 1);
    ((uint8_t *)grey->samples)[0] += 3;
    assert_ok(jscc_compare(deep, grey, &psnr, NULL, NULL));
    assert_float_equal(psnr, 10 * log10(255 * 255 / 4.5), 1e-5);
    jscc_picture_free(deep);

    jscc_picture *other = sample_picture(1, 2, 1, 8, 1);
    jscc_error error;
    assert_int_equal(jscc_compare(grey, other, &psnr, NULL, &error), JSCC_ERROR_MISMATCH);
    assert_contains(error.message, "2x1 and 1x2");
    jscc_picture_free(other);
    jscc_picture_free(grey);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(impossible_pictures_are_refused),
        cmocka_unit_test(metadata_is_set_replaced_and_removed),
        cmocka_unit_test(ssim_follows_its_definition),
        cmocka_unit_test(psnr_counts_shares_of_the_range),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
