/* Generated pictures and settings, for the tests and the fuzz targets. */
#ifndef TESTS_FORMAT_SAMPLES_H
#define TESTS_FORMAT_SAMPLES_H

#include "format/jscc.h"

/* Ends the program with the library's message unless the status is JSCC_OK. */
void sample_require(jscc_status status, const jscc_error *error);

/* Ends the program with the text unless the condition holds. */
void sample_insist(bool condition, const char *text);

/* From words such as "rate=1 worst=same lossless". */
jscc_settings *sample_settings(const char *words);
/* Smooth shading, edges and a little noise. */
jscc_picture *sample_picture(uint32_t width, uint32_t height, uint32_t components, uint32_t depth,
                             uint64_t seed);
void sample_store(jscc_picture *picture, size_t index, uint32_t value);
/* An encoded 8-bit colour picture. */
jscc_file *sample_file(uint32_t width, uint32_t height, const char *words);

/* Makes every CRC right along the chunks' lengths, from the signature on. */
void sample_reseal(uint8_t *bytes, size_t size);

#endif
