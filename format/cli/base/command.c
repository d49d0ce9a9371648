#include "format/cli/base/command.h"

#include "format/cli/base/help.h"
#include "format/cli/base/message.h"
#include "format/cli/base/progress.h"
#include "format/cli/base/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Names are matched in full: an abbreviation that works today would break with the next option. */
static bool is_named_by(const cli_option *option, const char *word)
{
    if (word[1] != '-')
        return option->letter && word[1] == option->letter && (option->argument || !word[2]);
    size_t length = strcspn(word + 2, "=");
    return strlen(option->name) == length && strncmp(option->name, word + 2, length) == 0;
}

static const cli_option *find_option(const cli_command *command, const char *word)
{
    for (size_t i = 0; i <= CLI_MAX_TABLES; i++) {
        const cli_option *option = i < CLI_MAX_TABLES ? command->tables[i] : cli_common_options;
        for (; option && option->name; option++)
            if (is_named_by(option, word))
                return option;
    }
    return NULL;
}

/* The VALUE of --name=VALUE or -xVALUE, or NULL. */
static const char *attached_value(const char *word)
{
    if (word[1] != '-')
        return word[2] ? word + 2 : NULL;
    const char *equals = strchr(word, '=');
    return equals ? equals + 1 : NULL;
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
        if (!option)
            return cli_usage_error("unknown option '%s'", word);
        const char *value = attached_value(word);
        if (!option->argument && value)
            return cli_usage_error("--%s takes no value", option->name);
        if (option->argument && !value && i + 1 == count)
            return cli_usage_error("--%s needs a value: %s", option->name, option->argument);
        if (!value)
            value = option->argument ? arguments[++i] : "true";
        call->given[call->given_count++] = (cli_given){option, value};
    }
    return CLI_OK;
}

static bool apply_settings(const cli_call *call, jscc_settings *settings, jscc_error *error)
{
    for (size_t i = 0; i < call->given_count; i++) {
        const cli_given *given = &call->given[i];
        if (given->option->kind == CLI_SETTING &&
            jscc_settings_set(settings, given->option->name, given->value, error) != JSCC_OK)
            return false;
    }
    return true;
}

static cli_exit run_parsed(const cli_command *command, cli_call *call)
{
    if (cli_flag(call, "help")) {
        cli_print_command_help(command);
        return CLI_OK;
    }
    if (cli_flag(call, "version")) {
        cli_print_version();
        return CLI_OK;
    }
    jscc_error error;
    if (!apply_settings(call, call->settings, &error))
        return cli_usage_error("%s", error.message);
    if (call->operand_count < command->min_operands || call->operand_count > command->max_operands)
        return cli_usage_error("too %s files; usage: jscc %s %s",
                               call->operand_count < command->min_operands ? "few" : "many",
                               command->name, command->forms[0]);

    cli_message_setup(command->name, cli_flag(call, "quiet"));
    cli_progress_setup(cli_flag(call, "quiet"));
    jscc_settings_set_progress(call->settings, cli_progress_update, NULL);
    return command->run(call);
}

cli_exit cli_run(const cli_command *command, int count, char **arguments)
{
    cli_message_setup(command->name, false);
    cli_call call = {.settings = jscc_settings_new(),
                     .operands = calloc((size_t)count + 1, sizeof *call.operands),
                     .given = calloc((size_t)count + 1, sizeof *call.given)};
    cli_exit result;
    if (!call.settings || !call.operands || !call.given) {
        result = cli_fail(NULL, "out of memory");
    } else {
        result = parse(command, count, arguments, &call);
        if (result == CLI_OK)
            result = run_parsed(command, &call);
    }
    jscc_settings_free(call.settings);
    free(call.operands);
    free(call.given);
    return result;
}

const char *cli_value(const cli_call *call, const char *name)
{
    for (size_t i = call->given_count; i-- > 0;)
        if (strcmp(call->given[i].option->name, name) == 0)
            return call->given[i].value;
    return NULL;
}

bool cli_flag(const cli_call *call, const char *name)
{
    return cli_value(call, name) != NULL;
}

bool cli_integer(const cli_call *call, const char *name, uint64_t least, uint64_t most,
                 uint64_t *value)
{
    const char *text = cli_value(call, name);
    if (!text || (cli_parse_integer(text, value) && *value >= least && *value <= most))
        return true;
    cli_usage_error("--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", name,
                    least, most, text);
    return false;
}

bool cli_number(const cli_call *call, const char *name, double least, double most, double *value)
{
    const char *text = cli_value(call, name);
    if (!text || (cli_parse_number(text, value) && *value >= least && *value <= most))
        return true;
    cli_usage_error("--%s takes a number from %g to %g, not '%s'", name, least, most, text);
    return false;
}

bool cli_choice(const cli_call *call, const char *name, const char *words, size_t *value)
{
    const char *text = cli_value(call, name);
    if (!text)
        return true;
    *value = 0;
    for (const char *word = words; *word; ++*value) {
        size_t length = strcspn(word, "|");
        if (strlen(text) == length && strncmp(text, word, length) == 0)
            return true;
        word += length + (word[length] == '|');
    }
    cli_usage_error("--%s takes %s, not '%s'", name, words, text);
    return false;
}

jscc_settings *cli_copy_settings(const cli_call *call)
{
    jscc_settings *settings = jscc_settings_new();
    if (settings && !apply_settings(call, settings, NULL)) {
        jscc_settings_free(settings);
        return NULL;
    }
    return settings;
}

cli_exit cli_worse(cli_exit a, cli_exit b)
{
    return a == CLI_OK || (a == CLI_DEGRADED && b != CLI_OK) ? b : a;
}
