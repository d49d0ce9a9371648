/* Pictures in the caller's own structures and memory. */
#include "tests/format/support.h"

#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

enum { WIDTH = 45, HEIGHT = 37, PADDING = 0xA5 };

static size_t row_size(const jscc_picture *picture)
{
    return (size_t)picture->width * picture->components * (picture->depth > 8 ? 2 : 1);
}

static void assert_encodes_alike(const jscc_picture *a, const jscc_picture *b,
                                 const jscc_settings *settings)
{
    uint8_t *bytes[2];
    size_t sizes[2];
    assert_ok(jscc_encode_bytes(a, settings, &bytes[0], &sizes[0], NULL));
    assert_ok(jscc_encode_bytes(b, settings, &bytes[1], &sizes[1], NULL));
    assert_int_equal(sizes[0], sizes[1]);
    assert_memory_equal(bytes[0], bytes[1], sizes[0]);
    jscc_free(bytes[0]);
    jscc_free(bytes[1]);
    double psnr;
    assert_ok(jscc_compare(a, b, &psnr, NULL, NULL));
    assert_true(isinf(psnr));
}

/* The structure ends where a page that cannot be read begins. */
static void a_callers_structure_is_never_read_past_its_end(void **state)
{
    (void)state;
    const size_t page = (size_t)sysconf(_SC_PAGESIZE);
    uint8_t *pages =
        mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    assert_true(pages != MAP_FAILED);
    assert_int_equal(mprotect(pages + page, page, PROT_NONE), 0);
    jscc_picture *original = sample_picture(WIDTH, HEIGHT, 3, 8, 1);
    jscc_picture *own = (jscc_picture *)(void *)(pages + page) - 1;
    *own = *original;
    assert_int_equal(sizeof *own, sizeof(void *) + 24);

    jscc_settings *settings = sample_settings("air-metadata lossless");
    assert_encodes_alike(own, original, settings);
    assert_int_equal(jscc_picture_stride(own), 3 * WIDTH);
    assert_int_equal(jscc_picture_size(own), 3 * WIDTH * HEIGHT);

    jscc_error error;
    assert_int_equal(jscc_picture_set_metadata(own, "comment", "a", 1, &error),
                     JSCC_ERROR_ARGUMENT);
    assert_contains(error.message, "jscc_picture_wrap");
    assert_ok(jscc_picture_set_metadata(own, "comment", NULL, 0, NULL));
    assert_null(jscc_picture_metadata(own, 0));
    assert_null(jscc_picture_find_metadata(own, "comment"));

    jscc_file *file;
    uint8_t samples[3 * WIDTH * HEIGHT];
    assert_ok(jscc_encode(own, settings, &file, NULL));
    own->samples = samples;
    assert_ok(jscc_decode_into(file, NULL, own, NULL, NULL));
    jscc_picture_free(own);
    assert_memory_equal(own->samples, original->samples, sizeof samples);

    jscc_file_free(file);
    jscc_settings_free(settings);
    jscc_picture_free(original);
    munmap(pages, 2 * page);
}

static void many_pictures_keep_their_own_metadata(void **state)
{
    (void)state;
    enum { MANY = 300, SHUFFLE = 77 };
    jscc_picture *pictures[MANY];
    for (size_t i = 0; i < MANY; i++) {
        pictures[i] = sample_picture(1, 1, 1, 8, 1);
        assert_ok(jscc_picture_set_metadata(pictures[i], "number", &i, sizeof i, NULL));
    }
    for (size_t i = 0; i < MANY; i++) {
        const size_t next = i * SHUFFLE % MANY;
        assert_memory_equal(jscc_picture_metadata(pictures[next], 0)->bytes, &next, sizeof next);
        jscc_picture_free(pictures[next]);
    }
}

/* Its last row has no padding, so that a sanitizer sees any access past it. */
static jscc_picture *padded_like(jscc_picture shape, size_t stride)
{
    const size_t size = (shape.height - 1) * stride + row_size(&shape);
    shape.samples = malloc(size);
    assert_non_null(shape.samples);
    memset(shape.samples, PADDING, size);
    jscc_picture *padded;
    assert_ok(jscc_picture_wrap(&shape, stride, &padded, NULL));
    assert_int_equal(jscc_picture_size(padded), size);
    assert_int_equal(jscc_picture_stride(padded), stride);
    const jscc_picture copy = *padded;
    assert_int_equal(jscc_picture_stride(&copy), stride);
    assert_int_equal(jscc_picture_size(&copy), size);
    shape.width--;
    assert_int_equal(jscc_picture_stride(&shape), row_size(&shape));
    return padded;
}

