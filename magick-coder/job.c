/* What reading and writing share: our errors as ImageMagick's exceptions, and its options, limits
 * and progress monitor as the library's settings. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "magick-coder/coder.h"

void coder_raise(const coder_job *job, ExceptionType severity, const char *format, ...)
{
    char reason[2 * sizeof job->error.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(reason, sizeof reason, format, arguments);
    va_end(arguments);
    ThrowMagickException(job->exception, "jscc", job->is_writing ? "write" : "read", 0, severity,
                         reason, "`%s'", job->image->filename);
}

static ExceptionType severity_of(const coder_job *job, jscc_status status)
{
    switch (status) {
    case JSCC_ERROR_ARGUMENT:
    case JSCC_ERROR_BUDGET:
        return OptionError;
    case JSCC_ERROR_MEMORY:
    case JSCC_ERROR_LIMIT:
        return MAGICK_LIMIT_ERROR;
    case JSCC_ERROR_CANCELLED:
        return MonitorError;
    default:
        return job->is_writing ? CoderError : CorruptImageError;
    }
}

bool coder_check(coder_job *job, jscc_status status)
{
    if (status == JSCC_ERROR_CANCELLED && job->is_out_of_time) {
        coder_raise(job, MAGICK_LIMIT_ERROR, "the time limit has passed (see -limit time)");
    } else if (status != JSCC_OK) {
        coder_raise(job, severity_of(job, status), "%s", job->error.message);
    }
    return status == JSCC_OK;
}

bool coder_check_limit(coder_job *job, bool ok)
{
    return coder_check(job, ok ? JSCC_OK : JSCC_ERROR_LIMIT);
}

enum { PREFIX_LENGTH = sizeof CODER_PREFIX - 1, MOST_THREADS = 1024 };
/* -monitor shows only the offsets that are a multiple of this. */
enum { MONITOR_STRIDE = 50 };

/* Releases of ImageMagick differ in how they say "no limit": as a huge number, or as zero. */
static bool is_past_time_limit(const coder_job *job)
{
    MagickSizeType seconds = GetMagickResourceLimit(TimeResource);
    return seconds != 0 && difftime(time(NULL), job->start) > (double)seconds;
}

static bool report_progress(void *user, double done)
{
    coder_job *job = user;
    if (is_past_time_limit(job)) {
        job->is_out_of_time = true;
        return false;
    }
    const Image *image = job->image;
    if (image->progress_monitor == NULL) {
        return true;
    }
    char tag[MagickPathExtent + sizeof "Load/Image/"];
    snprintf(tag, sizeof tag, "%s/Image/%s", job->is_writing ? "Save" : "Load", image->filename);
    /* A monitor counts from zero to one less than the span. */
    MagickOffsetType offset = MONITOR_STRIDE * (MagickOffsetType)(done * 100);
    return image->progress_monitor(tag, offset, MONITOR_STRIDE * 100 + 1, image->client_data);
}

bool coder_set_number(coder_job *job, const char *name, uint64_t number)
{
    char value[24];
    snprintf(value, sizeof value, "%" PRIu64, number);
    return coder_check(job, jscc_settings_set(job->settings, name, value, &job->error));
}

uint64_t coder_byte_budget(void)
{
    static const ResourceType stores[] = {MemoryResource, MapResource, DiskResource};
    uint64_t budget = 0;
    for (size_t i = 0; i < sizeof stores / sizeof *stores; i++) {
        MagickSizeType limit = GetMagickResourceLimit(stores[i]);
        if (limit > INT64_MAX / 4) {
            return UINT64_MAX;
        }
        budget += limit;
    }
    return budget;
}

static bool apply_limits(coder_job *job)
{
    MagickSizeType threads = GetMagickResourceLimit(ThreadResource);
    /* Without OpenMP the limit is always one, whatever the user wants. */
    if (strstr(GetMagickFeatures(), "OpenMP") != NULL &&
        !coder_set_number(job, "threads", threads < MOST_THREADS ? threads : MOST_THREADS)) {
        return false;
    }
    uint64_t budget = coder_byte_budget();
    /* To the library, zero means no limit. */
    return budget == UINT64_MAX || coder_set_number(job, "max-memory", budget ? budget : 1);
}

