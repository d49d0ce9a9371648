/* What the statistics of a block of bytes say about the samples that it may hold. */
#ifndef RADIO_DETECT_TRAITS_H
#define RADIO_DETECT_TRAITS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { SAMPLE_BLOCK = 4096, LANES = 8 };

/* A lane is every eighth byte. Each mask has a bit for each lane. */
typedef struct block_traits {
    uint8_t zeros;     /* all of its bytes are */
    uint8_t exponents; /* they are close in size, like the top bytes of a signal's floats */
    /* For the even and the odd bytes: they favour some values, as whitened bits do not. */
    bool is_uneven[2];
    bool has_two_kinds; /* the even and the odd bytes differ */
    bool has_few_values;
    bool is_constant, is_text, is_noisy_floats;
} block_traits;

/* Of each block, to release with free(). NULL if memory runs out. */
block_traits *samples_examine(const uint8_t *bytes, size_t size);

#endif
