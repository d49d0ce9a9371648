/* Symbols and packets as the bytes of each format. */
#ifndef RADIO_LINK_WRITER_H
#define RADIO_LINK_WRITER_H

#include "format/base/buffer.h"
#include "radio/link/air_format.h"

void write_symbols(buffer *out, air_format format, const uint8_t *bits, size_t size);
void write_packet(buffer *out, air_format format, const uint8_t *packet, size_t size);

#endif
