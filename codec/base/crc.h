/* CRC-32 as in PNG and zlib. */
#ifndef CODEC_BASE_CRC_H
#define CODEC_BASE_CRC_H

#include <stddef.h>
#include <stdint.h>

/* `crc` is 0 to start, or the result for the bytes that came before. */
uint32_t codec_crc32(uint32_t crc, const uint8_t *bytes, size_t count);

#endif
