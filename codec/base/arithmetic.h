/* A binary arithmetic coder, for side information only. One function both writes and reads, so
 * that a syntax is described once. */
#ifndef CODEC_BASE_ARITHMETIC_H
#define CODEC_BASE_ARITHMETIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ARITHMETIC_ONE = 1 << 16, ARITHMETIC_MOST_BYTES_PER_BIT = 4 };

typedef struct arithmetic_coder {
    uint32_t low, high;
    const uint8_t *input; /* NULL when writing */
    uint32_t window;      /* the next four bytes of the input; zeros follow its end */
    uint8_t *output;
    size_t position, size;
} arithmetic_coder;

/* Counts of the zeros and ones so far; it starts zeroed. */
typedef struct adaptive_bit {
    uint16_t seen[2];
} adaptive_bit;

/* Bytes that do not fit are only counted. */
arithmetic_coder arithmetic_writer(uint8_t *bytes, size_t size);
arithmetic_coder arithmetic_reader(const uint8_t *bytes, size_t size);
/* Ends writing, and gives the size of all that was written. */
size_t arithmetic_finish(arithmetic_coder *coder);
/* Whether a reader has used more bytes than any writer would have left out. */
bool arithmetic_overran(const arithmetic_coder *coder);

/* Each writes the value that it is given, or reads one; either way it returns the value. */

/* `chance_of_one` lies strictly between 0 and ARITHMETIC_ONE. */
uint32_t arithmetic_bit(arithmetic_coder *coder, uint32_t chance_of_one, uint32_t bit);
uint32_t arithmetic_adaptive(arithmetic_coder *coder, adaptive_bit *model, uint32_t bit);
/* `width` equally likely bits, the highest first. */
uint32_t arithmetic_fixed(arithmetic_coder *coder, uint32_t width, uint32_t value);

#endif
