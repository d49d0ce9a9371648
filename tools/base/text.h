/* Text that comes from users and files, and has to stay text. */
#ifndef TOOLS_BASE_TEXT_H
#define TOOLS_BASE_TEXT_H

#include "format/base/text.h"

#include <stdarg.h>
#include <stdio.h>

#define CLI_PRINTF(at) CODEC_PRINTF(at, (at) + 1)

/* Whether a terminal would act on it in place of showing it. */
bool cli_is_control(uint32_t code);
/* Puts a ? for each byte that a terminal, a line of CSV or XML could not hold. */
void cli_make_printable(char *text);

/* The part of a path after its last slash. */
const char *cli_base_name(const char *path);
/* The part of the base name after its last dot, or NULL. A leading dot starts no extension. */
const char *cli_extension(const char *path);

/* A string from malloc(), or NULL. */
char *cli_format(const char *format, ...) CLI_PRINTF(1);
/* printf() for a line or part of one that holds text from a user or a file: control characters and
 * bytes that are not UTF-8 come out as \xNN. Only a newline that ends `format` is kept. */
void cli_print(FILE *stream, const char *format, ...) CLI_PRINTF(2);
void cli_print_list(FILE *stream, const char *format, va_list arguments) CODEC_PRINTF(2, 0);

#endif
