#include "tools/base/message.h"

#include "tools/base/text.h"
#include "tools/system/process.h"

#include <math.h>
#include <string.h>

enum { BAR_WIDTH = 30, LABEL_WIDTH = 36, LINE_WIDTH = 80 };
static const double SECONDS_BEFORE_SHOWING = 0.3;

static struct {
    bool is_enabled, is_shown;
    const char *label; /* NULL between jobs */
    double start;
    int percent;
} bar;

void cli_progress_begin(const char *label)
{
    cli_progress_clear();
    bar.label = cli_base_name(label);
}

/* In bytes, ending on a whole character. */
static int shown_length(const char *label)
{
    int length = (int)strnlen(label, LABEL_WIDTH);
    while (length > 0 && (label[length] & 0xC0) == 0x80) {
        length--;
    }
    return length;
}

bool cli_progress_update(void *user, double done)
{
    (void)user;
    if (!bar.is_enabled || bar.label == NULL ||
        system_seconds() - bar.start < SECONDS_BEFORE_SHOWING) {
        return true;
    }
    int percent = (int)(100 * fmin(fmax(done, 0), 1));
    if (bar.is_shown && percent == bar.percent) {
        return true;
    }

    char filled[BAR_WIDTH + 1] = "";
    memset(filled, '#', (size_t)(percent * BAR_WIDTH / 100));
    (void)fprintf(stderr, "\r[%-*s] %3d%% ", BAR_WIDTH, filled, percent);
    cli_print(stderr, "%.*s", shown_length(bar.label), bar.label);
    (void)fflush(stderr);
    bar.is_shown = true;
    bar.percent = percent;
    return true;
}

void cli_status(const char *line)
{
    if (bar.is_enabled) {
        (void)fprintf(stderr, "\r%.*s\033[K", LINE_WIDTH - 1, line);
        (void)fflush(stderr);
        bar.is_shown = true;
    }
}

void cli_progress_clear(void)
{
    if (!bar.is_shown) {
        return;
    }
    (void)fputs("\r\033[K", stderr);
    (void)fflush(stderr);
    bar.is_shown = false;
}

void cli_progress_end(void)
{
    cli_progress_clear();
    bar.label = NULL;
}

static const char *subcommand = "";
static bool is_quiet;

void cli_message_setup(const char *command_name, bool quiet)
{
    subcommand = command_name;
    is_quiet = quiet;
    bar.is_enabled = !quiet && system_can_redraw();
    bar.start = system_seconds();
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
