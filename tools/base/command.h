/* Subcommands and their options. One table serves both the parser and --help. */
#ifndef TOOLS_BASE_COMMAND_H
#define TOOLS_BASE_COMMAND_H

#include "tools/base/message.h"

typedef enum cli_option_kind {
    CLI_OWN,     /* only the subcommand reads it */
    CLI_SETTING, /* also handed to jscc_settings_set(), which checks its value */
    CLI_AIR      /* the same with jscc_air_options_set() */
} cli_option_kind;

/* A table ends with an entry whose name is NULL. */
typedef struct cli_option {
    const char *name;     /* without the dashes */
    const char *argument; /* as --help calls it; NULL for a flag */
    const char *help;
    cli_option_kind kind;
    char letter; /* the short form, or 0 */
} cli_option;

typedef struct cli_given {
    const cli_option *option;
    const char *value; /* "true" for a flag */
} cli_given;

/* A parsed command line. */
typedef struct cli_call {
    jscc_settings *settings; /* holds every CLI_SETTING that was given */
    jscc_air_options *air;   /* and every CLI_AIR */
    const char **operands;
    size_t operand_count;
    cli_given *given;
    size_t given_count;
} cli_call;

enum { CLI_MAX_FORMS = 3, CLI_MAX_TABLES = 4 };

typedef struct cli_command {
    const char *name;
    const char *summary;              /* one short sentence */
    const char *forms[CLI_MAX_FORMS]; /* what follows the name in each usage line */
    /* --help, --version, --threads, --quiet and the limits come with every subcommand. */
    const cli_option *tables[CLI_MAX_TABLES];
    size_t min_operands, max_operands; /* SIZE_MAX for any number */
    bool ends_in_output; /* without --output-dir; no output may replace the other operands */
    cli_exit (*run)(const cli_call *call);
} cli_command;

/* The value that was given last, or NULL. */
const char *cli_value(const cli_call *call, const char *name);
bool cli_flag(const cli_call *call, const char *name);
/* The name of the first option of this table that was given, or NULL. */
const char *cli_first_given(const cli_call *call, const cli_option *table);
/* These leave `*value` as it is where the option was not given. On a bad value they print the
 * usage error and return false. */
bool cli_integer(const cli_call *call, const char *name, uint64_t least, uint64_t most,
                 uint64_t *value);
bool cli_number(const cli_call *call, const char *name, double least, double most, double *value);
/* `*value` becomes the index of the given word among `words`, as in "soft|hard". */
bool cli_choice(const cli_call *call, const char *name, const char *words, size_t *value);

#endif
