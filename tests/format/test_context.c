/* Threads that are kept between calls. The linker sends the library's starts of threads here. */
#include "tests/format/support.h"

#include <pthread.h>
#include <stdatomic.h>

int __real_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument);

static atomic_int threads_started;

int __wrap_pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                          void *argument)
{
    threads_started++;
    return __real_pthread_create(thread, attributes, run, argument);
}

enum { SIDE = 256, CALLERS = 3 };

typedef struct job {
    jscc_context *context;
    jscc_settings *settings;
    jscc_picture *picture;
    atomic_int exact_trips;
} job;

static int prepare(void **state)
{
    static job shared;
    shared = (job){.context = jscc_context_new(),
                   .settings = sample_settings("threads=3 lossless channel=clean"),
                   .picture = sample_picture(SIDE, SIDE, 1, 8, 1)};
    jscc_settings_set_context(shared.settings, shared.context);
    threads_started = 0;
    *state = &shared;
    return 0;
}

static int release(void **state)
{
    job *shared = *state;
    jscc_picture_free(shared->picture);
    jscc_settings_free(shared->settings);
    jscc_context_free(shared->context);
    return 0;
}

static void *round_trip(void *user)
{
    job *shared = user;
    jscc_file *file;
    jscc_picture *decoded = NULL;
    shared->exact_trips += jscc_encode(shared->picture, shared->settings, &file, NULL) == JSCC_OK &&
                           jscc_decode(file, shared->settings, &decoded, NULL, NULL) == JSCC_OK &&
                           memcmp(decoded->samples, shared->picture->samples, SIDE * SIDE) == 0;
    jscc_picture_free(decoded);
    jscc_file_free(file);
    return NULL;
}

static void threads_start_once_for_each_count(void **state)
{
    job *shared = *state;
    round_trip(shared);
    round_trip(shared);
    assert_int_equal(threads_started, 2);
    assert_ok(jscc_settings_set_number(shared->settings, JSCC_SETTING_THREADS, 1, NULL));
    round_trip(shared);
    assert_int_equal(threads_started, 2);
    assert_ok(jscc_settings_set_number(shared->settings, JSCC_SETTING_THREADS, 2, NULL));
    round_trip(shared);
    assert_int_equal(threads_started, 3);
    jscc_settings_set_context(shared->settings, NULL);
    round_trip(shared);
    assert_int_equal(threads_started, 5);
    assert_int_equal(shared->exact_trips, 5);
}

static void callers_may_share_a_context(void **state)
{
    job *shared = *state;
    pthread_t callers[CALLERS];
    for (size_t i = 0; i < CALLERS; i++) {
        assert_int_equal(pthread_create(&callers[i], NULL, round_trip, shared), 0);
    }
    for (size_t i = 0; i < CALLERS; i++) {
        assert_int_equal(pthread_join(callers[i], NULL), 0);
    }
    assert_int_equal(shared->exact_trips, CALLERS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(threads_start_once_for_each_count, prepare, release),
        cmocka_unit_test_setup_teardown(callers_may_share_a_context, prepare, release),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
