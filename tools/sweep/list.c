#include "tools/sweep/list.h"

#include "format/base/number.h"
#include "tools/base/message.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PART = 80, MAX_KIND = 12 };

double sweep_channel_value(const char *spec)
{
    const char *colon = strchr(spec, ':');
    return colon != NULL ? strtod(colon + 1, NULL) : 0;
}

double sweep_channel_capacity(const char *spec)
{
    double capacity = 0;
    return jscc_channel_capacity(spec, &capacity, NULL) == JSCC_OK ? capacity : 0;
}

bool sweep_channel_is(const char *spec, const char *kind)
{
    return strcspn(spec, ":") == strlen(kind) && strncmp(spec, kind, strlen(kind)) == 0;
}

static sweep_item item_of(const char *kind, double value)
{
    sweep_item item;
    /* Adding zero turns -0 into 0. */
    (void)snprintf(item.text, sizeof item.text, "%.*s%.10g", MAX_KIND, kind,
                   round(value * 1e9) / 1e9 + 0.0);
    return item;
}

static bool add(sweep_list *list, sweep_item item, jscc_error *error)
{
    if (list->count == SWEEP_MAX_ITEMS) {
        return CLI_REFUSE(error, "a list holds at most %d values", SWEEP_MAX_ITEMS);
    }
    list->items[list->count++] = item;
    return true;
}

static bool add_numbers(sweep_list *list, const char *kind, char *numbers, jscc_error *error)
{
    double from;
    char *dots = strstr(numbers, "..");
    if (dots == NULL) {
        return number_parse_real(numbers, &from)
                   ? add(list, item_of(kind, from), error)
                   : CLI_REFUSE(error, "'%s' is not a number", numbers);
    }
    char *slash = strchr(dots, '/');
    *dots = '\0';
    if (slash != NULL) {
        *slash = '\0';
    }
    double to;
    double spacing;
    if (slash == NULL || !number_parse_real(numbers, &from) || !number_parse_real(dots + 2, &to) ||
        !number_parse_real(slash + 1, &spacing) || spacing <= 0) {
        return CLI_REFUSE(error, "a range is FROM..TO/SPACING, with a spacing above 0");
    }
    double intervals = fabs(to - from) / spacing + 1e-6;
    for (int i = 0; i <= intervals; i++) {
        if (!add(list, item_of(kind, from + copysign(i * spacing, to - from)), error)) {
            return false;
        }
    }
    return true;
}

bool sweep_list_parse(const char *text, sweep_list *list, jscc_error *error)
{
    char kind[MAX_KIND] = "";
    list->count = 0;
    for (;; text++) {
        char part[MAX_PART] = "";
        size_t length = strcspn(text, ",");
        if (length >= sizeof part) {
            return CLI_REFUSE(error, "a value is too long");
        }
        memcpy(part, text, length);
        char *colon = strchr(part, ':');
        if (colon != NULL) {
            (void)snprintf(kind, sizeof kind, "%.*s", (int)(colon + 1 - part), part);
        }
        bool ok = strcmp(part, "clean") == 0
                      ? add(list, (sweep_item){"clean"}, error)
                      : add_numbers(list, kind, colon != NULL ? colon + 1 : part, error);
        text += length;
        if (!ok || !*text) {
            return ok;
        }
    }
}

void sweep_list_across(const char *range, sweep_list *list)
{
    enum { INTERVALS = 6 };
    char kind[MAX_KIND];
    char first[MAX_PART];
    const char *dots = strstr(range, "..");
    (void)snprintf(kind, sizeof kind, "%.*s", (int)strcspn(range, ":") + 1, range);
    (void)snprintf(first, sizeof first, "%.*s", (int)(dots - range), range);
    const double from = sweep_channel_value(first);
    const double to = strtod(dots + 2, NULL);
    const size_t count = from != to ? INTERVALS + 1 : 1;
    for (list->count = 0; list->count < count; list->count++) {
        const double value = from + (to - from) * (double)list->count / INTERVALS;
        list->items[list->count] = item_of(kind, round(value * 1e6) / 1e6);
    }
}

/* By bisection between the kind's best and worst value. */
static double value_with_capacity(const char *kind, double best, double worst, double capacity)
{
    for (int i = 0; i < 24; i++) {
        double middle = (best + worst) / 2;
        if (sweep_channel_capacity(item_of(kind, middle).text) > capacity) {
            best = middle;
        } else {
            worst = middle;
        }
    }
    return best;
}

void sweep_list_around(const char *planned, sweep_list *list)
{
    static const double shares[] = {1.3, 1.15, 1, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4};
    static const struct {
        const char *name, *prefix;
        double best, worst, grain;
    } kinds[] = {{"awgn", "awgn:", 12, -40, 0.1},
                 {"erasure", "erasure:", 0, 1, 0.01},
                 {"bsc", "bsc:", 0, 0.5, 0.001}};
    size_t k = 0;
    while (k + 1 < sizeof kinds / sizeof *kinds && !sweep_channel_is(planned, kinds[k].name)) {
        k++;
    }
    double capacity = sweep_channel_capacity(planned);
    list->count = 0;
    for (size_t i = 0; i < sizeof shares / sizeof *shares; i++) {
        if (shares[i] * capacity > 1) {
            continue;
        }
        double value = value_with_capacity(kinds[k].prefix, kinds[k].best, kinds[k].worst,
                                           shares[i] * capacity);
        value = shares[i] == 1 ? sweep_channel_value(planned)
                               : round(value / kinds[k].grain) * kinds[k].grain;
        sweep_item item = item_of(kinds[k].prefix, value);
        if (!list->count || strcmp(item.text, list->items[list->count - 1].text) != 0) {
            list->items[list->count++] = item;
        }
    }
}
