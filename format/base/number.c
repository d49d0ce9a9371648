#include "format/base/number.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LONGEST_REAL = 400 };

static bool consists_of(const char *text, const char *letters)
{
    return text[0] != '\0' && text[strspn(text, letters)] == '\0';
}

bool number_parse_whole(const char *text, uint64_t *value)
{
    if (!consists_of(text, "0123456789")) {
        return false;
    }
    errno = 0;
    *value = strtoull(text, NULL, 10);
    return errno == 0;
}

bool number_parse_real(const char *text, double *value)
{
    if (!consists_of(text, "0123456789+-.eE")) {
        return false;
    }
    /* The point moves into the exponent, since strtod() would want the locale's own sign for it. */
    const int whole_length = (int)strcspn(text, ".eE");
    const char *fraction = text + whole_length + (text[whole_length] == '.');
    const int places = (int)strspn(fraction, "0123456789");
    char *end = (char *)fraction + places;
    const bool has_exponent = (*end == 'e' || *end == 'E') && end[1] != '\0';
    const double exponent = has_exponent ? (double)strtol(end + 1, &end, 10) : 0;
    char digits[LONGEST_REAL];
    const int length = snprintf(digits, sizeof digits, "%.*s%.*se%.0f", whole_length, text, places,
                                fraction, exponent - places);
    if (*end != '\0' || length >= (int)sizeof digits) {
        return false;
    }
    *value = strtod(digits, &end);
    return *end == '\0' && isfinite(*value);
}

const char *number_parse_list(const char *text, double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char word[2 * NUMBER_REAL_SIZE] = "";
        const size_t length = strcspn(text, " ");
        if (length >= sizeof word || !number_parse_real(memcpy(word, text, length), &values[i])) {
            return NULL;
        }
        text += length + strspn(text + length, " ");
    }
    return text;
}

void number_print_real(double value, int digits, char text[NUMBER_REAL_SIZE])
{
    (void)snprintf(text, NUMBER_REAL_SIZE, "%.*g", digits, value);
    /* The locale's decimal sign may take several bytes. */
    char *sign = text + strspn(text, "-0123456789");
    if (*sign != '\0' && *sign != 'e') {
        const char *fraction = sign + strcspn(sign, "0123456789");
        memmove(sign + 1, fraction, strlen(fraction) + 1);
        *sign = '.';
    }
}

void number_print_millionths(int64_t millionths, char text[NUMBER_SIZE])
{
    const uint64_t size = millionths < 0 ? 0 - (uint64_t)millionths : (uint64_t)millionths;
    int length = snprintf(text, NUMBER_SIZE, "%s%" PRIu64 ".%06" PRIu64, millionths < 0 ? "-" : "",
                          size / NUMBER_MILLION, size % NUMBER_MILLION);
    while (text[length - 1] == '0') {
        length--;
    }
    text[length - (text[length - 1] == '.')] = '\0';
}
