/* The ways in which programs write bytes as text. The text ends in a zero, and the two letters
 * before it may be read. */
#ifndef RADIO_LINK_SPELLING_H
#define RADIO_LINK_SPELLING_H

#include "format/base/buffer.h"
#include "radio/link/air_format.h"

typedef struct spelling {
    air_format format;
    /* Appends the bytes that the text starts with, and returns where they end. */
    const char *(*read)(const struct spelling *self, const char *text, buffer *bytes);
    size_t least_size;        /* fewer bytes than this occur by chance */
    int base, digits;         /* of the numbers in a list */
    const char *open, *close; /* around the two digits of an escape */
} spelling;

/* Of two that read the same letters, the first is right. A row of zeros ends the table. */
extern const spelling spellings[];

/* Takes one letter off the text, or a backslash escape of C, JSON, Python or Rust, and gives its
 * code. */
uint32_t spelling_take_letter(const char **text);

#endif
