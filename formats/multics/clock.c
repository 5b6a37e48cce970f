#include "formats/multics/clock.h"

#include "formats/multics/host/host.h"

#include <ctype.h>
#include <string.h>
#include <time.h>

enum { CLOCK_BITS = 52, MICROSECONDS = 1000000, FRACTION_DIGITS = 6 };

static const int64_t epoch = -2177452800; // 1901-01-01 in Unix time

const char *decode_clock(struct job *job, struct clock clock)
{
    if ((!clock.high && !clock.low) || clock.high >> (CLOCK_BITS - WORD))
        return NULL;
    int64_t microseconds = clock.high << WORD | clock.low;
    time_t seconds = epoch + microseconds / MICROSECONDS;
    struct tm t;
    gmtime_r(&seconds, &t);
    return format_text(job, "%d-%02d-%02dT%02d:%02d:%02d.%06dZ", t.tm_year + 1900, t.tm_mon + 1,
                       t.tm_mday, t.tm_hour, t.tm_min, t.tm_sec,
                       (int)(microseconds % MICROSECONDS));
}

// Takes the mark, if there is one, and then up to `digits` digits; missing ones count as zeros.
static int take_field(const char **text, char mark, int digits)
{
    if (mark && **text != mark)
        return 0;
    *text += mark != 0;
    int value = 0;
    while (digits--)
        value = value * 10 + (isdigit((unsigned char)**text) ? *(*text)++ - '0' : 0);
    return value;
}

struct clock encode_clock(struct job *job, const char *date)
{
    if (!date)
        return (struct clock){0, 0};
    const char *rest = date;
    struct tm t = {0};
    t.tm_year = take_field(&rest, 0, 4) - 1900;
    t.tm_mon = take_field(&rest, '-', 2) - 1;
    t.tm_mday = take_field(&rest, '-', 2);
    t.tm_hour = take_field(&rest, 'T', 2);
    t.tm_min = take_field(&rest, ':', 2);
    t.tm_sec = take_field(&rest, ':', 2);
    int fraction = take_field(&rest, '.', FRACTION_DIGITS);
    struct tm given = t;
    int64_t microseconds = (timegm(&t) - epoch) * MICROSECONDS + fraction;
    bool real = t.tm_mon == given.tm_mon && t.tm_mday == given.tm_mday &&
                t.tm_min == given.tm_min && t.tm_sec == given.tm_sec;
    if (!real || (*rest && strcmp(rest, "Z") != 0) || microseconds < 0 ||
        microseconds >> CLOCK_BITS)
        fail(job, "\"%.100s\" is not a date from 1901 to 2043 such as 1983-11-02T09:30:00Z", date);
    return (struct clock){microseconds >> WORD, microseconds & (int64_t)low_bits(WORD)};
}
