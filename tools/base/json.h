/* JSON on standard output, an object a line. Any text stays text: it is escaped, and bytes that are
 * not UTF-8 become U+FFFD. `key` is NULL for the elements of an array. */
#ifndef TOOLS_BASE_JSON_H
#define TOOLS_BASE_JSON_H

#include <stdbool.h>
#include <stdint.h>

/* With the key "file", unless that is NULL. */
void cli_json_begin(const char *file);
/* Ends the line and flushes it, so that a reader of a pipe sees it at once. */
void cli_json_end(void);
/* The whole line for a file that failed. */
void cli_json_failure(const char *path, const char *cause);

/* An array or an object within it, by its bracket. */
void cli_json_open(const char *key, char bracket);
void cli_json_close(char bracket);

/* NULL gives null. */
void cli_json_text(const char *key, const char *text);
/* So does empty text. */
void cli_json_known_text(const char *key, const char *text);
void cli_json_integer(const char *key, uint64_t value);
/* Infinity and NaN give null. */
void cli_json_number(const char *key, double value);
void cli_json_bool(const char *key, bool value);

#endif
