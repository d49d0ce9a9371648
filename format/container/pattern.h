/* Recognising bytes that may have been damaged. */
#ifndef FORMAT_CONTAINER_PATTERN_H
#define FORMAT_CONTAINER_PATTERN_H

#include <stddef.h>
#include <stdint.h>

/* The number of bits that differ. */
uint32_t pattern_distance(const uint8_t *a, const uint8_t *b, size_t size);
/* The first position from `from` to `size - 8` whose 8 bytes differ from `word` in at most
 * `errors` bits; `size` where there is none. */
size_t pattern_find_word(const uint8_t *bytes, size_t from, size_t size, const uint8_t word[8],
                         uint32_t errors);

/* Storage that has failed reads as all zeros or all ones. This gives the start of the first such
 * run of at least `least` bytes from `from` on, and its end in `*end`; both `size` if none. */
size_t pattern_find_blank(const uint8_t *bytes, size_t from, size_t size, size_t least,
                          size_t *end);

/* A run this long is no accident in coded bits. */
enum { BLANK_HARD_BYTES = 8 };

#endif
