#include "tools/base/json.h"

#include "tools/base/message.h"
#include "tools/base/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static bool needs_comma;

static void put_string(const char *text)
{
    static const text_escapes for_json = {"\"\\", "\\%c", "\\u%04x", "\\ufffd"};
    SCOPED char *escaped = cli_escape(text, &for_json);
    printf("\"%s\"", escaped);
}

static void begin_value(const char *key)
{
    if (needs_comma) {
        printf(", ");
    }
    needs_comma = true;
    if (key != NULL) {
        put_string(key);
        printf(": ");
    }
}

void cli_json_open(const char *key, char bracket)
{
    begin_value(key);
    putchar(bracket);
    needs_comma = false;
}

void cli_json_close(char bracket)
{
    putchar(bracket);
    needs_comma = true;
}

void cli_json_begin(const char *file)
{
    cli_progress_clear();
    needs_comma = false;
    cli_json_open(NULL, '{');
    if (file != NULL) {
        cli_json_text("file", file);
    }
}

void cli_json_end(void)
{
    cli_json_close('}');
    putchar('\n');
    (void)fflush(stdout);
}

void cli_json_failure(const char *path, const char *cause)
{
    cli_json_begin(path);
    cli_json_text("error", cause);
    cli_json_end();
}

void cli_json_text(const char *key, const char *text)
{
    begin_value(key);
    if (text != NULL) {
        put_string(text);
    } else {
        printf("null");
    }
}

void cli_json_known_text(const char *key, const char *text)
{
    cli_json_text(key, text[0] != '\0' ? text : NULL);
}

void cli_json_integer(const char *key, uint64_t value)
{
    begin_value(key);
    printf("%" PRIu64, value);
}

void cli_json_number(const char *key, double value)
{
    begin_value(key);
    if (isfinite(value)) {
        printf("%.9g", value);
    } else {
        printf("null");
    }
}

void cli_json_bool(const char *key, bool value)
{
    begin_value(key);
    printf("%s", value ? "true" : "false");
}
