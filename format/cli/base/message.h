/* What the utility says. Every message is one line on standard error, safe for a terminal whatever
 * its arguments hold. `path` names the file that it is about, and may be NULL. */
#ifndef CLI_BASE_MESSAGE_H
#define CLI_BASE_MESSAGE_H

#include "format/cli/base/command.h"

#include <stdio.h>

#define CLI_PRINTF(at) __attribute__((format(printf, at, (at) + 1)))

void cli_message_setup(const char *command_name, bool quiet);

/* "jscc: PATH: cause". Returns CLI_FAILED. */
cli_exit cli_fail(const char *path, const char *format, ...) CLI_PRINTF(2);
/* The same with a pointer to --help. Returns CLI_USAGE. */
cli_exit cli_usage_error(const char *format, ...) CLI_PRINTF(1);
/* "jscc: PATH: warning: ...", unless --quiet. */
void cli_warn(const char *path, const char *format, ...) CLI_PRINTF(2);
/* "jscc: PATH: ...", unless --quiet. */
void cli_note(const char *path, const char *format, ...) CLI_PRINTF(2);

/* printf() for a line or part of one that holds text from a user or a file: control characters and
 * bytes that are not UTF-8 come out as \xNN. Only a newline that ends `format` is kept. */
void cli_print(FILE *stream, const char *format, ...) CLI_PRINTF(2);

/* The utility's own functions fail as the library's do: they fill in a jscc_error. */
void cli_explain(jscc_error *error, const char *format, ...) CLI_PRINTF(2);
/* A macro, so that static analysis sees the result. */
#define CLI_REFUSE(error, ...) (cli_explain((error), __VA_ARGS__), false)
#define CLI_REFUSE_MEMORY(error) CLI_REFUSE((error), "out of memory")

#endif
