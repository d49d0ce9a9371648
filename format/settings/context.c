#include "format/settings/context.h"

#include "codec/base/memory.h"
#include "codec/base/pool.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>

struct jscc_context {
    atomic_bool is_busy;
    thread_pool *pool; /* made by the first call that needs it */
    uint32_t threads;  /* as that call's settings asked */
};

jscc_context *jscc_context_new(void)
{
    return codec_alloc(1, sizeof(jscc_context));
}

void jscc_context_free(jscc_context *context)
{
    if (context != NULL) {
        assert(!context->is_busy);
        pool_free(context->pool);
        free(context);
    }
}

void jscc_settings_set_context(jscc_settings *settings, jscc_context *context)
{
    settings->context = context;
}

codec_runtime context_borrow(const jscc_settings *settings)
{
    codec_runtime runtime = settings->runtime;
    jscc_context *context = settings->context;
    if (context == NULL || atomic_exchange(&context->is_busy, true)) {
        return runtime;
    }
    if (context->pool == NULL || context->threads != runtime.threads) {
        pool_free(context->pool);
        context->pool = pool_new(runtime.threads);
        context->threads = runtime.threads;
    }
    runtime.pool = context->pool;
    /* One thread alone has no pool, and holds nothing. */
    context->is_busy = runtime.pool != NULL;
    return runtime;
}

void context_return(const jscc_settings *settings, const codec_runtime *runtime)
{
    if (runtime->pool != NULL) {
        settings->context->is_busy = false;
    }
}
