#include "tools/display/html.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CHARACTERS = 300 };

void html_markup(buffer *html, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *markup;
    const int length = vasprintf(&markup, format, arguments);
    va_end(arguments);
    if (length < 0) {
        html->failed = true;
        return;
    }
    buffer_append(html, markup, (size_t)length);
    free(markup);
}

void html_text(buffer *html, const char *text)
{
    for (size_t count = 0; *text != '\0' && count < MOST_CHARACTERS; count++) {
        uint32_t code;
        const size_t length = cli_utf8_next(text, &code);
        if (strchr("&<>\"'\t\n\r", *text) != NULL) {
            html_markup(html, "&#%d;", *text < ' ' ? ' ' : *text);
        } else if (length == 0 || cli_is_control(code)) {
            html_markup(html, "&#xFFFD;");
        } else {
            buffer_append(html, text, length);
        }
        text += length != 0 ? length : 1;
    }
    if (*text != '\0') {
        html_markup(html, "&hellip;");
    }
}

void html_name(buffer *html, const char *name)
{
    static const char plain[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.";
    for (; *name != '\0'; name++) {
        if (strchr(plain, *name) != NULL) {
            buffer_append(html, name, 1);
        } else {
            html_markup(html, "%%%02X", (unsigned char)*name);
        }
    }
}
