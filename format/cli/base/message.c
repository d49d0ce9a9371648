#include "format/cli/base/message.h"

#include "format/cli/base/progress.h"
#include "format/cli/base/text.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

static const char *subcommand;
static bool is_quiet;

void cli_message_setup(const char *command_name, bool quiet)
{
    subcommand = command_name;
    is_quiet = quiet;
}

static void put_escaped(FILE *stream, const char *text)
{
    while (*text) {
        uint32_t code;
        size_t length = cli_utf8_next(text, &code);
        if (length && !cli_is_control(code)) {
            (void)fwrite(text, 1, length, stream);
            text += length;
        } else {
            (void)fprintf(stream, "\\x%02x", (unsigned char)*text++);
        }
    }
}

__attribute__((format(printf, 2, 0))) static void print_escaped(FILE *stream, const char *format,
                                                                va_list arguments)
{
    char *text;
    int length = vasprintf(&text, format, arguments);
    if (length < 0) {
        (void)fputs("out of memory", stream);
        return;
    }
    bool ends_line = format[0] && format[strlen(format) - 1] == '\n';
    if (ends_line)
        text[length - 1] = '\0';
    put_escaped(stream, text);
    if (ends_line)
        (void)fputc('\n', stream);
    free(text);
}

void cli_print(FILE *stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_escaped(stream, format, arguments);
    va_end(arguments);
}

__attribute__((format(printf, 3, 0))) static void say(const char *path, const char *lead,
                                                      const char *format, va_list arguments)
{
    cli_progress_clear();
    (void)fflush(stdout);
    (void)fputs("jscc: ", stderr);
    if (path)
        cli_print(stderr, "%s: ", path);
    (void)fputs(lead, stderr);
    print_escaped(stderr, format, arguments);
}

cli_exit cli_fail(const char *path, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(path, "", format, arguments);
    va_end(arguments);
    (void)fputc('\n', stderr);
    return CLI_FAILED;
}

cli_exit cli_usage_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(NULL, "", format, arguments);
    va_end(arguments);
    if (subcommand)
        (void)fprintf(stderr, " (see 'jscc %s --help')\n", subcommand);
    else
        (void)fputs(" (see 'jscc --help')\n", stderr);
    return CLI_USAGE;
}

void cli_warn(const char *path, const char *format, ...)
{
    if (is_quiet)
        return;
    va_list arguments;
    va_start(arguments, format);
    say(path, "warning: ", format, arguments);
    va_end(arguments);
    (void)fputc('\n', stderr);
}

void cli_note(const char *path, const char *format, ...)
{
    if (is_quiet)
        return;
    va_list arguments;
    va_start(arguments, format);
    say(path, "", format, arguments);
    va_end(arguments);
    (void)fputc('\n', stderr);
}
