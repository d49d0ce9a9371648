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

/* Subcommands that treat many files alike, and go on past a bad one. */

typedef struct cli_task {
    const cli_call *call;
    const char *input;
    cli_phrase output;  /* set by cli_name_output() */
    bool output_failed; /* `error` is about the output and not the input */
    jscc_error error;
} cli_task;

/* After a failure the task's error is reported, unless it was left empty. */
typedef cli_exit (*cli_work)(cli_task *task);

/* For one input. */
cli_exit cli_run_task(const cli_call *call, const char *input, cli_work work);
/* Every operand is an input. */
cli_exit cli_examine_each(const cli_call *call, cli_work work);
/* The operands are IN OUT, or with --output-dir any number of inputs. */
cli_exit cli_convert_each(const cli_call *call, cli_work work);

/* OUT, or the input's name with this extension in the folder. */
const char *cli_name_output(cli_task *task, const char *extension);

#endif