static void free_padded(jscc_picture *padded)
{
    free(padded->samples);
    jscc_picture_free(padded);
}

static void check_decode_into(const jscc_file *file, uint32_t reduce)
{
    jscc_settings *settings = jscc_settings_new();
    assert_ok(jscc_settings_set_number(settings, JSCC_SETTING_REDUCE, reduce, NULL));
    jscc_picture *expected;
    assert_ok(jscc_decode(file, settings, &expected, NULL, NULL));
    const jscc_picture shape = jscc_decoded_shape(file, settings);
    assert_null(shape.samples);
    assert_int_equal(shape.width, expected->width);
    assert_int_equal(shape.height, expected->height);

    const size_t row = row_size(&shape);
    jscc_picture *target = padded_like(shape, row + 6);
    jscc_report *report;
    assert_ok(jscc_decode_into(file, settings, target, &report, NULL));
    assert_true(report->complete);
    for (size_t i = 0; i < jscc_picture_size(target); i++) {
        const size_t x = i % (row + 6);
        const uint8_t *packed = (const uint8_t *)expected->samples + i / (row + 6) * row;
        assert_int_equal(((const uint8_t *)target->samples)[i], x < row ? packed[x] : PADDING);
    }
    jscc_report_free(report);
    free_padded(target);
    jscc_picture_free(expected);
    jscc_settings_free(settings);
}

static void padded_rows_code_as_packed_ones_do(void **state)
{
    (void)state;
    static const struct {
        uint32_t components, depth;
        const char *words;
    } cases[] = {{1, 8, "rate=3"},
                 {3, 8, "psnr=35"},
                 {3, 12, "lossless"},
                 {4, 16, ""},
                 {1, 8, "profile=fresia-caire step=20"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        jscc_settings *settings = sample_settings(cases[i].words);
        jscc_picture *packed =
            sample_picture(WIDTH, HEIGHT, cases[i].components, cases[i].depth, i);
        packed->has_alpha = cases[i].components == 4;
        const size_t row = row_size(packed);
        jscc_picture *padded = padded_like(*packed, row + 10);
        for (size_t y = 0; y < HEIGHT; y++) {
            memcpy((uint8_t *)padded->samples + y * (row + 10),
                   (uint8_t *)packed->samples + y * row, row);
        }
        assert_ok(jscc_picture_set_metadata(packed, "comment", "text", 4, NULL));
        assert_ok(jscc_picture_set_metadata(padded, "comment", "text", 4, NULL));
        assert_encodes_alike(padded, packed, settings);

        jscc_file *file;
        assert_ok(jscc_encode(packed, settings, &file, NULL));
        check_decode_into(file, 0);
        check_decode_into(file, 1);
        check_decode_into(file, 16);
        jscc_file_free(file);
        free_padded(padded);
        jscc_picture_free(packed);
        jscc_settings_free(settings);
    }
}

static void assert_not_wrapped(const jscc_picture *shape, size_t stride, const char *part)
{
    jscc_picture *picture;
    jscc_error error;
    assert_int_equal(jscc_picture_wrap(shape, stride, &picture, &error), JSCC_ERROR_ARGUMENT);
    assert_null(picture);
    assert_contains(error.message, part);
}

static void memory_that_does_not_suit_is_refused(void **state)
{
    (void)state;
    uint16_t samples[4 * 4 * 3] = {0};
    jscc_picture own = {.width = 4, .height = 4, .components = 3, .depth = 16, .samples = samples};
    assert_not_wrapped(NULL, 0, "no samples");
    assert_not_wrapped(&own, 22, "rows of 24 bytes");
    assert_not_wrapped(&own, SIZE_MAX - 1, "rows of 24 bytes");
    assert_not_wrapped(&own, 25, "even");

    jscc_file *file = sample_file(4, 4, "");
    jscc_error error;
    assert_int_equal(jscc_decode_into(file, NULL, &own, NULL, &error), JSCC_ERROR_ARGUMENT);
    assert_contains(error.message, "3 x 16 bits, and the picture 4x4 with 3 x 8 bits");
    jscc_file_free(file);

    own.depth = 40;
    assert_int_equal(jscc_compare(&own, &own, NULL, NULL, &error), JSCC_ERROR_ARGUMENT);
    assert_contains(error.message, "depth of 40");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_callers_structure_is_never_read_past_its_end),
        cmocka_unit_test(many_pictures_keep_their_own_metadata),
        cmocka_unit_test(padded_rows_code_as_packed_ones_do),
        cmocka_unit_test(memory_that_does_not_suit_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
