#include "format/base/error.h"

#include "codec/header/header.h"

#include <stdio.h>

void error_explain_list(jscc_error *error, const char *format, va_list arguments)
{
    if (error == NULL) {
        return;
    }
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    /* Messages quote their input, and end up on terminals. */
    for (char *letter = error->message; *letter != '\0'; letter++) {
        if (*letter < ' ' || *letter > '~') {
            *letter = '?';
        }
    }
}

void error_explain(jscc_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_explain_list(error, format, arguments);
    va_end(arguments);
}

static jscc_status public_status(codec_status status)
{
    switch (status) {
    case CODEC_OK:
        return JSCC_OK;
    case CODEC_BAD_ARGUMENT:
        return JSCC_ERROR_ARGUMENT;
    case CODEC_NO_MEMORY:
        return JSCC_ERROR_MEMORY;
    case CODEC_LATER_VERSION:
        return JSCC_ERROR_VERSION;
    case CODEC_OVER_LIMIT:
        return JSCC_ERROR_LIMIT;
    case CODEC_BUDGET_TOO_SMALL:
        return JSCC_ERROR_BUDGET;
    case CODEC_CANCELLED:
        return JSCC_ERROR_CANCELLED;
    case CODEC_BAD_HEADER:
    case CODEC_UNDECODABLE:
        break;
    }
    return JSCC_ERROR_DAMAGED;
}

jscc_status error_from_codec(codec_status status, const codec_error *cause, jscc_error *error)
{
    const jscc_status result = public_status(status);
    if (result != JSCC_OK) {
        const bool explained = cause != NULL && cause->message[0] != '\0';
        error_explain(error, "%s", explained ? cause->message : jscc_status_text(result));
    }
    return result;
}

jscc_status error_later_version(uint32_t version, jscc_error *error)
{
    return FORMAT_FAIL(error, JSCC_ERROR_VERSION,
                       "the file needs a later version of jscc: it is in format version %u, and "
                       "this one reads up to %d",
                       version, CODEC_FORMAT_VERSION);
}

const char *jscc_status_text(jscc_status status)
{
    static const char *const texts[] = {
        [JSCC_OK] = "success",
        [JSCC_ERROR_ARGUMENT] = "a bad setting or picture",
        [JSCC_ERROR_MEMORY] = "out of memory",
        [JSCC_ERROR_NOT_JSCC] = "not a JSCC file",
        [JSCC_ERROR_VERSION] = "a later version of the format",
        [JSCC_ERROR_DAMAGED] = "too damaged for any picture",
        [JSCC_ERROR_LIMIT] = "over a limit",
        [JSCC_ERROR_BUDGET] = "no picture fits the rate or size",
        [JSCC_ERROR_CANCELLED] = "cancelled",
        [JSCC_ERROR_INCOMPLETE] = "the file does not decode completely",
        [JSCC_ERROR_MISMATCH] = "not the same picture",
    };
    return (size_t)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
}
