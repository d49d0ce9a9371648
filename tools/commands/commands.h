/* The subcommands, each in the file of its name. */
#ifndef TOOLS_COMMANDS_COMMANDS_H
#define TOOLS_COMMANDS_COMMANDS_H

#include "tools/base/command.h"

extern const cli_command cli_encode_command;
extern const cli_command cli_decode_command;
extern const cli_command cli_info_command;
extern const cli_command cli_check_command;
extern const cli_command cli_repair_command;
extern const cli_command cli_channel_command;
extern const cli_command cli_compare_command;
extern const cli_command cli_sweep_command;
extern const cli_command cli_transmit_command;
extern const cli_command cli_receive_command;
extern const cli_command cli_merge_command;

/* What `sweep` shares with `encode`. */
extern const cli_option cli_encoder_options[];

#endif
