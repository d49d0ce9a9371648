/* Apart from message.c, because the picture modules link it too and never print. */
#include "format/cli/base/message.h"

#include <stdarg.h>

void cli_explain(jscc_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}
