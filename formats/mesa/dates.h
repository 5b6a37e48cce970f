// Xerox counts time in seconds from the start of 1901, in GMT.
#ifndef FORMATS_MESA_DATES_H
#define FORMATS_MESA_DATES_H

#include "ir/support/job.h"

// In ISO 8601, or NULL for a time before 1970, which is no time at all.
const char *mesa_date(struct job *job, uint32_t seconds);

#endif
