/* Steps that the container's tests share. Each fails the test where the library does. */
#ifndef TESTS_FORMAT_SUPPORT_H
#define TESTS_FORMAT_SUPPORT_H

#include "format/container/chunk.h"
#include "format/file/file.h"
#include "tests/format/samples.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

// NOLINTNEXTLINE(bugprone-sizeof-expression): the items may be pointers
#define COUNT(array) (sizeof(array) / sizeof *(array))
#define assert_ok(call) assert_int_equal((call), JSCC_OK)

void assert_contains(const char *text, const char *part);

buffer bytes_of(const jscc_file *file);
buffer copy_of(const buffer *bytes);
jscc_file *file_of(const buffer *bytes);
/* Written and read back, which must find no damage. */
jscc_file *reread(const jscc_file *file);
void assert_refused(const buffer *bytes, const char *words, jscc_status status, const char *part);
void assert_damage(const jscc_file *file, const char *part);

/* Chunk number `index` of those of this type; a `start` of 0 if there is none. NULL is any type. */
chunk find_chunk(const buffer *bytes, const char *type, size_t index);
/* Replaces `removed` bytes at `at`. `added` must not lie in `bytes`. */
void splice(buffer *bytes, size_t at, size_t removed, const void *added, size_t size);
void insert_chunk(buffer *bytes, size_t at, const char *type, const void *content, size_t size);
/* Returns how many there were. */
size_t remove_chunks(buffer *bytes, const char *type);
/* Replaces the first `old` in the XML header, and leaves the framing sound. */
void edit_xml(buffer *bytes, const char *old, const char *replacement);
buffer noise_bytes(size_t size, uint64_t seed);

typedef struct outcome {
    bool complete;
    size_t layers_ok;
    double psnr;
} outcome;

/* Decodes a file that sample_file() made, and compares it with its picture. */
outcome outcome_of(const jscc_file *file);

/* Of the bits that `file` holds: how many there are, and how many differ from `original`'s. */
typedef struct tally {
    size_t held, wrong;
} tally;

tally tally_bits(const jscc_file *file, const jscc_file *original);

#endif
