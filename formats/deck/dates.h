// IBM's dates: yyddd, the last digits of the year and the day of the year.
#ifndef FORMATS_DECK_DATES_H
#define FORMATS_DECK_DATES_H

#include "ir/support/job.h"

enum { FIRST_IBM_YEAR = 1964 }; // of the hundred that two digits can mean, if nothing says more

// The ISO form, in the hundred years from `first_year`. NULL if the digits are no date.
const char *iso_day(struct job *job, const char *digits, int first_year);

// The reverse, or NULL if the date is not in the hundred years from FIRST_IBM_YEAR.
const char *day_digits(struct job *job, const char *iso);

// The five digits of a packed decimal field of three octets, and back.
const char *packed_digits(struct job *job, int64_t packed) FRESH;
int64_t packed_day(const char *digits);

#endif
