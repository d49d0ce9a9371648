/* Symbols and packets as the bytes of each format. */
#ifndef FORMAT_AIR_SEND_WRITER_H
#define FORMAT_AIR_SEND_WRITER_H

#include "format/air/options.h"
#include "format/buffer.h"

/* The symbols are +1 and -1, and a multiple of eight. */
void write_symbols(buffer *out, air_format format, const int8_t *symbols, size_t count);
void write_packet(buffer *out, air_format format, const uint8_t *packet, size_t size);

#endif
