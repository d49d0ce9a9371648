/* JSON on standard output, an object a line. Any text stays text: it is escaped, and bytes that are
 * not UTF-8 become U+FFFD. `key` is NULL for the elements of an array. */
#ifndef CLI_BASE_JSON_H
#define CLI_BASE_JSON_H

#include <stdbool.h>
#include <stdint.h>

typedef struct cli_json {
    bool needs_comma;
} cli_json;

void cli_json_begin(cli_json *json);
/* Ends the line and flushes it, so that a reader of a pipe sees it at once. */
void cli_json_end(cli_json *json);

void cli_json_begin_object(cli_json *json, const char *key);
void cli_json_end_object(cli_json *json);
void cli_json_begin_array(cli_json *json, const char *key);
void cli_json_end_array(cli_json *json);

/* NULL gives null. */
void cli_json_text(cli_json *json, const char *key, const char *text);
void cli_json_integer(cli_json *json, const char *key, uint64_t value);
/* Infinity and NaN give null. */
void cli_json_number(cli_json *json, const char *key, double value);
void cli_json_bool(cli_json *json, const char *key, bool value);

/* The whole line for a file that failed: {"file": PATH, "error": CAUSE}. */
void cli_json_failure(const char *path, const char *cause);

#endif
