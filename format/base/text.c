#include "format/base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

size_t utf8_next(const char *text, uint32_t *code)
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

bool utf8_is_valid(const char *text)
{
    uint32_t code;
    for (size_t length = 1; length > 0 && *text != '\0'; text += length) {
        length = utf8_next(text, &code);
    }
    return *text == '\0';
}

const text_escapes text_as_markup = {"&<>\"'\t\n", "&#%d;", "&#xFFFD;", "&#xFFFD;"};

static bool is_control(uint32_t code)
{
    const bool breaks_or_reorders =
        (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    const bool is_no_character = code == 0xFFFE || code == 0xFFFF;
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || breaks_or_reorders || is_no_character;
}

void text_escape(buffer *target, const char *text, const text_escapes *escapes)
{
    for (size_t length; *text != '\0'; text += length) {
        uint32_t code;
        length = utf8_next(text, &code);
        if (strchr(escapes->specials, *text) != NULL) {
            buffer_print(target, escapes->special, *text);
        } else if (length == 0 || (is_control(code) && escapes->control == NULL)) {
            buffer_print(target, escapes->bad_byte, (uint8_t)*text);
            length = 1;
        } else if (is_control(code)) {
            buffer_print(target, escapes->control, code);
        } else {
            buffer_append(target, text, length);
        }
    }
    buffer_print(target, "%s", "");
}

int hex_value(char letter)
{
    if (letter >= '0' && letter <= '9') {
        return letter - '0';
    }
    const int lower = letter | ('a' - 'A');
    return lower >= 'a' && lower <= 'f' ? lower - 'a' + 10 : -1;
}

const char *hex_read(const char *text, buffer *bytes)
{
    for (; hex_value(text[0]) >= 0 && hex_value(text[1]) >= 0; text += 2) {
        buffer_append_number(bytes, (uint8_t)(16 * hex_value(text[0]) + hex_value(text[1])), 1);
    }
    return text;
}

void hex_write(const void *bytes, size_t count, buffer *text)
{
    static const char digits[] = "0123456789abcdef";
    for (size_t i = 0; i < count; i++) {
        const uint8_t byte = ((const uint8_t *)bytes)[i];
        buffer_append(text, (char[]){digits[byte / 16], digits[byte % 16]}, 2);
    }
}

void buffer_print(buffer *target, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const int length = vsnprintf(NULL, 0, format, arguments);
    va_end(arguments);
    target->failed |= length < 0;
    char *text = (char *)buffer_extend(target, (size_t)length + 1);
    if (text != NULL) {
        va_start(arguments, format);
        (void)vsnprintf(text, (size_t)length + 1, format, arguments);
        va_end(arguments);
        target->size--;
    }
}

size_t word_index(const char *word, const char *words)
{
    for (size_t index = 0; *words != '\0'; index++) {
        const size_t length = strcspn(words, " ");
        if (strncasecmp(word, words, length) == 0 && word[length] == '\0') {
            return index;
        }
        words += length + (words[length] == ' ');
    }
    return SIZE_MAX;
}
