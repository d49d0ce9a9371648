#include "format/settings/settings.h"

#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "codec/base/system/threads.h"
#include "codec/profiles/profiles.h"

#include <assert.h>
#include <stdatomic.h>
#include <stdlib.h>

static const jscc_settings defaults = {
    .profile = PROFILE_DEFAULT,
    .channel = {CHANNEL_BSC, CHANNEL_UNIT / 20},
    .format_version = CODEC_FORMAT_VERSION,
    .restore = true,
    .runtime.limits = {.max_pixels = UINT64_C(1) << 27,
                       .max_memory = UINT64_C(8) << 30,
                       .max_layers = CODEC_MAX_LAYERS,
                       .max_iterations = 200,
                       .max_work = UINT64_C(1) << 34},
    .max_metadata = UINT64_C(64) << 20,
};

jscc_settings *jscc_settings_new(void)
{
    return jscc_settings_copy(NULL);
}

jscc_settings *jscc_settings_copy(const jscc_settings *settings)
{
    jscc_settings *copy = codec_alloc(1, sizeof *copy);
    if (copy != NULL) {
        *copy = *settings_or_defaults(settings);
    }
    return copy;
}

const jscc_settings *settings_or_defaults(const jscc_settings *settings)
{
    return settings != NULL ? settings : &defaults;
}

void jscc_settings_free(jscc_settings *settings)
{
    free(settings);
}

void jscc_settings_set_progress(jscc_settings *settings, jscc_progress progress, void *user)
{
    settings->runtime.progress = progress;
    settings->runtime.user = user;
}

const char *jscc_settings_get_profile(const jscc_settings *settings)
{
    return codec_profile_info_of(settings_or_defaults(settings)->profile)->name;
}

const char *jscc_settings_get_effort(const jscc_settings *settings)
{
    return settings_or_defaults(settings)->is_light ? "light" : "full";
}

static size_option given_size(const jscc_settings *settings, bool is_budget)
{
    for (size_option size = SIZE_QUALITY; size < SIZE_OPTIONS; size++) {
        if (settings->sizes[size] != 0 && size_is_budget(size) == is_budget) {
            return size;
        }
    }
    return SIZE_UNSET;
}

size_option settings_budget(const jscc_settings *settings)
{
    return given_size(settings, true);
}

size_option settings_target(const jscc_settings *settings)
{
    return given_size(settings, false);
}

jscc_settings settings_with_size(const jscc_settings *settings)
{
    enum { DEFAULT_QUALITY = 75, DEFAULT_SECONDS = 36 };
    jscc_settings sized = *settings;
    if (settings_target(settings) != SIZE_UNSET || settings_budget(settings) != SIZE_UNSET) {
        return sized;
    }
    if (settings->channel.kind == CHANNEL_VOICE) {
        sized.sizes[SIZE_SECONDS] = DEFAULT_SECONDS;
    } else {
        sized.sizes[SIZE_QUALITY] = DEFAULT_QUALITY;
    }
    return sized;
}

codec_channel settings_channel(const jscc_settings *settings)
{
    const bool implies_voice = settings->sizes[SIZE_SECONDS] != 0 && !settings->is_channel_given;
    return implies_voice ? (codec_channel){CHANNEL_VOICE, 0} : settings->channel;
}

codec_channel settings_worst(const jscc_settings *settings)
{
    const codec_channel planned = settings_channel(settings);
    if (settings->worst_option == WORST_GIVEN) {
        return settings->worst;
    }
    if (settings->worst_option == WORST_UNSET && settings->has_range) {
        return settings->range_worst;
    }
    if (settings->worst_option == WORST_SAME ||
        codec_profile_info_of(settings->profile)->protects_equally) {
        return planned;
    }
    if (planned.kind == CHANNEL_VOICE) {
        /* Halfway to an SNR of -10 dB, in decibels. */
        return (codec_channel){CHANNEL_VOICE, (planned.value - 10 * CHANNEL_UNIT) / 2};
    }
    return channel_default_worst(settings->channel);
}

jscc_status settings_allow_version(const jscc_settings *settings, uint32_t version,
                                   const char *what, jscc_error *error)
{
    if (version <= settings->format_version) {
        return JSCC_OK;
    }
    return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                     "%s needs format version %u, and format-version is %u", what, version,
                     settings->format_version);
}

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
