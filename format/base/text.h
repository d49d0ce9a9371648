/* Small tools for text: UTF-8, hexadecimal, formatting, and lists of words. */
#ifndef FORMAT_BASE_TEXT_H
#define FORMAT_BASE_TEXT_H

#include "codec/base/build.h"
#include "format/base/buffer.h"

/* The length of the UTF-8 character that starts the terminated `text`, or 0 if there is none. */
size_t utf8_next(const char *text, uint32_t *code);
bool utf8_is_valid(const char *text);

/* How one kind of document spells what it must not take as it is. Each is a format for printf(),
 * which gets the character's code or the byte. */
typedef struct text_escapes {
    const char *specials; /* the characters of ASCII that have a meaning there */
    const char *special;
    const char *control;  /* what a terminal would act on; NULL takes each of its bytes as bad */
    const char *bad_byte; /* one that is no part of UTF-8 */
} text_escapes;

/* For the content of an element or a quoted attribute, in XML and in HTML. */
extern const text_escapes text_as_markup;

/* Appends text from a user or a file so that it stays text. A zero byte follows it. */
void text_escape(buffer *target, const char *text, const text_escapes *escapes);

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
