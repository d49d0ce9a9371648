/* Symbols and packets as the bytes of each format. */
#ifndef FORMAT_AIR_SEND_WRITER_H
#define FORMAT_AIR_SEND_WRITER_H

#include "format/air/options.h"
#include "format/base/buffer.h"

void write_symbols(buffer *out, air_format format, const uint8_t *bits, size_t size);
void write_packet(buffer *out, air_format format, const uint8_t *packet, size_t size);

#endif
