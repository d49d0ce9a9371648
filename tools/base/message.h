/* What the utility says. Every message is one line on standard error, safe for a terminal whatever
 * its arguments hold. `path` names the file that it is about, and may be NULL. */
#ifndef TOOLS_BASE_MESSAGE_H
#define TOOLS_BASE_MESSAGE_H

#include "imageio/source/losses.h"
#include "tools/base/text.h"

#include <jscc.h>

typedef enum cli_exit {
    CLI_OK = 0,
    CLI_FAILED = 1,  /* nothing usable came of an input */
    CLI_USAGE = 2,   /* the command line is wrong */
    CLI_DEGRADED = 3 /* --strict: a picture was written, but is degraded */
} cli_exit;

void cli_message_setup(const char *command_name, bool quiet);

/* "jscc: PATH: cause". Returns CLI_FAILED. */
#define cli_fail(path, ...) cli_say(CLI_FAILED, (path), "", __VA_ARGS__)
/* The same with a pointer to --help. Returns CLI_USAGE. */
#define cli_usage_error(...) cli_say(CLI_USAGE, NULL, "", __VA_ARGS__)
/* "jscc: PATH: warning: ..." and "jscc: PATH: ...", unless --quiet. */
#define cli_warn(path, ...) cli_say(CLI_OK, (path), "warning: ", __VA_ARGS__)
#define cli_note(path, ...) cli_say(CLI_OK, (path), "", __VA_ARGS__)
cli_exit cli_say(cli_exit outcome, const char *path, const char *lead, const char *format, ...)
    CLI_PRINTF(4);

/* The utility's own functions fail as the library's do: they fill in a jscc_error. */
#define cli_explain source_explain
#define CLI_REFUSE SOURCE_REFUSE

/* A progress bar on standard error. It shows only on a terminal, without --quiet, and once the
 * command has run long enough to need one. Messages clear it first. */

/* `label` has to live until cli_progress_end(). The library's work on a call's settings then moves
 * the bar by itself. */
void cli_progress_begin(const char *label);
/* A jscc_progress; `user` is ignored. */
bool cli_progress_update(void *user, double done);
void cli_progress_end(void);
/* A line that stands in the place of the bar, and is cut to fit a terminal. It has to be ASCII. */
void cli_status(const char *line);
/* Takes the bar or that line off the screen until its next update. */
void cli_progress_clear(void);

#endif
