#include "tools/base/message.h"

#include "tools/base/progress.h"

#include <stdarg.h>

static const char *subcommand;
static bool is_quiet;

void cli_message_setup(const char *command_name, bool quiet)
{
    subcommand = command_name;
    is_quiet = quiet;
}

CODEC_PRINTF(3, 0)
static void say(const char *path, const char *lead, const char *format, va_list arguments)
{
    cli_progress_clear();
    (void)fflush(stdout);
    (void)fputs("jscc: ", stderr);
    if (path != NULL) {
        cli_print(stderr, "%s: ", path);
    }
    (void)fputs(lead, stderr);
    cli_print_list(stderr, format, arguments);
}

/* Windows has no buffering by lines. */
static void end_line(void)
{
    (void)fputc('\n', stderr);
    (void)fflush(stderr);
}

cli_exit cli_fail(const char *path, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(path, "", format, arguments);
    va_end(arguments);
    end_line();
    return CLI_FAILED;
}

cli_exit cli_usage_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(NULL, "", format, arguments);
    va_end(arguments);
    if (subcommand != NULL) {
        (void)fprintf(stderr, " (see 'jscc %s --help')", subcommand);
    } else {
        (void)fputs(" (see 'jscc --help')", stderr);
    }
    end_line();
    return CLI_USAGE;
}

void cli_remark(const char *path, const char *lead, const char *format, ...)
{
    if (is_quiet) {
        return;
    }
    va_list arguments;
    va_start(arguments, format);
    say(path, lead, format, arguments);
    va_end(arguments);
    end_line();
}
