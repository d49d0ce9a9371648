/* Our errors as ImageMagick's exceptions. */
#include <stdarg.h>
#include <stdio.h>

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
        return ResourceLimitError;
    case JSCC_ERROR_CANCELLED:
        return MonitorError;
    default:
        return job->is_writing ? CoderError : CorruptImageError;
    }
}

bool coder_check(coder_job *job, jscc_status status)
{
    if (status == JSCC_ERROR_CANCELLED && job->is_out_of_time) {
        coder_raise(job, ResourceLimitError, "the time limit has passed (see -limit time)");
    } else if (status != JSCC_OK) {
        coder_raise(job, severity_of(job, status), "%s", job->error.message);
    }
    return status == JSCC_OK;
}

bool coder_check_limit(coder_job *job, bool ok)
{
    return coder_check(job, ok ? JSCC_OK : JSCC_ERROR_LIMIT);
}
