/* Text that comes from users and files, and has to stay text. */
#ifndef CLI_BASE_TEXT_H
#define CLI_BASE_TEXT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The length of the UTF-8 character that starts the terminated `text`, or 0 if there is none. */
size_t cli_utf8_next(const char *text, uint32_t *code);
/* Whether a terminal would act on it in place of showing it. */
bool cli_is_control(uint32_t code);
/* Puts a ? for each byte that a terminal, a line of CSV or XML could not hold. */
void cli_make_printable(char *text);

/* The whole of `text` as a number: finite and decimal, or digits alone. */
bool cli_parse_number(const char *text, double *value);
bool cli_parse_integer(const char *text, uint64_t *value);

/* The part of a path after its last slash. */
const char *cli_base_name(const char *path);
/* The part of the base name after its last dot, or NULL. A leading dot starts no extension. */
const char *cli_extension(const char *path);

/* A string from malloc(), or NULL. */
char *cli_format(const char *format, ...) __attribute__((format(printf, 1, 2)));

#endif