/* `strict` and `as-shown` belong to the coder; all other names are the library's. */
static bool apply_define(coder_job *job, const char *name, const char *value, bool *has_target)
{
    static const char on[] = "true yes on 1";
    static const char off[] = "false no off 0";
    static const char targets[] = "quality rate size seconds psnr step";
    const char *fault = NULL;
    const bool is_strict = strcmp(name, "strict") == 0;
    if (is_strict || strcmp(name, "as-shown") == 0) {
        *(is_strict ? &job->is_strict : &job->is_as_shown) = word_is_among(value, on);
        if (!word_is_among(value, on) && !word_is_among(value, off)) {
            fault = is_strict ? "strict must be true or false" : "as-shown must be true or false";
        }
    } else if (jscc_settings_set(job->settings, name, value, &job->error) != JSCC_OK) {
        fault = job->error.message;
    }
    if (fault != NULL) {
        coder_raise(job, OptionError, CODER_PREFIX "%s=%.40s: %s", name, value, fault);
    }
    job->is_lossless |= strcmp(name, "lossless") == 0 && word_is_among(value, on);
    *has_target |= job->is_lossless || word_is_among(name, targets);
    return fault == NULL;
}

const char *coder_size_geometry(const ImageInfo *info)
{
    const char *value = GetImageOption(info, CODER_PREFIX "size");
    return value != NULL && strpbrk(value, "xX") != NULL ? value : NULL;
}

static bool apply_defines(coder_job *job, bool *has_target)
{
    ResetImageOptionIterator(job->info);
    for (const char *key; (key = GetNextImageOption(job->info)) != NULL;) {
        if (LocaleNCompare(key, CODER_PREFIX, PREFIX_LENGTH) != 0) {
            continue;
        }
        char name[64];
        snprintf(name, sizeof name, "%s", key + PREFIX_LENGTH);
        LocaleLower(name);
        if (strcmp(name, "size") == 0 && coder_size_geometry(job->info) != NULL) {
            continue;
        }
        const char *value = GetImageOption(job->info, key);
        if (!apply_define(job, name, value != NULL && *value != '\0' ? value : "true",
                          has_target)) {
            return false;
        }
    }
    return true;
}

/* A picture from a lossless file stays lossless, and as well protected, unless told otherwise. */
static bool inherit_plan(coder_job *job, bool *has_target)
{
    static const char *const links[] = {CODER_PREFIX "channel", CODER_PREFIX "worst",
                                        CODER_PREFIX "packet-size"};
    if (GetImageArtifact(job->image, CODER_WAS_LOSSLESS) == NULL ||
        GetImageOption(job->info, CODER_PREFIX "lossless") != NULL ||
        GetImageOption(job->info, CODER_PREFIX "profile") != NULL) {
        return true;
    }
    bool has_link = false;
    for (size_t i = 0; i < sizeof links / sizeof *links; i++) {
        has_link |= GetImageOption(job->info, links[i]) != NULL;
    }
    bool ok = apply_define(job, "lossless", "true", has_target);
    for (size_t i = 0; ok && !has_link && i < sizeof links / sizeof *links; i++) {
        const char *value = magick_property(job->image, links[i]);
        ok = value == NULL || apply_define(job, links[i] + PREFIX_LENGTH, value, has_target);
    }
    return ok;
}

bool coder_configure(coder_job *job)
{
    job->start = time(NULL);
    job->settings = jscc_settings_new();
    if (job->settings == NULL) {
        return coder_check_limit(job, SOURCE_REFUSE_MEMORY(&job->error));
    }
    jscc_settings_set_progress(job->settings, report_progress, job);
    bool has_target = false;
    if (!apply_limits(job) || !apply_defines(job, &has_target)) {
        return false;
    }
    /* -quality gives way to a -define, since it may be meant for another file of the command. */
    if (job->is_writing && !has_target && job->info->quality != 0) {
        return coder_set_number(job, "quality", job->info->quality);
    }
    return !job->is_writing || has_target || inherit_plan(job, &has_target);
}
