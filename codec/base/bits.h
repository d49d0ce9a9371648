/* Bits packed into bytes, the first in the MSB. */
#ifndef CODEC_BASE_BITS_H
#define CODEC_BASE_BITS_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

typedef struct codec_bits {
    uint32_t count;
    uint8_t *bytes;
} codec_bits;

static inline size_t bits_bytes(uint64_t count)
{
    return (size_t)((count + 7) / 8);
}

static inline uint32_t bits_get(const uint8_t *bytes, size_t index)
{
    return (uint32_t)(bytes[index >> 3] >> (7 - (index & 7))) & 1;
}

/* The bit must have been 0. */
static inline void bits_put(uint8_t *bytes, size_t index, uint32_t bit)
{
    bytes[index >> 3] |= (uint8_t)(bit << (7 - (index & 7)));
}

/* Eight bytes as a little-endian number. */
static inline uint64_t bits_load_word(const uint8_t *bytes)
{
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? word : __builtin_bswap64(word);
}

static inline uint8_t bits_reverse(uint32_t byte)
{
    byte = ((byte & 0xF0) >> 4) | ((byte & 0x0F) << 4);
    byte = ((byte & 0xCC) >> 2) | ((byte & 0x33) << 2);
    return (uint8_t)(((byte & 0xAA) >> 1) | ((byte & 0x55) << 1));
}

static inline uint64_t load_number(const uint8_t *bytes, size_t width)
{
    uint64_t value = 0;
    for (size_t i = 0; i < width; i++) {
        value = value << 8 | bytes[i];
    }
    return value;
}

static inline void store_number(uint8_t *bytes, uint64_t value, size_t width)
{
    for (size_t i = width; i-- > 0; value >>= 8) {
        bytes[i] = (uint8_t)value;
    }
}

#endif
