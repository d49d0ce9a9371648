/* What the codec, and not its users, needs to know about headers. */
#ifndef CODEC_HEADER_INTERNAL_H
#define CODEC_HEADER_INTERNAL_H

#include "codec/header.h"

enum {
    /* A step code is a floating-point number with five bits of exponent. */
    STEP_CODES_PER_OCTAVE = 2048,
    STEP_CODE_OF_ONE = 6 * STEP_CODES_PER_OCTAVE,
    MAX_STEP_CODE = 65535,
    MIN_HEADER_EXPANSION = 8,
    MAX_HEADER_EXPANSION = 1023,
    MIN_PACKET_SIZE = 32,
    MAX_PACKET_SIZE = 4096,
    MAX_ROTATION = 127
};

double header_step_of(uint32_t step_code);
/* The nearest code to a positive step. */
uint32_t header_step_code(double step);
uint64_t header_layer_length(const codec_header *header, const codec_layer *layer);
/* For each plane, the positions that the model's parameters give each pass. */
typedef uint64_t position_table[CODEC_MAX_PLANES + 1][CODEC_PASSES];
void header_count_positions(const codec_header *header, position_table positions);
/* What the model's parameters take up in the packed header. */
uint64_t header_model_bits(const codec_header *header);
/* The part of validation that makes the picture's geometry safe to work out. */
codec_status header_validate_outline(const codec_header *header, const codec_limits *limits,
                                     codec_error *error);

#endif
