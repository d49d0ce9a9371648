#include "tools/base/text.h"

#include "tools/system/files.h"

#include <stdlib.h>
#include <string.h>

void *cli_needed(void *memory)
{
    if (memory == NULL) {
        (void)fputs("jscc: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return memory;
}

cli_phrase cli_format(const char *format, ...)
{
    cli_phrase phrase;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(phrase.text, sizeof phrase.text, format, arguments);
    va_end(arguments);
    return phrase;
}

void cli_append(cli_phrase *phrase, const char *format, ...)
{
    const size_t length = strlen(phrase->text);
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(phrase->text + length, sizeof phrase->text - length, format, arguments);
    va_end(arguments);
}

cli_phrase cli_path_in(const char *folder, const char *name)
{
    return cli_format("%s%s%s", folder, *cli_base_name(folder) != '\0' ? "/" : "", name);
}

const char *cli_base_name(const char *path)
{
    return path + system_folder_length(path);
}

const char *cli_extension(const char *path)
{
    const char *name = cli_base_name(path);
    const char *dot = strrchr(name, '.');
    return dot != NULL && dot != name ? dot + 1 : NULL;
}

char *cli_escape(const char *text, const text_escapes *escapes)
{
    buffer escaped = {0};
    text_escape(&escaped, text, escapes);
    return cli_needed(escaped.failed ? NULL : escaped.bytes);
}

void cli_print_list(FILE *stream, const char *format, va_list arguments)
{
    static const text_escapes for_terminal = {.specials = "", .bad_byte = "\\x%02x"};
    char *printed;
    const int length = vasprintf(&printed, format, arguments);
    SCOPED char *text = cli_needed(length >= 0 ? printed : NULL);
    const bool ends_line = format[0] && format[strlen(format) - 1] == '\n';
    text[length - ends_line] = '\0';
    SCOPED char *safe = cli_escape(text, &for_terminal);
    (void)fprintf(stream, "%s%s", safe, ends_line ? "\n" : "");
}

void cli_print(FILE *stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    cli_print_list(stream, format, arguments);
    va_end(arguments);
}
