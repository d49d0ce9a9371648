#include "codec/base/pool.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/base/system/threads.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

enum { WORK_POSTED, WORKER_LEFT };

typedef struct pool_worker {
    thread_pool *pool;
    system_thread *thread;
    uint32_t number;
} pool_worker;

struct thread_pool {
    system_monitor *monitor;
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

static void serve(void *argument)
{
    const pool_worker *self = argument;
    thread_pool *pool = self->pool;
    uint64_t served = 0;
    system_monitor_enter(pool->monitor);
    while (!pool->closing) {
        if (!pool->batch_open || pool->batch == served) {
            system_monitor_wait(pool->monitor, WORK_POSTED);
            continue;
        }
        served = pool->batch;
        pool->joined++;
        system_monitor_leave(pool->monitor);
        take_tasks(pool, self->number);
        system_monitor_enter(pool->monitor);
        pool->joined--;
        system_monitor_wake_all(pool->monitor, WORKER_LEFT);
    }
    system_monitor_leave(pool->monitor);
}

thread_pool *pool_new(uint32_t threads)
{
    const int64_t wanted = threads != 0 ? (int64_t)threads : system_usable_processors();
    threads = (uint32_t)maths_clamp(wanted, 1, POOL_MAX_THREADS);
    thread_pool *pool = threads > 1 ? codec_alloc(1, sizeof *pool) : NULL;
    if (pool == NULL) {
        return NULL;
    }
    pool->monitor = system_monitor_new();
    if (pool->monitor == NULL) {
        free(pool);
        return NULL;
    }
    for (pool->threads = 1; pool->threads < threads; pool->threads++) {
        pool_worker *worker = &pool->workers[pool->threads];
        worker->pool = pool;
        worker->number = pool->threads;
        worker->thread = system_thread_start(serve, worker);
        if (worker->thread == NULL) {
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
    system_monitor_enter(pool->monitor);
    pool->closing = true;
    system_monitor_wake_all(pool->monitor, WORK_POSTED);
    system_monitor_leave(pool->monitor);
    for (uint32_t i = 1; i < pool->threads; i++) {
        system_thread_join(pool->workers[i].thread);
    }
    system_monitor_free(pool->monitor);
    free(pool);
}

uint32_t pool_threads(const thread_pool *pool)
{
    return pool == NULL ? 1 : pool->threads;
}

void pool_run(thread_pool *pool, uint32_t count, pool_task task, void *context)
{
    if (pool == NULL || count < 2) {
        for (uint32_t index = 0; index < count; index++) {
            task(context, index, 0);
        }
        return;
    }
    system_monitor_enter(pool->monitor);
    assert(!pool->batch_open && pool->joined == 0);
    pool->task = task;
    pool->context = context;
    pool->count = count;
    atomic_store(&pool->next, 0);
    pool->batch++;
    pool->batch_open = true;
    system_monitor_wake_all(pool->monitor, WORK_POSTED);
    system_monitor_leave(pool->monitor);

    take_tasks(pool, 0);

    system_monitor_enter(pool->monitor);
    pool->batch_open = false;
    while (pool->joined > 0) {
        system_monitor_wait(pool->monitor, WORKER_LEFT);
    }
    system_monitor_leave(pool->monitor);
}
