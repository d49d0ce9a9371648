/* A binary arithmetic coder, for side information only. One function both writes and reads, so
 * that a syntax is described once. */
#ifndef CODEC_BASE_ARITHMETIC_H
#define CODEC_BASE_ARITHMETIC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ARITHMETIC_ONE = 1 << 16 };

typedef struct arithmetic_coder {
    uint32_t low, high;
    const uint8_t *input; /* NULL when writing */
    uint32_t window;      /* the next four bytes of the input; zeros follow its end */
    uint8_t *output;
    size_t position, size;
    bool only_counts, lacks_memory;
} arithmetic_coder;

/* Counts of the zeros and ones so far; it starts zeroed. */
typedef struct adaptive_bit {
    uint16_t seen[2];
} adaptive_bit;

arithmetic_coder arithmetic_writer(void);
/* A writer that only advances `position`. */
arithmetic_coder arithmetic_counter(void);
arithmetic_coder arithmetic_reader(const uint8_t *bytes, size_t size);
/* Ends writing. The caller frees the result, which is NULL if memory ran out. */
uint8_t *arithmetic_finish(arithmetic_coder *coder, size_t *size);
/* Whether a reader has used more bytes than any writer would have left out. */
bool arithmetic_overran(const arithmetic_coder *coder);

/* Each writes the value that it is given, or reads one; either way it returns the value. */

/* `chance_of_one` lies strictly between 0 and ARITHMETIC_ONE. */
uint32_t arithmetic_bit(arithmetic_coder *coder, uint32_t chance_of_one, uint32_t bit);
uint32_t arithmetic_adaptive(arithmetic_coder *coder, adaptive_bit *model, uint32_t bit);
/* `width` equally likely bits, the highest first. */
uint32_t arithmetic_fixed(arithmetic_coder *coder, uint32_t width, uint32_t value);

#endif
