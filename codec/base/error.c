#include "codec/base/error.h"

#include <stdio.h>

void error_explain_list(jscc_error *error, const char *format, va_list arguments)
{
    if (error == NULL) {
        return;
    }
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    /* Messages quote their input, and end up on terminals. */
    for (char *letter = error->message; *letter != '\0'; letter++) {
        if (*letter < ' ' || *letter > '~') {
            *letter = '?';
        }
    }
}

void error_explain(jscc_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error_explain_list(error, format, arguments);
    va_end(arguments);
}
