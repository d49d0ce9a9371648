/* The checks that a header of any profile has to pass. `limits` may be NULL. */
#ifndef CODEC_HEADER_VALIDATE_H
#define CODEC_HEADER_VALIDATE_H

#include "codec/header/header.h"
#include "codec/runtime/runtime.h"

/* For functions that return a status and have an `error`. */
#define HEADER_REQUIRE(condition, ...)                                                             \
    do {                                                                                           \
        if (!(condition)) {                                                                        \
            return CODEC_FAIL(error, CODEC_BAD_HEADER, __VA_ARGS__);                               \
        }                                                                                          \
    } while (0)

/* Ranges and limits of the picture alone; it allocates nothing. */
codec_status codec_format_validate(const codec_format *format, const codec_limits *limits,
                                   codec_error *error);
/* The part that makes the picture's geometry safe to work out. */
codec_status header_validate_outline(const codec_header *header, const codec_limits *limits,
                                     codec_error *error);
/* The part that follows the profile's own checks. */
codec_status header_validate_layers(const codec_header *header, position_table positions,
                                    const codec_limits *limits, codec_error *error);

#endif
