#include "tools/base/text.h"

#include "tools/system/files.h"

#include <stdlib.h>
#include <string.h>

bool cli_is_control(uint32_t code)
{
    bool breaks_or_reorders =
        (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || breaks_or_reorders;
}

void cli_make_printable(char *text)
{
    while (*text) {
        uint32_t code;
        size_t length = utf8_next(text, &code);
        if (length && !cli_is_control(code) && code != 0xFFFE && code != 0xFFFF) {
            text += length;
        } else {
            *text++ = '?';
        }
    }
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

char *cli_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text;
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    return length < 0 ? NULL : text;
}

static void put_escaped(FILE *stream, const char *text)
{
    while (*text) {
        uint32_t code;
        size_t length = utf8_next(text, &code);
        if (length && !cli_is_control(code)) {
            (void)fwrite(text, 1, length, stream);
            text += length;
        } else {
            (void)fprintf(stream, "\\x%02x", (unsigned char)*text++);
        }
    }
}

void cli_print_list(FILE *stream, const char *format, va_list arguments)
{
    char *text;
    int length = vasprintf(&text, format, arguments);
    if (length < 0) {
        (void)fputs("out of memory", stream);
        return;
    }
    bool ends_line = format[0] && format[strlen(format) - 1] == '\n';
    if (ends_line) {
        text[length - 1] = '\0';
    }
    put_escaped(stream, text);
    if (ends_line) {
        (void)fputc('\n', stream);
    }
    free(text);
}

void cli_print(FILE *stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    cli_print_list(stream, format, arguments);
    va_end(arguments);
}
