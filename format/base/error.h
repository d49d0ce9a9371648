/* Failures as the public API reports them. */
#ifndef FORMAT_BASE_ERROR_H
#define FORMAT_BASE_ERROR_H

#include "codec/base/build.h"
#include "codec/base/error.h"
#include "format/jscc.h"

#include <stdarg.h>

/* Writes the message as one line of printable text, unless `error` is NULL. */
void error_explain(jscc_error *error, const char *format, ...) CODEC_PRINTF(2, 3);
void error_explain_list(jscc_error *error, const char *format, va_list arguments)
    CODEC_PRINTF(2, 0);

/* A macro, so that static analysis sees which status comes back. */
#define FORMAT_FAIL(error, status, ...) (error_explain((error), __VA_ARGS__), (jscc_status)(status))
#define FORMAT_FAIL_MEMORY(error) FORMAT_FAIL((error), JSCC_ERROR_MEMORY, "out of memory")

/* The public form of a codec's result. `cause` may be NULL, or hold an empty message. */
jscc_status error_from_codec(codec_status status, const codec_error *cause, jscc_error *error);

/* Always JSCC_ERROR_VERSION. */
jscc_status error_later_version(uint32_t version, jscc_error *error);

#endif
