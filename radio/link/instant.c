#include "radio/link/instant.h"

#include "radio/link/letters.h"

#include <string.h>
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

/* Each of these takes something off the start of the text. */

/* Gives -1 where there are too few digits. */
static int take_number(const char **text, int least_digits, int most_digits)
{
    const char *start = *text;
    const int value = (int)take_digits(text, 10, most_digits);
    return *text - start >= least_digits ? value : -1;
}

/* One of the letters, if it is there. */
static bool take(const char **text, const char *letters)
{
    const bool is_there = is_one_of(**text, letters);
    *text += is_there;
    return is_there;
}

/* Counted from 1; 0 for any other word. */
static int take_month(const char **text)
{
    char word[WORD_SIZE];
    *text = word_read(*text, word);
    word[3] = '\0';
    return (int)(word_index(word, "jan feb mar apr may jun jul aug sep oct nov dec") + 1);
}

/* Whether a zone's name starts with this word, as do CET, Europe/Berlin and Pacific Time. */
static bool names_zone(const char *word)
{
    const size_t length = strlen(word);
    return (length >= 3 && length <= 4 && word[length - 1] == 'T') ||
           word_is_among(word, "msk mez mesz wib local africa america asia atlantic australia "
                               "europe pacific eastern central mountain");
}

/* The minutes by which the clock is ahead of UTC. False for a zone that is only named. */
static bool take_zone(const char **text, int *offset)
{
    const char *at = *text + strspn(*text, " (");
    char word[WORD_SIZE];
    const char *after = word_read(at, word);
    if (word_is_among(word, "z ut utc gmt")) {
        *text = after;
        at = after + (*after == ' ');
    } else if (names_zone(word)) {
        return false;
    }
    const bool stands_apart = at != *text;
    const int sign = *at == '-' ? -1 : 1;
    const int hours = take(&at, "+-") ? take_number(&at, 1, 2) : -1;
    if (hours < 0 || hours > 14 || (*at == '.' && is_digit(at[1]))) {
        return true;
    }
    (void)take(&at, ":");
    const int minutes = take_number(&at, 2, 2);
    (void)word_read(at + (*at == ' '), word);
    if (word_is_among(word, "hz khz db dbm")) {
        return true;
    }
    *offset = sign * (60 * hours + (minutes >= 0 ? minutes : 0));
    *text = at;
    /* A short number on its own may as well be a signal's strength. */
    return minutes >= 0 ? minutes % 15 == 0 : !stands_apart;
}

/* The seconds from midnight in UTC to a time of day, which may be on a clock of twelve hours. */
static bool take_clock(const char **text, int *seconds)
{
    const bool is_compact = (*text)[-1] == 'T' && strspn(*text, "0123456789") == 6;
    int hour = take_number(text, 1, 2);
    const int minute = is_compact || take(text, ":") ? take_number(text, 2, 2) : -1;
    const int second = is_compact || take(text, ":") ? take_number(text, 2, 2) : 0;
    if (is_one_of(**text, ".,:") && is_digit((*text)[1])) {
        *text += 1 + strspn(*text + 1, "0123456789");
    }
    /* Some systems put a narrow space before AM and PM. */
    const char *half = *text + strspn(*text, " \xC2\xA0\xE2\x80\xAF");
    const bool is_afternoon = is_one_of(*half, "Pp");
    if (take(&half, "AaPp")) {
        half += strspn(half, ". ");
        if (take(&half, "Mm") && !is_alphanumeric(*half)) {
            hour = hour >= 1 && hour <= 12 ? hour % 12 + 12 * is_afternoon : -1;
            *text = half + (*half == '.');
        }
    }
    int offset = 0;
    const bool is_certain = hour >= 0 && hour < 24 && minute >= 0 && minute < 60 && second >= 0 &&
                            second <= 60 && take_zone(text, &offset);
    *seconds = 60 * (60 * hour + minute - offset) + second;
    return is_certain;
}

static int64_t days_since_1970(int year, int month, int day)
{
    /* Years that start in March have their leap day last. */
    enum { DAYS_BEFORE_1970 = 719469 };
    const int years = year - (month < 3);
    const int days_before_month = (153 * ((month + 9) % 12) + 2) / 5;
    const int leap_days = years / 4 - years / 100 + years / 400;
    return 365 * years + leap_days + days_before_month + day - DAYS_BEFORE_1970;
}

static instant parse_as(const char *text, const char *form)
{
    int year = 0;
    int month = 0;
    int day = 0;
    int seconds = 0;
    for (bool fits = true; *form != '\0'; form++) {
        if (*form == 'Y') {
            fits = (year = take_number(&text, 4, 4)) > 1970;
        } else if (*form == 'M' || *form == 'N') {
            month = *form == 'M' ? take_number(&text, 1, 2) : take_month(&text);
            fits = month >= 1 && month <= 12;
        } else if (*form == 'D') {
            fits = (day = take_number(&text, 1, 2)) >= 1;
        } else if (*form == 'C') {
            fits = take_clock(&text, &seconds);
        } else if (*form == ' ') {
            const size_t gap = strspn(text, " \t,;:|/_-T\"");
            fits = gap >= 1 && gap <= 3;
            text += gap;
        } else {
            fits = *text++ == *form;
        }
        if (!fits) {
            return INSTANT_UNKNOWN;
        }
    }
    const int64_t days = days_since_1970(year, month, day);
    const bool exists = days < days_since_1970(year + month / 12, month % 12 + 1, 1);
    return exists ? 1000 * (days * 24 * 60 * 60 + seconds) : INSTANT_UNKNOWN;
}

instant instant_parse(const char *text)
{
    /* Year, Month or its Name, Day and Clock. A space stands for any short gap. */
    static const char *const forms[] = {"Y-M-D C", "Y/M/D C", "Y.M.D C", "YMDTC",
                                        "D.M.Y C", "D/M/Y C", "M/D/Y C", "D-M-Y C",
                                        "M-D-Y C", "D N Y C", "N D Y C", "N D C Y"};
    instant found = INSTANT_UNKNOWN;
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++) {
        const instant time = parse_as(text, forms[i]);
        if (time != INSTANT_UNKNOWN && found != INSTANT_UNKNOWN && time != found) {
            return INSTANT_UNKNOWN;
        }
        found = instant_earlier(found, time);
    }
    return found;
}
