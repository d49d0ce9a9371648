#include "format/base/number.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"
enum { LONGEST_REAL = 400 };

bool number_parse_whole(const char *text, uint64_t *value)
{
    if (text[0] == '\0' || text[strspn(text, DIGITS)] != '\0') {
        return false;
    }
    errno = 0;
    *value = strtoull(text, NULL, 10);
    return errno == 0;
}

static int sign_length(const char *text)
{
    return text[0] == '+' || text[0] == '-';
}

const char *number_read(const char *text, double *value)
{
    const int whole_length = sign_length(text) + (int)strspn(text + sign_length(text), DIGITS);
    const char *point = text + whole_length;
    const char *fraction = point + (point[0] == '.' && point[1] != '.');
    const int places = (int)strspn(fraction, DIGITS);
    char *end = (char *)fraction + places;
    const bool has_exponent =
        (*end == 'e' || *end == 'E') && isdigit((uint8_t)end[1 + sign_length(end + 1)]);
    const double exponent = has_exponent ? (double)strtol(end + 1, &end, 10) : 0;
    /* The point moves into the exponent, since strtod() would want the locale's own sign for it. */
    char digits[LONGEST_REAL];
    const int length = snprintf(digits, sizeof digits, "%.*s%.*se%.0f", whole_length, text, places,
                                fraction, exponent - places);
    char *unread;
    *value = strtod(digits, &unread);
    return length < (int)sizeof digits && *unread == '\0' && isfinite(*value) ? end : NULL;
}

bool number_parse_real(const char *text, double *value)
{
    const char *rest = number_read(text, value);
    return rest != NULL && *rest == '\0';
}

const char *number_parse_list(const char *text, double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        text = number_read(text, &values[i]);
        if (text == NULL || (*text != ' ' && *text != '\0')) {
            return NULL;
        }
        text += strspn(text, " ");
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
