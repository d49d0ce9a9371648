#include "tools/base/command.h"

#include "format/base/number.h"

#include <inttypes.h>
#include <string.h>

const char *cli_value(const cli_call *call, const char *name)
{
    for (size_t i = call->given_count; i-- > 0;) {
        if (strcmp(call->given[i].option->name, name) == 0) {
            return call->given[i].value;
        }
    }
    return NULL;
}

bool cli_flag(const cli_call *call, const char *name)
{
    return cli_value(call, name) != NULL;
}

const char *cli_first_given(const cli_call *call, const cli_option *table)
{
    for (const cli_option *option = table; option->name != NULL; option++) {
        for (size_t i = 0; i < call->given_count; i++) {
            if (call->given[i].option == option) {
                return option->name;
            }
        }
    }
    return NULL;
}

bool cli_integer(const cli_call *call, const char *name, uint64_t least, uint64_t most,
                 uint64_t *value)
{
    const char *text = cli_value(call, name);
    if (text == NULL || (number_parse_whole(text, value) && *value >= least && *value <= most)) {
        return true;
    }
    cli_usage_error("--%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", name,
                    least, most, text);
    return false;
}

bool cli_number(const cli_call *call, const char *name, double least, double most, double *value)
{
    const char *text = cli_value(call, name);
    if (text == NULL || (number_parse_real(text, value) && *value >= least && *value <= most)) {
        return true;
    }
    cli_usage_error("--%s takes a number from %g to %g, not '%s'", name, least, most, text);
    return false;
}

bool cli_choice(const cli_call *call, const char *name, const char *words, size_t *value)
{
    const char *text = cli_value(call, name);
    if (text == NULL) {
        return true;
    }
    *value = 0;
    for (const char *word = words; *word; ++*value) {
        size_t length = strcspn(word, "|");
        if (strlen(text) == length && strncmp(text, word, length) == 0) {
            return true;
        }
        word += length + (word[length] == '|');
    }
    cli_usage_error("--%s takes %s, not '%s'", name, words, text);
    return false;
}
