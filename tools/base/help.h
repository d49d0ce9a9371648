/* --help and --version. */
#ifndef TOOLS_BASE_HELP_H
#define TOOLS_BASE_HELP_H

#include "tools/base/command.h"

/* The options that come with every subcommand. */
extern const cli_option cli_common_options[];

void cli_print_command_help(const cli_command *command);
/* `commands` ends with NULL. */
void cli_print_overview(const cli_command *const *commands);
void cli_print_version(void);

#endif
