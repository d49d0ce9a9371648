/* How every part of the library reports a failure. */
#ifndef CODEC_BASE_ERROR_H
#define CODEC_BASE_ERROR_H

#include "codec/base/build.h"
#include "format/jscc-status.h"

#include <stdarg.h>

/* Writes the message as one line of printable text, unless `error` is NULL. */
void error_explain(jscc_error *error, const char *format, ...) CODEC_PRINTF(2, 3);
void error_explain_list(jscc_error *error, const char *format, va_list arguments)
    CODEC_PRINTF(2, 0);

/* A macro, so that static analysis sees which status comes back. */
#define JSCC_FAIL(error, status, ...) (error_explain((error), __VA_ARGS__), (jscc_status)(status))
#define JSCC_FAIL_MEMORY(error) JSCC_FAIL((error), JSCC_ERROR_MEMORY, "out of memory")
#define JSCC_FAIL_CANCELLED(error) JSCC_FAIL((error), JSCC_ERROR_CANCELLED, "cancelled")

#endif
