/* Failures as the public API reports them. */
#ifndef FORMAT_ERROR_H
#define FORMAT_ERROR_H

#include "codec/base/error.h"
#include "format/jscc.h"

/* Writes the message as one line of printable text, unless `error` is NULL. */
void error_explain(jscc_error *error, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* A macro, so that static analysis sees which status comes back. */
#define FORMAT_FAIL(error, status, ...) (error_explain((error), __VA_ARGS__), (status))
#define FORMAT_FAIL_MEMORY(error) FORMAT_FAIL((error), JSCC_ERROR_MEMORY, "out of memory")

/* The public form of a codec's result. `cause` is read only on failure, and may be NULL. */
jscc_status error_from_codec(codec_status status, const codec_error *cause, jscc_error *error);

#endif
