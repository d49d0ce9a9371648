/* The jscc utility: finds the subcommand and runs it. */
#include "format/cli/base/help.h"
#include "format/cli/base/message.h"
#include "format/cli/base/output.h"
#include "format/cli/commands.h"

#include <errno.h>
#include <string.h>

static const cli_command *const commands[] = {
    &cli_encode_command,   &cli_decode_command,  &cli_info_command,    &cli_check_command,
    &cli_repair_command,   &cli_channel_command, &cli_compare_command, &cli_sweep_command,
    &cli_transmit_command, &cli_receive_command, &cli_merge_command,   NULL,
};

static const cli_command *find_command(const char *name)
{
    const cli_command *const *command = commands;
    while (*command && strcmp((*command)->name, name) != 0)
        command++;
    return *command;
}

static cli_exit dispatch(int count, char **arguments)
{
    if (count < 1)
        return cli_usage_error("no command was given");
    const char *word = arguments[0];
    const cli_command *command = find_command(word);
    if (command)
        return cli_run(command, count - 1, arguments + 1);

    if (strcmp(word, "--version") == 0) {
        cli_print_version();
    } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 ||
               strcmp(word, "help") == 0) {
        command = count > 1 ? find_command(arguments[1]) : NULL;
        if (command)
            cli_print_command_help(command);
        else
            cli_print_overview(commands);
    } else if (word[0] == '-') {
        return cli_usage_error("a command has to come first, before '%s'", word);
    } else {
        return cli_usage_error("unknown command '%s'", word);
    }
    return CLI_OK;
}

int main(int argc, char **argv)
{
    /* Whole lines, so that the messages of parallel jobs do not mix. */
    (void)setvbuf(stderr, NULL, _IOLBF, BUFSIZ);
    cli_output_setup();
    cli_exit result = dispatch(argc - 1, argv + 1);
    cli_protect_release();

    errno = EIO;
    if (fflush(stdout) != 0 || ferror(stdout))
        result = cli_fail("standard output", "cannot write it: %s", strerror(errno));
    return (int)result;
}
