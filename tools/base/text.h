/* Small texts and lists, and printing text that comes from users and files. */
#ifndef TOOLS_BASE_TEXT_H
#define TOOLS_BASE_TEXT_H

#include "format/base/scoped.h"
#include "format/base/text.h"

#include <stdarg.h>
#include <stdio.h>

#define CLI_PRINTF(at) CODEC_PRINTF(at, (at) + 1)

/* Returns `memory`, or ends the program with a message if that is NULL. Only pictures and the bytes
 * of files are large enough to be refused one by one. */
void *cli_needed(void *memory);
/* Adds a zeroed item to a buffer that is a list, and points to it. */
#define CLI_NEW_ITEM(list, type) ((type *)cli_needed(buffer_extend((list), sizeof(type))))

/* A short text that is passed by value. One that had to be cut is too long for any path. */
typedef struct cli_phrase {
    char text[8192];
} cli_phrase;

cli_phrase cli_format(const char *format, ...) CLI_PRINTF(1);
void cli_append(cli_phrase *phrase, const char *format, ...) CLI_PRINTF(2);

cli_phrase cli_path_in(const char *folder, const char *name);
/* The part of a path after its last slash. */
const char *cli_base_name(const char *path);
/* The part of the base name after its last dot, or NULL. A leading dot starts no extension. */
const char *cli_extension(const char *path);

/* As text_escape(), into a string from malloc(). */
char *cli_escape(const char *text, const text_escapes *escapes);
/* printf() for a line or part of one that holds text from a user or a file: control characters and
 * bytes that are not UTF-8 come out as \xNN. Only a newline that ends `format` is kept. */
void cli_print(FILE *stream, const char *format, ...) CLI_PRINTF(2);
void cli_print_list(FILE *stream, const char *format, va_list arguments) CODEC_PRINTF(2, 0);

#endif
