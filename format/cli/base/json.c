#include "format/cli/base/json.h"

#include "format/cli/base/progress.h"
#include "format/cli/base/text.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

static void put_string(const char *text)
{
    putchar('"');
    while (*text) {
        uint32_t code;
        size_t length = cli_utf8_next(text, &code);
        if (!length)
            printf("\\ufffd");
        else if (cli_is_control(code))
            printf("\\u%04" PRIx32, code);
        else
            printf("%s%.*s", code == '"' || code == '\\' ? "\\" : "", (int)length, text);
        text += length ? length : 1;
    }
    putchar('"');
}

static void begin_value(cli_json *json, const char *key)
{
    if (json->needs_comma)
        printf(", ");
    json->needs_comma = true;
    if (key) {
        put_string(key);
        printf(": ");
    }
}

static void open_bracket(cli_json *json, const char *key, char bracket)
{
    begin_value(json, key);
    putchar(bracket);
    json->needs_comma = false;
}

static void close_bracket(cli_json *json, char bracket)
{
    putchar(bracket);
    json->needs_comma = true;
}

void cli_json_begin(cli_json *json)
{
    cli_progress_clear();
    json->needs_comma = false;
    open_bracket(json, NULL, '{');
}

void cli_json_end(cli_json *json)
{
    close_bracket(json, '}');
    putchar('\n');
    (void)fflush(stdout);
}

void cli_json_begin_object(cli_json *json, const char *key)
{
    open_bracket(json, key, '{');
}

void cli_json_end_object(cli_json *json)
{
    close_bracket(json, '}');
}

void cli_json_begin_array(cli_json *json, const char *key)
{
    open_bracket(json, key, '[');
}

void cli_json_end_array(cli_json *json)
{
    close_bracket(json, ']');
}

void cli_json_text(cli_json *json, const char *key, const char *text)
{
    begin_value(json, key);
    if (text)
        put_string(text);
    else
        printf("null");
}

void cli_json_integer(cli_json *json, const char *key, uint64_t value)
{
    begin_value(json, key);
    printf("%" PRIu64, value);
}

void cli_json_number(cli_json *json, const char *key, double value)
{
    begin_value(json, key);
    if (isfinite(value))
        printf("%.9g", value);
    else
        printf("null");
}

void cli_json_bool(cli_json *json, const char *key, bool value)
{
    begin_value(json, key);
    printf("%s", value ? "true" : "false");
}

void cli_json_failure(const char *path, const char *cause)
{
    cli_json json;
    cli_json_begin(&json);
    cli_json_text(&json, "file", path);
    cli_json_text(&json, "error", cause);
    cli_json_end(&json);
}
