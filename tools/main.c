/* The jscc utility: explains its command line, parses it, and runs the subcommand. */
#include "tools/base/command.h"
#include "tools/base/output.h"
#include "tools/commands/commands.h"
#include "tools/system/process.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const cli_command *const commands[] = {
    &cli_encode_command,   &cli_decode_command,  &cli_info_command,    &cli_check_command,
    &cli_repair_command,   &cli_channel_command, &cli_compare_command, &cli_sweep_command,
    &cli_transmit_command, &cli_receive_command, &cli_merge_command,   NULL,
};

enum { HELP_COLUMN = 28, LINE_WIDTH = 80 };

/* The options that come with every subcommand. */
static const cli_option common_options[] = {
    {"threads", "N", "use N threads (default: one for each processor)", CLI_SETTING, 0},
    {"quiet", NULL, "no warnings, notes or progress bar", CLI_OWN, 'q'},
    {"max-pixels", "N", "refuse a picture with more pixels", CLI_SETTING, 0},
    {"max-memory", "BYTES", "refuse a picture that needs more memory", CLI_SETTING, 0},
    {"max-layers", "N", "refuse a file with more layers", CLI_SETTING, 0},
    {"max-metadata", "BYTES", "refuse a file with more metadata", CLI_SETTING, 0},
    {"max-work", "N", "refuse a file with more bits to decode", CLI_SETTING, 0},
    {"max-iterations", "N", "give up on a codeword after N iterations", CLI_SETTING, 0},
    {"help", NULL, "show this help", CLI_OWN, 'h'},
    {"version", NULL, "show the version and the instruction set", CLI_OWN, 0},
    {0}};

/* Names are matched in full: an abbreviation that works today would break with the next option. */
static bool is_named_by(const cli_option *option, const char *word)
{
    if (word[1] != '-') {
        return option->letter && word[1] == option->letter &&
               (option->argument != NULL || !word[2]);
    }
    size_t length = strcspn(word + 2, "=");
    return strlen(option->name) == length && strncmp(option->name, word + 2, length) == 0;
}

static const cli_option *find_option(const cli_command *command, const char *word)
{
    for (size_t i = 0; i <= CLI_MAX_TABLES; i++) {
        const cli_option *option = i < CLI_MAX_TABLES ? command->tables[i] : common_options;
        for (; option != NULL && option->name != NULL; option++) {
            if (is_named_by(option, word)) {
                return option;
            }
        }
    }
    return NULL;
}

static void print_wrapped(const char *text, int column)
{
    while (*text) {
        int length = (int)strcspn(text, " ");
        if (column > HELP_COLUMN && column + 1 + length > LINE_WIDTH) {
            putchar('\n');
            column = 0;
        }
        int gap = column < HELP_COLUMN ? HELP_COLUMN - column : 1;
        column += printf("%*s%.*s", gap, "", length, text);
        text += length + (text[length] == ' ');
    }
    putchar('\n');
}

static void print_options(const cli_command *command, const cli_option *option)
{
    for (; option->name != NULL; option++) {
        /* Where two tables of a command have an option of one name, the first counts. */
        if (command != NULL &&
            find_option(command, cli_format("--%s", option->name).text) != option) {
            continue;
        }
        int column = option->letter ? printf("  -%c, ", option->letter) : printf("      ");
        column += printf("--%s", option->name);
        if (option->argument != NULL) {
            column += printf(" %s", option->argument);
        }
        if (column + 2 > HELP_COLUMN) {
            putchar('\n');
            column = 0;
        }
        print_wrapped(option->help, column);
    }
}

static void print_command_help(const cli_command *command)
{
    for (size_t i = 0; i < CLI_MAX_FORMS && command->forms[i] != NULL; i++) {
        printf("%s jscc %s %s\n", i ? "      " : "Usage:", command->name, command->forms[i]);
    }
    printf("%s\n", command->summary);
    printf("\nOptions:\n");
    for (size_t i = 0; i < CLI_MAX_TABLES && command->tables[i] != NULL; i++) {
        print_options(command, command->tables[i]);
    }
    printf("\nCommon options:\n");
    print_options(NULL, common_options);
    printf("\nThe file name - is standard input or output. 'man jscc-%s' has examples.\n",
           command->name);
}

static void print_overview(void)
{
    printf("Usage: jscc COMMAND [options] FILE...\n"
           "Compresses pictures and protects them for noisy links.\n"
           "\nCommands:\n");
    for (const cli_command *const *command = commands; *command != NULL; command++) {
        printf("  %-10s%s\n", (*command)->name, (*command)->summary);
    }
    printf("\nCommon options:\n");
    print_options(NULL, common_options);
    printf("\n'jscc COMMAND --help' lists a command's options. 'man jscc' has examples.\n");
}

static void print_version(void)
{
    printf("jscc %s (SIMD: %s)\n", jscc_version(), jscc_simd());
}

static const cli_command *find_command(const char *name)
{
    const cli_command *const *command = commands;
    while (*command != NULL && strcmp((*command)->name, name) != 0) {
        command++;
    }
    return *command;
}

