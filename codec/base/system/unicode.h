/* The system's own conversion of text. */
#ifndef CODEC_BASE_SYSTEM_UNICODE_H
#define CODEC_BASE_SYSTEM_UNICODE_H

#include <stddef.h>
#include <stdint.h>

/* `text` has room for three bytes a unit, and for the zero after them. */
void system_utf16_to_utf8(const uint16_t *units, size_t count, char *text);

#endif
