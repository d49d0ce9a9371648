/* A progress bar on standard error. It shows only on a terminal, without --quiet, and once the
 * command has run long enough to need one. Messages clear it first. */
#ifndef TOOLS_BASE_PROGRESS_H
#define TOOLS_BASE_PROGRESS_H

#include <stdbool.h>

void cli_progress_setup(bool quiet);
/* `label` has to live until cli_progress_end(). The library's work on a call's settings then moves
 * the bar by itself. */
void cli_progress_begin(const char *label);
/* A jscc_progress; `user` is ignored. */
bool cli_progress_update(void *user, double done);
void cli_progress_end(void);
/* Takes the bar off the screen until its next update. */
void cli_progress_clear(void);

#endif
