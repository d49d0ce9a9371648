#include "tools/base/message.h"

#include "tools/base/progress.h"

#include <stdarg.h>

static const char *subcommand = "";
static bool is_quiet;

void cli_message_setup(const char *command_name, bool quiet)
{
    subcommand = command_name;
    is_quiet = quiet;
}

cli_exit cli_say(cli_exit outcome, const char *path, const char *lead, const char *format, ...)
{
    if (outcome == CLI_OK && is_quiet) {
        return outcome;
    }
    cli_progress_clear();
    (void)fflush(stdout);
    cli_print(stderr, "jscc: %s%s%s", path != NULL ? path : "", path != NULL ? ": " : "", lead);
    va_list arguments;
    va_start(arguments, format);
    cli_print_list(stderr, format, arguments);
    va_end(arguments);
    if (outcome == CLI_USAGE) {
        (void)fprintf(stderr, " (see 'jscc %s%s--help')", subcommand, subcommand[0] ? " " : "");
    }
    (void)fputc('\n', stderr);
    /* Windows has no buffering by lines. */
    (void)fflush(stderr);
    return outcome;
}
