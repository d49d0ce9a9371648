/* Threads that wait for batches of tasks. They are those of POSIX, which MinGW has too. On a target
 * without them, such as plain WebAssembly, the caller does all the work. */
#ifndef CODEC_BASE_SYSTEM_THREADS_H
#define CODEC_BASE_SYSTEM_THREADS_H

#include <stdint.h>

enum { POOL_MAX_THREADS = 64 };

typedef struct thread_pool thread_pool;
/* `worker` is below pool_threads() and lets a task use scratch space of its own. */
typedef void (*pool_task)(void *context, uint32_t index, uint32_t worker);

/* 0 asks for a thread on each processor that the caller may use. NULL, which every function
 * accepts, is the caller's thread alone; that is also the result when threads cannot be had. */
thread_pool *pool_new(uint32_t threads);
void pool_free(thread_pool *pool);
uint32_t pool_threads(const thread_pool *pool);
/* Runs `task` for every index below `count`, in any order, and waits. The caller is worker 0. */
void pool_run(thread_pool *pool, uint32_t count, pool_task task, void *context);

/* One lock for the little that all of a process's calls share. It is not recursive. */
void system_process_lock(void);
void system_process_unlock(void);

#endif
