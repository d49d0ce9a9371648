#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* for the affinity mask */
#endif
#include "codec/base/system/target.h"
#include "codec/base/system/threads.h"

#ifdef SYSTEM_THREADS_POSIX

#include <pthread.h>
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

int64_t system_usable_processors(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return CPU_COUNT(&allowed);
    }
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
}

struct system_thread {
    pthread_t handle;
    void (*run)(void *argument);
    void *argument;
};

static void *begin_thread(void *self)
{
    const system_thread *thread = self;
    thread->run(thread->argument);
    return NULL;
}

system_thread *system_thread_start(void (*run)(void *argument), void *argument)
{
    system_thread *thread = malloc(sizeof *thread);
    if (thread == NULL) {
        return NULL;
    }
    *thread = (system_thread){.run = run, .argument = argument};
    if (pthread_create(&thread->handle, NULL, begin_thread, thread) != 0) {
        free(thread);
        return NULL;
    }
    return thread;
}

void system_thread_join(system_thread *thread)
{
    pthread_join(thread->handle, NULL);
    free(thread);
}

struct system_monitor {
    pthread_mutex_t lock;
    pthread_cond_t conditions[SYSTEM_CONDITIONS];
};

system_monitor *system_monitor_new(void)
{
    system_monitor *monitor = malloc(sizeof *monitor);
    if (monitor != NULL) {
        pthread_mutex_init(&monitor->lock, NULL);
        for (int i = 0; i < SYSTEM_CONDITIONS; i++) {
            pthread_cond_init(&monitor->conditions[i], NULL);
        }
    }
    return monitor;
}

void system_monitor_free(system_monitor *monitor)
{
    for (int i = 0; i < SYSTEM_CONDITIONS; i++) {
        pthread_cond_destroy(&monitor->conditions[i]);
    }
    pthread_mutex_destroy(&monitor->lock);
    free(monitor);
}

void system_monitor_enter(system_monitor *monitor)
{
    pthread_mutex_lock(&monitor->lock);
}

void system_monitor_leave(system_monitor *monitor)
{
    pthread_mutex_unlock(&monitor->lock);
}

void system_monitor_wait(system_monitor *monitor, int condition)
{
    pthread_cond_wait(&monitor->conditions[condition], &monitor->lock);
}

void system_monitor_wake_all(system_monitor *monitor, int condition)
{
    pthread_cond_broadcast(&monitor->conditions[condition]);
}

static pthread_mutex_t process_lock = PTHREAD_MUTEX_INITIALIZER;

void system_process_lock(void)
{
    pthread_mutex_lock(&process_lock);
}

void system_process_unlock(void)
{
    pthread_mutex_unlock(&process_lock);
}

/* The child of a fork must not find the lock held by a thread that it does not have. */
__attribute__((constructor)) static void hold_across_forks(void)
{
    (void)pthread_atfork(system_process_lock, system_process_unlock, system_process_unlock);
}

#endif
