/* Two threads write one vector without a lock. The thread sanitizer has to report that. */
#include <pthread.h>
#include <stdatomic.h>
#include <stddef.h>

typedef float vector __attribute__((vector_size(32)));

/* The sanitizer can miss writes at the very same moment. A relaxed flag keeps them apart, and
 * orders nothing. */
static atomic_bool is_written;

static void *copy_first(void *user)
{
    vector *shared = user;
    shared[1] = shared[0];
    atomic_store_explicit(&is_written, 1, memory_order_relaxed);
    return NULL;
}

int main(void)
{
    static vector shared[2];
    pthread_t other;
    if (pthread_create(&other, NULL, copy_first, shared) != 0) {
        return 1;
    }
    while (!atomic_load_explicit(&is_written, memory_order_relaxed)) {
    }
    copy_first(shared);
    return pthread_join(other, NULL);
}
