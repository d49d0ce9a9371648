/* Fails each allocation in turn. The linker sends the library's calls to the wrappers here. */
#include "tests/format/support.h"

#ifdef HAVE_XML
#include <libxml/xmlmemory.h>
#endif
#include <stdatomic.h>

void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);
void *__real_realloc(void *block, size_t size);
void *__real_aligned_alloc(size_t alignment, size_t size);
void __real_free(void *block);

/* The allocation that takes `countdown` from 1 to 0 fails. */
static atomic_long countdown, live_blocks;

static bool must_fail(void)
{
    return atomic_fetch_sub(&countdown, 1) == 1;
}

static void *counted(void *block)
{
    live_blocks += block != NULL;
    return block;
}

void *__wrap_malloc(size_t size)
{
    return must_fail() ? NULL : counted(__real_malloc(size));
}

void *__wrap_calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : counted(__real_calloc(count, size));
}

void *__wrap_aligned_alloc(size_t alignment, size_t size)
{
    return must_fail() ? NULL : counted(__real_aligned_alloc(alignment, size));
}

void *__wrap_realloc(void *block, size_t size)
{
    if (must_fail()) {
        return NULL;
    }
    return block == NULL ? counted(__real_realloc(NULL, size)) : __real_realloc(block, size);
}

void __wrap_free(void *block)
{
    live_blocks -= block != NULL;
    __real_free(block);
}

typedef struct job {
    const jscc_settings *settings;
    const jscc_picture *picture;
    bool has_threads; /* the library then goes on without them when it cannot make them */
    buffer bytes;
    const jscc_file *file;
    const jscc_air_options *options;
} job;

typedef jscc_status work(const job *input, jscc_error *error);

static void fail_each_allocation(work *run, const job *input)
{
    for (long failing = 1;; failing++) {
        jscc_error error = {""};
        const long before = live_blocks;
        countdown = failing;
        const jscc_status status = run(input, &error);
        const bool has_failed = atomic_exchange(&countdown, 0) <= 0;
        const bool must_report = has_failed && (status != JSCC_OK || !input->has_threads);
        if (live_blocks != before || status != (must_report ? JSCC_ERROR_MEMORY : JSCC_OK)) {
            fail_msg("allocation %ld: %s (%s), and %ld blocks leaked", failing,
                     jscc_status_text(status), error.message, live_blocks - before);
        }
        if (!has_failed) {
            assert_true(failing > 10);
            return;
        }
        assert_contains(error.message, must_report ? "memory" : "");
    }
}

static jscc_status encode(const job *input, jscc_error *error)
{
    uint8_t *bytes;
    size_t size;
    const jscc_status status =
        jscc_encode_bytes(input->picture, input->settings, &bytes, &size, error);
    jscc_free(bytes);
    return status;
}

static jscc_status decode(const job *input, jscc_error *error)
{
    jscc_picture *picture;
    jscc_report *report;
    jscc_status status = jscc_decode_bytes(input->bytes.bytes, input->bytes.size, input->settings,
                                           &picture, &report, error);
    if (status == JSCC_OK) {
        status = jscc_compare(picture, input->picture, NULL, NULL, error);
    }
    jscc_picture_free(picture);
    jscc_report_free(report);
    return status;
}

static jscc_status simulate_and_merge(const job *input, jscc_error *error)
{
    const buffer *bytes = &input->bytes;
    jscc_file *files[2] = {NULL, NULL};
    char *xml = NULL;
    jscc_status status = JSCC_OK;
    for (size_t i = 0; i < 2 && status == JSCC_OK; i++) {
        status = jscc_file_read(bytes->bytes, bytes->size, NULL, &files[i], error);
        if (status == JSCC_OK) {
            status = jscc_channel_apply(files[i], "erasure:0.3", i, error);
        }
    }
    if (status == JSCC_OK) {
        status = jscc_file_merge(files[0], files[1], error);
    }
    if (status == JSCC_OK) {
        status = jscc_file_xml(files[0], &xml, error);
    }
    jscc_free(xml);
    jscc_file_free(files[0]);
    jscc_file_free(files[1]);
    return status;
}

