#include "codec/base/crc.h"

#include "codec/base/build.h"

/* The remainder is linear in its input, so the compiler can work the table out bit by bit. */
#define SHIFT(r) (((r) >> 1) ^ (((r)&1U) * 0xEDB88320U))
#define NIBBLE(r) SHIFT(SHIFT(SHIFT(SHIFT(r))))
#define FOUR(f, n) f(n), f((n) + 1U), f((n) + 2U), f((n) + 3U)

static const uint32_t nibble_remainder[16] = {FOUR(NIBBLE, 0U), FOUR(NIBBLE, 4U), FOUR(NIBBLE, 8U),
                                              FOUR(NIBBLE, 12U)};

/* Below this many bytes, building the wide tables costs more than it saves. */
enum { WIDE_FROM = 512 };

static uint32_t advance_byte(uint32_t crc)
{
    crc = (crc >> 4) ^ nibble_remainder[crc & 15];
    return (crc >> 4) ^ nibble_remainder[crc & 15];
}

static uint32_t advance_words(uint32_t crc, const uint8_t *bytes, size_t words)
{
    uint32_t table[4][256];
    for (uint32_t byte = 0; byte < 256; byte++) {
        table[0][byte] = advance_byte(byte);
    }
    for (int slice = 1; slice < 4; slice++) {
        for (int byte = 0; byte < 256; byte++) {
            const uint32_t before = table[slice - 1][byte];
            table[slice][byte] = (before >> 8) ^ table[0][before & 255];
        }
    }
    for (size_t i = 0; i < words; i++, bytes += 4) {
        crc = table[3][(crc ^ bytes[0]) & 255] ^ table[2][((crc >> 8) ^ bytes[1]) & 255] ^
              table[1][((crc >> 16) ^ bytes[2]) & 255] ^ table[0][(crc >> 24) ^ bytes[3]];
    }
    return crc;
}

uint32_t codec_crc32(uint32_t crc, const uint8_t *bytes, size_t count)
{
    size_t done = 0;
    crc = ~crc;
    if (!CODEC_IN_SENDER && count >= WIDE_FROM) {
        crc = advance_words(crc, bytes, count / 4);
        done = count / 4 * 4;
    }
    for (; done < count; done++) {
        crc = advance_byte(crc ^ bytes[done]);
    }
    return ~crc;
}
