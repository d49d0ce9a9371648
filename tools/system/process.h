/* The utility's own process: its start, its clock, and the ways in which it is told to end. */
#ifndef TOOLS_SYSTEM_PROCESS_H
#define TOOLS_SYSTEM_PROCESS_H

#include <pthread.h>
#include <stdbool.h>

/* Evens out what the shells leave different: afterwards the arguments have their wildcards expanded
 * and, on Windows, are UTF-8. The standard streams carry bytes unchanged, and a closed pipe or a
 * size limit is a write error. False when memory runs out. */
bool system_start(int *count, char ***arguments);

/* Whether standard error is a terminal that can erase a line. */
bool system_can_redraw(void);

/* For intervals. */
double system_seconds(void);
void system_sleep(int milliseconds);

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

/* Parts of the utility that are loaded when first needed. On Windows they are linked in instead. */

/* Looks beside the library that holds the address `neighbour` first, so that a build tree and a
 * moved installation use their own, and then in `folder`. NULL, with a `cause`, on failure. */
const void *module_load(const char *name, const char *symbol, const void *neighbour,
                        const char *folder, const char **cause);

#endif
