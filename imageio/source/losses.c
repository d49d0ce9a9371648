#include "imageio/source/losses.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void source_explain(jscc_error *error, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

static bool is_listed(const char *list, const char *phrase)
{
    const size_t length = strlen(phrase);
    for (const char *at = list; length > 0 && (at = strstr(at, phrase)) != NULL; at++) {
        if ((at == list || at[-1] == ' ') && (at[length] == '\0' || at[length] == ',')) {
            return true;
        }
    }
    return false;
}

void source_lose(source_losses *losses, source_loss kind, const char *format, ...)
{
    static const char more[] = "and more";
    char *list = losses->lists[kind];
    char phrase[sizeof *losses->lists - sizeof more - 4];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(phrase, sizeof phrase, format, arguments);
    va_end(arguments);
    const size_t length = strlen(list);
    if ((kind == LOSS_DAMAGE && length > 0) || is_listed(list, phrase) || is_listed(list, more)) {
        return;
    }
    const bool fits = length + strlen(phrase) < sizeof phrase;
    (void)snprintf(list + length, sizeof *losses->lists - length, "%s%s", length > 0 ? ", " : "",
                   fits ? phrase : more);
}

bool source_is_exact(const source_losses *losses, const char *option, const char *advice,
                     jscc_error *error)
{
    const char *cause =
        losses->lists[losses->lists[LOSS_PRECISION][0] ? LOSS_PRECISION : LOSS_SAMPLES];
    return cause[0] == '\0' || SOURCE_REFUSE(error, "%s cannot keep %s; %s", option, cause, advice);
}

bool source_warning(const source_losses *losses, source_loss kind, jscc_error *sentence)
{
    static const char *const leads[LOSS_KINDS] = {
        [LOSS_SAMPLES] = "not kept",
        [LOSS_OMITTED] = "left out",
        [LOSS_DAMAGE] = "it is damaged",
        [LOSS_WEAK] = "the file is sound, but too little was received"};
    if (leads[kind] == NULL || losses->lists[kind][0] == '\0') {
        return false;
    }
    source_explain(sentence, "%s: %s", leads[kind], losses->lists[kind]);
    return true;
}
