/* A moment in time, as milliseconds since the start of 1970 in UTC. */
#ifndef RADIO_LINK_INSTANT_H
#define RADIO_LINK_INSTANT_H

#include <stdint.h>

typedef int64_t instant;

/* Zero is what a clock shows that was never set. */
enum { INSTANT_UNKNOWN = 0, INSTANT_TEXT_SIZE = 32 };

/* As it is stored, to the second: "2024-05-06T07:08:09Z". An unknown one is empty. */
void instant_print(instant time, char text[INSTANT_TEXT_SIZE]);
/* The date and time that the text starts with. Unknown unless they exist and have one meaning.
 * Without a zone they are UTC, as in SatNOGS. */
instant instant_parse(const char *text);

/* The earlier of those that are known. */
static inline instant instant_earlier(instant a, instant b)
{
    return a == INSTANT_UNKNOWN || (b != INSTANT_UNKNOWN && b < a) ? b : a;
}

#endif
