/* Threads, from POSIX or from Windows. On a target without them, such as plain WebAssembly, none
 * can be started and the locks do nothing. */
#ifndef CODEC_BASE_SYSTEM_THREADS_H
#define CODEC_BASE_SYSTEM_THREADS_H

#include <stdint.h>

/* A batch system or taskset may allow fewer processors than the machine has. */
int64_t system_usable_processors(void);

typedef struct system_thread system_thread;

/* NULL when no thread can be had. */
system_thread *system_thread_start(void (*run)(void *argument), void *argument);
/* Waits for the thread, and frees it. */
void system_thread_join(system_thread *thread);

/* A lock, and the conditions that its holder can wait for. */
typedef struct system_monitor system_monitor;
enum { SYSTEM_CONDITIONS = 2 };

/* NULL when none can be had. */
system_monitor *system_monitor_new(void);
void system_monitor_free(system_monitor *monitor);
void system_monitor_enter(system_monitor *monitor);
void system_monitor_leave(system_monitor *monitor);
/* It may also return for no reason. */
void system_monitor_wait(system_monitor *monitor, int condition);
void system_monitor_wake_all(system_monitor *monitor, int condition);

/* One lock for the little that all of a process's calls share. It is not recursive. */
void system_process_lock(void);
void system_process_unlock(void);

#endif
