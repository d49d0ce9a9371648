#include "codec/base/system/target.h"
#include "codec/base/system/threads.h"

#ifdef SYSTEM_THREADS_WINDOWS

#define WIN32_LEAN_AND_MEAN
#include <process.h>
#include <stdlib.h>
#include <windows.h>

/* What a thread gets on Linux. It is only reserved. */
enum { STACK_BYTES = 8 << 20 };

int64_t system_usable_processors(void)
{
    DWORD_PTR allowed;
    DWORD_PTR present;
    return GetProcessAffinityMask(GetCurrentProcess(), &allowed, &present)
               ? __builtin_popcountll(allowed)
               : 1;
}

struct system_thread {
    HANDLE handle;
    void (*run)(void *argument);
    void *argument;
};

static unsigned __stdcall begin_thread(void *self)
{
    const system_thread *thread = self;
    thread->run(thread->argument);
    return 0;
}

system_thread *system_thread_start(void (*run)(void *argument), void *argument)
{
    system_thread *thread = malloc(sizeof *thread);
    if (thread == NULL) {
        return NULL;
    }
    *thread = (system_thread){.run = run, .argument = argument};
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    thread->handle = (HANDLE)_beginthreadex(NULL, STACK_BYTES, begin_thread, thread,
                                            STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    if (thread->handle == NULL) {
        free(thread);
        return NULL;
    }
    return thread;
}

void system_thread_join(system_thread *thread)
{
    (void)WaitForSingleObject(thread->handle, INFINITE);
    (void)CloseHandle(thread->handle);
    free(thread);
}

struct system_monitor {
    SRWLOCK lock;
    CONDITION_VARIABLE conditions[SYSTEM_CONDITIONS];
};

system_monitor *system_monitor_new(void)
{
    system_monitor *monitor = malloc(sizeof *monitor);
    if (monitor != NULL) {
        InitializeSRWLock(&monitor->lock);
        for (int i = 0; i < SYSTEM_CONDITIONS; i++) {
            InitializeConditionVariable(&monitor->conditions[i]);
        }
    }
    return monitor;
}

void system_monitor_free(system_monitor *monitor)
{
    free(monitor);
}

void system_monitor_enter(system_monitor *monitor)
{
    AcquireSRWLockExclusive(&monitor->lock);
}

void system_monitor_leave(system_monitor *monitor)
{
    ReleaseSRWLockExclusive(&monitor->lock);
}

void system_monitor_wait(system_monitor *monitor, int condition)
{
    (void)SleepConditionVariableSRW(&monitor->conditions[condition], &monitor->lock, INFINITE, 0);
}

void system_monitor_wake_all(system_monitor *monitor, int condition)
{
    WakeAllConditionVariable(&monitor->conditions[condition]);
}

static SRWLOCK process_lock = SRWLOCK_INIT;

void system_process_lock(void)
{
    AcquireSRWLockExclusive(&process_lock);
}

void system_process_unlock(void)
{
    ReleaseSRWLockExclusive(&process_lock);
}

#endif
