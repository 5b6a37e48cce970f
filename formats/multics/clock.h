// A clock value is two words of microseconds since the start of 1901, GMT.
#ifndef FORMATS_MULTICS_CLOCK_H
#define FORMATS_MULTICS_CLOCK_H

#include "ir/support/job.h"

struct clock {
    int64_t high, low;
};

// As ISO 8601. NULL for zero, and for a value beyond the 52 bits of the hardware's clock.
const char *decode_clock(struct job *job, struct clock clock);

// Takes a date, with or without its time and fraction. NULL gives zero.
struct clock encode_clock(struct job *job, const char *date);

#endif
