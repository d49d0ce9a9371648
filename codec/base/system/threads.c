#ifndef _GNU_SOURCE
#define _GNU_SOURCE /* for the affinity mask */
#endif
#include "codec/base/system/threads.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

static void run_alone(uint32_t count, pool_task task, void *context)
{
    for (uint32_t index = 0; index < count; index++) {
        task(context, index, 0);
    }
}

#if __has_include(<pthread.h>) && (!defined(__wasm__) || defined(__wasm_atomics__))

/* libtool defines this, and MinGW's header would then want its threads from a DLL. */
#undef DLL_EXPORT
#include <pthread.h>
#include <sched.h>
#include <unistd.h>

typedef struct pool_worker {
    thread_pool *pool;
    pthread_t thread;
    uint32_t number;
} pool_worker;

struct thread_pool {
    pthread_mutex_t lock;
    pthread_cond_t work_posted, worker_left;
    pool_worker workers[POOL_MAX_THREADS];
    uint32_t threads;
    bool closing;
    /* A batch is open while indices remain. The caller waits only for workers that joined it, so
     * a worker that is slow to wake costs nothing. */
    uint64_t batch;
    bool batch_open;
    uint32_t joined;
    pool_task task;
    void *context;
    uint32_t count;
    atomic_uint next;
};

static void take_tasks(thread_pool *pool, uint32_t worker)
{
    for (uint32_t index; (index = atomic_fetch_add(&pool->next, 1)) < pool->count;) {
        pool->task(pool->context, index, worker);
    }
}

static void *serve(void *argument)
{
    const pool_worker *self = argument;
    thread_pool *pool = self->pool;
    uint64_t served = 0;
    pthread_mutex_lock(&pool->lock);
    while (!pool->closing) {
        if (!pool->batch_open || pool->batch == served) {
            pthread_cond_wait(&pool->work_posted, &pool->lock);
            continue;
        }
        served = pool->batch;
        pool->joined++;
        pthread_mutex_unlock(&pool->lock);
        take_tasks(pool, self->number);
        pthread_mutex_lock(&pool->lock);
        pool->joined--;
        pthread_cond_broadcast(&pool->worker_left);
    }
    pthread_mutex_unlock(&pool->lock);
    return NULL;
}

/* A batch system or taskset may allow fewer processors than the machine has. */
static int64_t usable_processors(void)
{
#if defined(_WIN32)
    return pthread_num_processors_np();
#else
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) {
        return CPU_COUNT(&allowed);
    }
#endif
    return sysconf(_SC_NPROCESSORS_ONLN);
#endif
}

thread_pool *pool_new(uint32_t threads)
{
    const int64_t wanted = threads != 0 ? (int64_t)threads : usable_processors();
    thread_pool *pool = wanted > 1 ? calloc(1, sizeof *pool) : NULL;
    if (pool == NULL) {
        return NULL;
    }
    pthread_mutex_init(&pool->lock, NULL);
    pthread_cond_init(&pool->work_posted, NULL);
    pthread_cond_init(&pool->worker_left, NULL);
    threads = wanted < POOL_MAX_THREADS ? (uint32_t)wanted : POOL_MAX_THREADS;
    for (pool->threads = 1; pool->threads < threads; pool->threads++) {
        pool_worker *worker = &pool->workers[pool->threads];
        worker->pool = pool;
        worker->number = pool->threads;
        if (pthread_create(&worker->thread, NULL, serve, worker) != 0) {
            break;
        }
    }
    return pool;
}

void pool_free(thread_pool *pool)
{
    if (pool == NULL) {
        return;
    }
    pthread_mutex_lock(&pool->lock);
    pool->closing = true;
    pthread_cond_broadcast(&pool->work_posted);
    pthread_mutex_unlock(&pool->lock);
    for (uint32_t i = 1; i < pool->threads; i++) {
        pthread_join(pool->workers[i].thread, NULL);
    }
    pthread_cond_destroy(&pool->work_posted);
    pthread_cond_destroy(&pool->worker_left);
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

uint32_t pool_threads(const thread_pool *pool)
{
    return pool == NULL ? 1 : pool->threads;
}

void pool_run(thread_pool *pool, uint32_t count, pool_task task, void *context)
{
    if (pool == NULL || count < 2) {
        run_alone(count, task, context);
        return;
    }
    pthread_mutex_lock(&pool->lock);
    assert(!pool->batch_open && pool->joined == 0);
    pool->task = task;
    pool->context = context;
    pool->count = count;
    atomic_store(&pool->next, 0);
    pool->batch++;
    pool->batch_open = true;
    pthread_cond_broadcast(&pool->work_posted);
    pthread_mutex_unlock(&pool->lock);

    take_tasks(pool, 0);

    pthread_mutex_lock(&pool->lock);
    pool->batch_open = false;
    while (pool->joined > 0) {
        pthread_cond_wait(&pool->worker_left, &pool->lock);
    }
    pthread_mutex_unlock(&pool->lock);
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

#else

thread_pool *pool_new(uint32_t threads)
{
    (void)threads;
    return NULL;
}

void pool_free(thread_pool *pool)
{
    (void)pool;
}

uint32_t pool_threads(const thread_pool *pool)
{
    (void)pool;
    return 1;
}

void pool_run(thread_pool *pool, uint32_t count, pool_task task, void *context)
{
    (void)pool;
    run_alone(count, task, context);
}

void system_process_lock(void)
{
}

void system_process_unlock(void)
{
}

#endif
