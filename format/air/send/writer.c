#include "format/air/send/writer.h"

#include <string.h>

void write_symbols(buffer *out, air_format format, const int8_t *symbols, size_t count)
{
    const size_t size = format == AIR_BITS ? count / 8 : format == AIR_FLOAT32 ? 4 * count : count;
    uint8_t *bytes = buffer_extend(out, size);
    for (size_t i = 0; bytes != NULL && i < count; i++) {
        const bool is_one = symbols[i] > 0;
        if (format == AIR_BITS) {
            bytes[i / 8] |= (uint8_t)(is_one << (7 - i % 8));
        } else if (format == AIR_UNPACKED) {
            bytes[i] = is_one;
        } else if (format == AIR_INT8) {
            bytes[i] = (uint8_t)(symbols[i] * INT8_MAX);
        } else {
            const uint8_t little_endian_one[] = {0x00, 0x00, 0x80, is_one ? 0x3F : 0xBF};
            memcpy(bytes + 4 * i, little_endian_one, 4);
        }
    }
}

static void write_kiss(buffer *out, const uint8_t *packet, size_t size)
{
    buffer_append_number(out, KISS_END << 8 | KISS_DATA, 2);
    for (size_t i = 0; i < size; i++) {
        if (packet[i] == KISS_END) {
            buffer_append_number(out, KISS_ESCAPE << 8 | KISS_ESCAPED_END, 2);
        } else if (packet[i] == KISS_ESCAPE) {
            buffer_append_number(out, KISS_ESCAPE << 8 | KISS_ESCAPED_ESCAPE, 2);
        } else {
            buffer_append(out, &packet[i], 1);
        }
    }
    buffer_append_number(out, KISS_END, 1);
}

static void write_hex(buffer *out, const uint8_t *packet, size_t size)
{
    static const char digits[] = "0123456789ABCDEF";
    for (size_t i = 0; i < size; i++) {
        const char pair[] = {digits[packet[i] >> 4], digits[packet[i] & 15]};
        buffer_append(out, pair, sizeof pair);
    }
    buffer_append(out, "\n", 1);
}

void write_packet(buffer *out, air_format format, const uint8_t *packet, size_t size)
{
    if (format == AIR_KISS) {
        write_kiss(out, packet, size);
    } else if (format == AIR_HEX) {
        write_hex(out, packet, size);
    } else {
        buffer_append(out, packet, size);
    }
}
