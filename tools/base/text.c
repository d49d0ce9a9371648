#include "tools/base/text.h"

#include "tools/system/paths.h"

#include <stdlib.h>
#include <string.h>

size_t cli_utf8_next(const char *text, uint32_t *code)
{
    static const uint32_t least_of_length[] = {0, 0, 0x80, 0x800, 0x10000};
    const uint8_t *bytes = (const uint8_t *)text;
    *code = bytes[0];
    if (bytes[0] < 0x80) {
        return 1;
    }
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8) {
        return 0;
    }

    size_t length = 2 + (size_t)(bytes[0] >= 0xE0) + (size_t)(bytes[0] >= 0xF0);
    *code &= 0x7FU >> length;
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        *code = *code << 6 | (bytes[i] & 0x3FU);
    }
    bool is_surrogate = *code >= 0xD800 && *code <= 0xDFFF;
    return *code < least_of_length[length] || *code > 0x10FFFF || is_surrogate ? 0 : length;
}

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
        size_t length = cli_utf8_next(text, &code);
        if (length && !cli_is_control(code) && code != 0xFFFE && code != 0xFFFF) {
            text += length;
        } else {
            *text++ = '?';
        }
    }
}

size_t cli_find(const char *word, const char *const *words, size_t count,
                int (*compare)(const char *, const char *))
{
    size_t index = 0;
    while (index < count && compare(word, words[index]) != 0) {
        index++;
    }
    return index;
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
        size_t length = cli_utf8_next(text, &code);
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
