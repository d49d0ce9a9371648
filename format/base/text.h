/* Small tools for text: UTF-8, hexadecimal, formatting, and lists of words. */
#ifndef FORMAT_BASE_TEXT_H
#define FORMAT_BASE_TEXT_H

#include "codec/base/build.h"
#include "format/base/buffer.h"

/* The length of the UTF-8 character that starts the terminated `text`, or 0 if there is none. */
size_t utf8_next(const char *text, uint32_t *code);
bool utf8_is_valid(const char *text);

/* -1 for a letter that is no hexadecimal digit. */
int hex_value(char letter);
/* Appends the bytes that the pairs of digits at the start of `text` spell. Returns what follows. */
const char *hex_read(const char *text, buffer *bytes);
/* In lower case. */
void hex_write(const void *bytes, size_t count, buffer *text);

/* As printf(). A zero byte follows the text, and does not count in the size. */
void buffer_print(buffer *target, const char *format, ...) CODEC_PRINTF(2, 3);

/* The index of `word` among `words`, which have a space between them, or SIZE_MAX. Case is ignored.
 */
size_t word_index(const char *word, const char *words);

static inline bool word_is_among(const char *word, const char *words)
{
    return word_index(word, words) != SIZE_MAX;
}

#endif
