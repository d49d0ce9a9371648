/* The checks that a header of any profile has to pass. `limits` may be NULL. */
#ifndef CODEC_HEADER_VALIDATE_H
#define CODEC_HEADER_VALIDATE_H

#include "codec/header/header.h"
#include "codec/runtime/runtime.h"

/* For functions that return a status and have an `error`. */
#define HEADER_REQUIRE(condition, ...)                                                             \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            return JSCC_FAIL(error, JSCC_ERROR_DAMAGED, __VA_ARGS__);                              \
        }                                                                                          \
    } while (0)

/* Ranges and limits of the picture alone; it allocates nothing. */
jscc_status codec_format_validate(const codec_format *format, const codec_limits *limits,
                                  jscc_error *error);
/* The part that makes the picture's geometry safe to work out. */
jscc_status header_validate_outline(const codec_header *header, const codec_limits *limits,
                                    jscc_error *error);
/* The part that follows the profile's own checks. */
jscc_status header_validate_layers(const codec_header *header, position_table positions,
                                   const codec_limits *limits, jscc_error *error);

/* For a check of what the caller gave: there, an invalid value is a bad argument and no damage. */
static inline jscc_status header_blame_caller(jscc_status status)
{
    return status == JSCC_ERROR_DAMAGED ? JSCC_ERROR_ARGUMENT : status;
}

#endif