static jscc_status send_and_receive(const job *input, jscc_error *error)
{
    uint8_t *bytes = NULL;
    size_t size;
    jscc_file *file = NULL;
    jscc_status status =
        jscc_transmit_bytes(input->file, input->options, input->settings, &bytes, &size, error);
    if (status == JSCC_OK) {
        status = jscc_receive_bytes(bytes, size, NULL, input->settings, &file, error);
    }
    jscc_file_free(file);
    jscc_free(bytes);
    return status;
}

static void over_the_air(void **state)
{
    (void)state;
    static const char *const formats[] = {"int8", "kiss"};
    jscc_settings *settings = sample_settings("threads=1");
    jscc_air_options *options = jscc_air_options_new();
    jscc_file *file = sample_file(12, 10, "quality=50");
    const job input = {.settings = settings, .file = file, .options = options};
    assert_ok(jscc_air_options_set(options, "extra", "0.5", NULL));
    for (size_t i = 0; i < COUNT(formats); i++) {
        assert_ok(jscc_air_options_set(options, "format", formats[i], NULL));
        fail_each_allocation(send_and_receive, &input);
    }
    jscc_file_free(file);
    jscc_air_options_free(options);
    jscc_settings_free(settings);
}

static void run_all(const char *words)
{
    jscc_settings *settings = sample_settings(words);
    jscc_picture *picture = sample_picture(24, 20, 3, 8, 1);
    assert_ok(jscc_picture_set_metadata(picture, "comment", "text", 4, NULL));
    job input = {settings, picture, strstr(words, "threads=1") == NULL, {0}, NULL, NULL};
    fail_each_allocation(encode, &input);

    jscc_file *file;
    assert_ok(jscc_encode(picture, settings, &file, NULL));
    assert_ok(jscc_channel_apply(file, "awgn:6", 1, NULL));
    input.bytes = bytes_of(file);
    insert_chunk(&input.bytes, SIGNATURE_SIZE, "kept", "", 0);
    fail_each_allocation(decode, &input);
    fail_each_allocation(simulate_and_merge, &input);
    assert_ok(jscc_channel_apply_raw(input.bytes.bytes, input.bytes.size, "bsc:0.1", 1, NULL));
    fail_each_allocation(decode, &input);

    buffer_release(&input.bytes);
    jscc_file_free(file);
    jscc_picture_free(picture);
    jscc_settings_free(settings);
}

#ifdef HAVE_XML

static void *xml_malloc(size_t size)
{
    return must_fail() ? NULL : __real_malloc(size);
}

static void *xml_realloc(void *block, size_t size)
{
    return must_fail() ? NULL : __real_realloc(block, size);
}

static char *xml_strdup(const char *text)
{
    return must_fail() ? NULL : strdup(text);
}

/* libxml2 gets by without some of its memory, but a sound file must never be called damaged. */
static void inside_libxml2(void **state)
{
    (void)state;
    jscc_file *original = sample_file(24, 20, "");
    buffer bytes = bytes_of(original);
    jscc_file_free(file_of(&bytes));
    xmlMemSetup(__real_free, xml_malloc, xml_realloc, xml_strdup);
    for (long failing = 1, left = 0; left <= 0; failing++) {
        jscc_file *file;
        jscc_error error;
        countdown = failing;
        const jscc_status status = jscc_file_read(bytes.bytes, bytes.size, NULL, &file, &error);
        left = atomic_exchange(&countdown, 0);
        if (status != JSCC_ERROR_MEMORY &&
            (status != JSCC_OK || jscc_file_damage(file, 0) != NULL)) {
            fail_msg("allocation %ld: %s", failing,
                     status == JSCC_OK ? jscc_file_damage(file, 0) : error.message);
        }
        jscc_file_free(file);
    }
    buffer_release(&bytes);
    jscc_file_free(original);
}

#endif

static void in_the_default_profile(void **state)
{
    (void)state;
    run_all("threads=1 size=900 packet-size=64 air-metadata");
}

static void with_a_residual(void **state)
{
    (void)state;
    run_all("threads=1 step=40 channel=awgn:0 residual=0.25 no-verify");
}

static void in_the_papers_profile_with_threads(void **state)
{
    (void)state;
    run_all("threads=2 profile=fresia-caire step=40");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(in_the_default_profile),
        cmocka_unit_test(with_a_residual),
        cmocka_unit_test(in_the_papers_profile_with_threads),
        cmocka_unit_test(over_the_air),
#ifdef HAVE_XML
        cmocka_unit_test(inside_libxml2),
#endif
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
