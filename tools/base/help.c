#include "tools/base/help.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 28, LINE_WIDTH = 80 };

const cli_option cli_common_options[] = {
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

static void print_options(const cli_option *option)
{
    for (; option->name != NULL; option++) {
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

void cli_print_command_help(const cli_command *command)
{
    for (size_t i = 0; i < CLI_MAX_FORMS && command->forms[i] != NULL; i++) {
        printf("%s jscc %s %s\n", i ? "      " : "Usage:", command->name, command->forms[i]);
    }
    printf("%s\n", command->summary);
    if (command->tables[0] != NULL) {
        printf("\nOptions:\n");
    }
    for (size_t i = 0; i < CLI_MAX_TABLES && command->tables[i] != NULL; i++) {
        print_options(command->tables[i]);
    }
    printf("\nCommon options:\n");
    print_options(cli_common_options);
    printf("\nThe file name - is standard input or output. 'man jscc-%s' has examples.\n",
           command->name);
}

void cli_print_overview(const cli_command *const *commands)
{
    printf("Usage: jscc COMMAND [options] FILE...\n"
           "Compresses pictures and protects them for noisy links.\n"
           "\nCommands:\n");
    for (; *commands != NULL; commands++) {
        printf("  %-10s%s\n", (*commands)->name, (*commands)->summary);
    }
    printf("\nCommon options:\n");
    print_options(cli_common_options);
    printf("\n'jscc COMMAND --help' lists a command's options. 'man jscc' has examples.\n");
}

void cli_print_version(void)
{
    printf("jscc %s (SIMD: %s)\n", jscc_version(), jscc_simd());
}
