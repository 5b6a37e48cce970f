#include "formats/deck/dates.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { DIGITS = 5, SIGN_BITS = 4, UNSIGNED_SIGN = 0xf };

const char *iso_day(struct job *job, const char *digits, int first_year)
{
    if (strlen(digits) != DIGITS || strspn(digits, "0123456789") != DIGITS)
        return NULL;
    int number = (int)strtol(digits, NULL, 10);
    int year = first_year + (number / 1000 + 100 - first_year % 100) % 100;
    struct tm date = {.tm_year = year - 1900, .tm_mday = number % 1000};
    timegm(&date);
    if (date.tm_year != year - 1900)
        return NULL;
    return format_text(job, "%d-%02d-%02d", year, date.tm_mon + 1, date.tm_mday);
}

const char *day_digits(struct job *job, const char *iso)
{
    struct tm date = {0};
    int year = strptime(iso, "%Y-%m-%d", &date) ? date.tm_year + 1900 : 0;
    if (year < FIRST_IBM_YEAR || year >= FIRST_IBM_YEAR + 100)
        return NULL;
    return format_text(job, "%02d%03d", year % 100, date.tm_yday + 1);
}

const char *packed_digits(struct job *job, int64_t packed)
{
    return format_text(job, "%05" PRIX64, packed >> SIGN_BITS);
}

int64_t packed_day(const char *digits)
{
    return strtol(digits, NULL, 16) << SIGN_BITS | UNSIGNED_SIGN;
}
