#include "format/container/pattern.h"

#include "codec/base/bits.h"

/* Inline, where the builtin would call a function on processors that may lack the instruction. */
static uint32_t count_ones(uint64_t word)
{
    word -= word >> 1 & UINT64_C(0x5555555555555555);
    word = (word & UINT64_C(0x3333333333333333)) + (word >> 2 & UINT64_C(0x3333333333333333));
    word = (word + (word >> 4)) & UINT64_C(0x0F0F0F0F0F0F0F0F);
    return (uint32_t)(word * UINT64_C(0x0101010101010101) >> 56);
}

uint32_t pattern_distance(const uint8_t *a, const uint8_t *b, size_t size)
{
    uint32_t distance = 0;
    size_t i = 0;
    for (; i + 8 <= size; i += 8) {
        distance += count_ones(bits_load_word(a + i) ^ bits_load_word(b + i));
    }
    for (; i < size; i++) {
        distance += count_ones(a[i] ^ b[i]);
    }
    return distance;
}

size_t pattern_find_word(const uint8_t *bytes, size_t from, size_t size, const uint8_t word[8],
                         uint32_t errors)
{
    const uint64_t wanted = bits_load_word(word);
    for (; from + sizeof wanted <= size; from++) {
        if (count_ones(bits_load_word(bytes + from) ^ wanted) <= errors) {
            return from;
        }
    }
    return size;
}

size_t pattern_find_blank(const uint8_t *bytes, size_t from, size_t size, size_t least, size_t *end)
{
    for (; from < size; from = *end) {
        *end = from + 1;
        while (*end < size && bytes[*end] == bytes[from]) {
            ++*end;
        }
        if (*end - from >= least && (bytes[from] == 0 || bytes[from] == UINT8_MAX)) {
            return from;
        }
    }
    *end = size;
    return size;
}
