#include "radio/link/instant.h"

#include <stdio.h>
#include <time.h>

void instant_print(instant time, char text[INSTANT_TEXT_SIZE])
{
    const time_t seconds = (time_t)(time / 1000);
    struct tm parts;
    text[0] = '\0';
    if (time != INSTANT_UNKNOWN && gmtime_r(&seconds, &parts) != NULL) {
        (void)strftime(text, INSTANT_TEXT_SIZE, "%Y-%m-%dT%H:%M:%SZ", &parts);
    }
}

instant instant_parse(const char *text)
{
    int year, month, day, hour, minute, second;
    if (sscanf(text, "%4d%*[-/]%2d%*[-/]%2d%*[ T]%2d:%2d:%2d", &year, &month, &day, &hour, &minute,
               &second) != 6) {
        return INSTANT_UNKNOWN;
    }
    const int years = year - (month < 3);
    const int64_t days = 365 * years + years / 4 - years / 100 + years / 400 +
                         (153 * ((month + 9) % 12) + 2) / 5 + day - 719469;
    return 1000 * (((days * 24 + hour) * 60 + minute) * 60 + second);
}
