/* What the fuzz targets share. */
#ifndef TESTS_FUZZ_FUZZ_H
#define TESTS_FUZZ_FUZZ_H

#include "format/base/buffer.h"
#include "tests/format/samples.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Limits that keep one input to a fraction of a second. The settings are never freed. */
const jscc_settings *fuzz_settings(void);
/* A file that the library made, from whatever input, decodes and is written soundly. */
void fuzz_check_file(const jscc_file *file);

/* A longer input is slow and reaches nothing new. Telling the type of samples takes 8,192 bytes. */
enum { FUZZ_MOST_BYTES = 1 << 14 };
enum { FUZZ_SCRAP_CRC_SIZE = 4 };
enum { FUZZ_STREAM_FORMATS = 6, FUZZ_PACKET_FORMATS = 4 };
/* The stream formats, then the packet formats. */
extern const char *const fuzz_formats[FUZZ_STREAM_FORMATS + FUZZ_PACKET_FORMATS];

/* The first byte picks one of the formats or leaves it to be detected, the second the size of the
 * pieces that are pushed, and the rest is the capture. Returns whether a picture came of it, and
 * was decoded. */
bool fuzz_receive(const char *const *formats, size_t format_count, byte_cursor input);

#endif
