#include "format/settings/option.h"

#include "codec/base/error.h"
#include "format/base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { EXPECTED_SIZE = 160 };

const option *option_named(const option *table, size_t count, const char *name)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(name, table[i].name) == 0) {
            return &table[i];
        }
    }
    return NULL;
}

jscc_status option_refuse(const option *which, const char *expected, const char *text,
                          jscc_error *error)
{
    return text != NULL
               ? JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "%s must be %s, not '%.40s'", which->name,
                           expected, text)
               : JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "%s must be %s", which->name, expected);
}

static void note_given(void *record, const option *which)
{
    if (which->given != 0) {
        *((bool *)record + which->given) = true;
    }
}

static jscc_status store(void *record, const option *which, double value)
{
    void *field = (char *)record + which->offset;
    if (which->storage == STORED_BOOL) {
        *(bool *)field = value != 0;
    } else if (which->storage == STORED_32) {
        *(uint32_t *)field = (uint32_t)value;
    } else if (which->storage == STORED_64) {
        *(uint64_t *)field = (uint64_t)value;
    } else {
        *(double *)field = value;
    }
    note_given(record, which);
    return JSCC_OK;
}

double option_number(const void *record, const option *which)
{
    const void *field = (const char *)record + which->offset;
    return which->storage == STORED_BOOL ? *(const bool *)field
           : which->storage == STORED_32 ? *(const uint32_t *)field
           : which->storage == STORED_64 ? (double)*(const uint64_t *)field
                                         : *(const double *)field;
}

jscc_status option_set_number(void *record, const option *which, double value, const char *text,
                              jscc_error *error)
{
    const bool is_whole = which->type == OPTION_WHOLE;
    const bool is_in_range = value >= which->low && value <= which->high;
    if (which->type == OPTION_FLAG || (is_in_range && (!is_whole || value == floor(value)))) {
        return store(record, which, which->unit != 0 ? round(value * which->unit) : value);
    }
    char expected[EXPECTED_SIZE];
    if (is_whole) {
        (void)snprintf(expected, sizeof expected, "a whole number from %.0f to %.0f", which->low,
                       which->high);
    } else {
        char low[NUMBER_SIZE];
        char high[NUMBER_SIZE];
        number_print_millionths(llround(which->low * NUMBER_MILLION), low);
        number_print_millionths(llround(which->high * NUMBER_MILLION), high);
        (void)snprintf(expected, sizeof expected, "a number from %s to %s", low, high);
    }
    return option_refuse(which, expected, text, error);
}

/* 0 for a suffix that is none of k, M, G, Ki, Mi and Gi, each with or without a B. */
static double suffix_factor(const char *suffix)
{
    static const char letters[] = "kKMG";
    const char *letter = suffix[0] != '\0' ? strchr(letters, suffix[0]) : NULL;
    double factor = 1;
    if (letter != NULL) {
        const bool binary = suffix[1] == 'i';
        for (ptrdiff_t power = letter == letters ? 1 : letter - letters; power > 0; power--) {
            factor *= binary ? 1024 : 1000;
        }
        suffix += binary ? 2 : 1;
    }
    return suffix[suffix[0] == 'B'] == '\0' ? factor : 0;
}

/* NaN, which no range holds, for text that is no number. */
static double parse_number(const option *which, const char *text)
{
    double number;
    const char *suffix = number_read(text, &number);
    if (suffix == NULL || (which->type == OPTION_REAL && *suffix != '\0')) {
        return NAN;
    }
    const double factor = suffix_factor(suffix);
    if (factor == 0) {
        return NAN;
    }
    return factor > 1 ? round(number * factor) : number;
}

static jscc_status set_flag(void *record, const option *which, const char *text, jscc_error *error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcmp(text, words[i]) == 0) {
            return store(record, which, i % 2 == 1);
        }
    }
    return option_refuse(which, "on or off", text, error);
}

static jscc_status set_word(void *record, const option *which, const char *text, jscc_error *error)
{
    char expected[EXPECTED_SIZE] = "";
    for (const char *const *word = which->words; *word != NULL; word++) {
        if (**word != '\0' && strcmp(text, *word) == 0) {
            return store(record, which, (double)(word - which->words));
        }
        const size_t length = strlen(expected);
        const char *joint = word[1] != NULL ? ", " : " or ";
        (void)snprintf(expected + length, sizeof expected - length, "%s%s", length > 0 ? joint : "",
                       *word);
    }
    return option_refuse(which, expected, text, error);
}

jscc_status option_set(void *record, const option *which, const char *text, jscc_error *error)
{
    if (which->type == OPTION_FLAG) {
        return set_flag(record, which, text, error);
    }
    if (which->type == OPTION_WORD) {
        return set_word(record, which, text, error);
    }
    if (which->type == OPTION_OTHER) {
        note_given(record, which);
        return which->parse(record, which, text, error);
    }
    return option_set_number(record, which, parse_number(which, text), text, error);
}
