/* Kinds of ASCII letters, which unlike those of ctype.h are the same in every locale. */
#ifndef RADIO_LINK_LETTERS_H
#define RADIO_LINK_LETTERS_H

#include "format/base/text.h"

#include <string.h>

enum { WORD_SIZE = 16 };

static inline bool is_digit(char letter)
{
    return letter >= '0' && letter <= '9';
}

static inline bool is_letter(char letter)
{
    return (letter >= 'a' && letter <= 'z') || (letter >= 'A' && letter <= 'Z');
}

static inline bool is_alphanumeric(char letter)
{
    return is_digit(letter) || is_letter(letter);
}

static inline bool is_one_of(char letter, const char *letters)
{
    return letter != '\0' && strchr(letters, letter) != NULL;
}

/* Takes up to so many digits off the text. */
static inline uint32_t take_digits(const char **text, int base, int most)
{
    uint32_t value = 0;
    for (; most > 0 && hex_value(**text) >= 0 && hex_value(**text) < base; most--) {
        value = value * (uint32_t)base + (uint32_t)hex_value(*(*text)++);
    }
    return value;
}

/* Copies the letters that the text starts with, as many as fit, and returns what follows. */
static inline const char *word_read(const char *text, char word[WORD_SIZE])
{
    memset(word, 0, WORD_SIZE);
    for (size_t i = 0; i + 1 < WORD_SIZE && is_letter(*text); i++) {
        word[i] = *text++;
    }
    return text;
}

#endif
