/* --help and --version. */
#ifndef CLI_BASE_HELP_H
#define CLI_BASE_HELP_H

#include "format/cli/base/command.h"

/* The options that come with every subcommand. */
extern const cli_option cli_common_options[];

void cli_print_command_help(const cli_command *command);
/* `commands` ends with NULL. */
void cli_print_overview(const cli_command *const *commands);
void cli_print_version(void);

#endif
