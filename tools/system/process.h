/* The utility's own process: its start, its clock, and the ways in which it is told to end. */
#ifndef TOOLS_SYSTEM_PROCESS_H
#define TOOLS_SYSTEM_PROCESS_H

#include <jscc.h>
#include <pthread.h>
#include <stdbool.h>
#include <time.h>

/* Evens out what the shells leave different: afterwards the arguments have their wildcards expanded
 * and, on Windows, are UTF-8. The standard streams carry bytes unchanged, and a closed pipe or a
 * size limit is a write error. False when memory runs out. */
bool system_start(int *count, char ***arguments);

/* Whether standard error is a terminal that can erase a line. */
bool system_can_redraw(void);

/* For intervals. */
static inline double system_seconds(void)
{
    struct timespec now = {0};
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static inline void system_sleep(int milliseconds)
{
    const struct timespec pause = {milliseconds / 1000, milliseconds % 1000 * 1000000L};
    (void)nanosleep(&pause, NULL);
}

/* On a thread that nothing waits for. False when none can be had. */
static inline bool system_run_in_background(void *(*run)(void *argument), void *argument)
{
    pthread_t thread;
    return pthread_create(&thread, NULL, run, argument) == 0 && pthread_detach(thread) == 0;
}

/* `clean_up` runs, on any thread, when a signal or the console ends the process. */
void system_on_fatal_signal(void (*clean_up)(void));
/* Between these two, a request to stop is only noted. */
void system_catch_stops(void);
void system_release_stops(void);
bool system_was_stopped(void);

/* The address of a symbol in a part of the utility that is loaded when first needed; NULL, with the
 * cause, on failure. Merely linking libtiff and MagickCore would add a third to the time of a small
 * decode. On Windows the program is one file, with these parts linked in. */
#ifdef _WIN32
#define SYSTEM_MODULE(name, symbol, error) ((void)(error), &(symbol))
#else
#define SYSTEM_MODULE(name, symbol, error) module_load((name), #symbol, (error))
const void *module_load(const char *name, const char *symbol, jscc_error *error);
#endif

#endif
