#include "codec/base/system/target.h"
#include "codec/base/system/threads.h"

#ifdef SYSTEM_THREADS_NONE

#include <stddef.h>

int64_t system_usable_processors(void)
{
    return 1;
}

system_thread *system_thread_start(void (*run)(void *argument), void *argument)
{
    (void)run;
    (void)argument;
    return NULL;
}

void system_thread_join(system_thread *thread)
{
    (void)thread;
}

system_monitor *system_monitor_new(void)
{
    return NULL;
}

void system_monitor_free(system_monitor *monitor)
{
    (void)monitor;
}

void system_monitor_enter(system_monitor *monitor)
{
    (void)monitor;
}

void system_monitor_leave(system_monitor *monitor)
{
    (void)monitor;
}

void system_monitor_wait(system_monitor *monitor, int condition)
{
    (void)monitor;
    (void)condition;
}

void system_monitor_wake_all(system_monitor *monitor, int condition)
{
    (void)monitor;
    (void)condition;
}

void system_process_lock(void)
{
}

void system_process_unlock(void)
{
}

#endif