/* The VALUE of --name=VALUE or -xVALUE, or NULL. */
static const char *attached_value(const char *word)
{
    if (word[1] != '-') {
        return word[2] ? word + 2 : NULL;
    }
    const char *equals = strchr(word, '=');
    return equals != NULL ? equals + 1 : NULL;
}

static cli_exit parse(const cli_command *command, int count, char **arguments, cli_call *call)
{
    bool options_ended = false;
    for (int i = 0; i < count; i++) {
        const char *word = arguments[i];
        if (options_ended || word[0] != '-' || !word[1]) {
            call->operands[call->operand_count++] = word;
            continue;
        }
        if (strcmp(word, "--") == 0) {
            options_ended = true;
            continue;
        }
        const cli_option *option = find_option(command, word);
        if (option == NULL) {
            return cli_usage_error("unknown option '%s'", word);
        }
        const char *value = attached_value(word);
        if (option->argument == NULL && value != NULL) {
            return cli_usage_error("--%s takes no value", option->name);
        }
        if (option->argument != NULL && value == NULL && i + 1 == count) {
            return cli_usage_error("--%s needs a value: %s", option->name, option->argument);
        }
        if (value == NULL) {
            value = option->argument != NULL ? arguments[++i] : "true";
        }
        call->given[call->given_count++] = (cli_given){option, value};
    }
    return CLI_OK;
}

static cli_exit run_parsed(const cli_command *command, cli_call *call)
{
    if (cli_flag(call, "help")) {
        print_command_help(command);
        return CLI_OK;
    }
    if (cli_flag(call, "version")) {
        print_version();
        return CLI_OK;
    }
    jscc_error error;
    for (const cli_given *given = call->given; given < call->given + call->given_count; given++) {
        if (given->option->kind == CLI_SETTING &&
            jscc_settings_set(call->settings, given->option->name, given->value, &error) !=
                JSCC_OK) {
            return cli_usage_error("%s", error.message);
        }
    }
    if (call->operand_count < command->min_operands ||
        call->operand_count > command->max_operands) {
        return cli_usage_error("too %s files; usage: jscc %s %s",
                               call->operand_count < command->min_operands ? "few" : "many",
                               command->name, command->forms[0]);
    }
    for (size_t i = 0; i < call->given_count; i++) {
        const cli_option *option = call->given[i].option;
        if (option->kind == CLI_AIR &&
            jscc_air_options_set(call->air, option->name, cli_value(call, option->name), &error) !=
                JSCC_OK) {
            return cli_usage_error("--%s", error.message);
        }
    }
    const size_t outputs = command->ends_in_output && !cli_flag(call, "output-dir");
    for (size_t i = 0; i + outputs < call->operand_count; i++) {
        cli_protect(call->operands[i], "an input");
    }

    cli_message_setup(command->name, cli_flag(call, "quiet"));
    jscc_settings_set_progress(call->settings, cli_progress_update, NULL);
    return command->run(call);
}

static cli_exit run_command(const cli_command *command, int count, char **arguments)
{
    cli_message_setup(command->name, false);
    cli_call call = {.settings = cli_needed(jscc_settings_new()),
                     .air = cli_needed(jscc_air_options_new()),
                     .operands = cli_needed(calloc((size_t)count + 1, sizeof *call.operands)),
                     .given = cli_needed(calloc((size_t)count + 1, sizeof *call.given))};
    const cli_exit parsed = parse(command, count, arguments, &call);
    const cli_exit result = parsed == CLI_OK ? run_parsed(command, &call) : parsed;
    jscc_settings_free(call.settings);
    jscc_air_options_free(call.air);
    free(call.operands);
    free(call.given);
    return result;
}

static cli_exit dispatch(int count, char **arguments)
{
    jscc_error error;
    if (jscc_simd_check(&error) != JSCC_OK) {
        return cli_fail(NULL, "%s", error.message);
    }
    if (count < 1) {
        return cli_usage_error("no command was given");
    }
    const char *word = arguments[0];
    const cli_command *command = find_command(word);
    if (command != NULL) {
        return run_command(command, count - 1, arguments + 1);
    }

    if (strcmp(word, "--version") == 0) {
        print_version();
    } else if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0 ||
               strcmp(word, "help") == 0) {
        command = count > 1 ? find_command(arguments[1]) : NULL;
        if (command != NULL) {
            print_command_help(command);
        } else {
            print_overview();
        }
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
    if (!system_start(&argc, &argv)) {
        return (int)cli_fail(NULL, "out of memory");
    }
    cli_output_setup();
    cli_exit result = dispatch(argc - 1, argv + 1);

    /* The cause of an earlier failure is forgotten by now, and one more write brings it back. */
    errno = EIO;
    if (ferror(stdout)) {
        (void)putchar('\n');
    }
    if (fflush(stdout) != 0 || ferror(stdout)) {
        result = cli_fail("standard output", "cannot write it: %s", strerror(errno));
    }
    return (int)result;
}
