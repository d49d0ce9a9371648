/* Symbols and packets as the bytes of each format. */

#include "radio/link/frames.h"
#include <string.h>

void write_symbols(buffer *out, air_format format, const uint8_t *bits, size_t size)
{
    if (format == AIR_BITS) {
        buffer_append(out, bits, size);
        return;
    }
    /* For 0 and for 1, little-endian. */
    static const struct {
        size_t size;
        uint8_t bytes[2][8];
    } samples[AIR_FORMATS] = {[AIR_UNPACKED] = {1, {{0}, {1}}},
                              [AIR_INT8] = {1, {{0x81}, {0x7F}}},
                              [AIR_INT16] = {2, {{0x01, 0x80}, {0xFF, 0x7F}}},
                              [AIR_FLOAT32] = {4, {{0, 0, 0x80, 0xBF}, {0, 0, 0x80, 0x3F}}},
                              [AIR_FLOAT64] = {8, {{[6] = 0xF0, 0xBF}, {[6] = 0xF0, 0x3F}}}};
    const size_t each = samples[format].size;
    uint8_t *bytes = buffer_extend(out, 8 * size * each);
    for (size_t i = 0; bytes != NULL && i < 8 * size; i++) {
        memcpy(bytes + each * i, samples[format].bytes[bits_get(bits, i)], each);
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

static void write_base64(buffer *out, const uint8_t *packet, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < size; at += 3) {
        const size_t taken = size - at < 3 ? size - at : 3;
        const uint64_t bits = load_number(packet + at, taken) << 8 * (3 - taken);
        for (size_t i = 0; i < 4; i++) {
            buffer_append(out, i <= taken ? &digits[bits >> 6 * (3 - i) & 63] : "=", 1);
        }
    }
    buffer_append(out, "\n", 1);
}

void write_packet(buffer *out, air_format format, const uint8_t *packet, size_t size)
{
    if (format == AIR_KISS) {
        write_kiss(out, packet, size);
    } else if (format == AIR_HEX) {
        write_hex(out, packet, size);
    } else if (format == AIR_BASE64) {
        write_base64(out, packet, size);
    } else {
        buffer_append(out, packet, size);
    }
}
