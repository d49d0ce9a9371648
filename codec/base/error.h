/* How the codec reports failure: a status for programs and a sentence for people. */
#ifndef CODEC_BASE_ERROR_H
#define CODEC_BASE_ERROR_H

#include "codec/base/build.h"

typedef enum codec_status {
    CODEC_OK,
    CODEC_BAD_ARGUMENT,
    CODEC_NO_MEMORY,
    CODEC_BAD_HEADER,
    CODEC_LATER_VERSION,
    CODEC_OVER_LIMIT,
    CODEC_BUDGET_TOO_SMALL,
    CODEC_CANCELLED,
    CODEC_UNDECODABLE
} codec_status;

typedef struct codec_error {
    char message[200];
} codec_error;

/* Writes the message, unless `error` is NULL. */
void codec_explain(codec_error *error, const char *format, ...) CODEC_PRINTF(2, 3);

/* A macro, so that static analysis sees which status comes back. */
#define CODEC_FAIL(error, status, ...) (codec_explain((error), __VA_ARGS__), (status))
#define CODEC_FAIL_MEMORY(error) CODEC_FAIL((error), CODEC_NO_MEMORY, "out of memory")

#endif
