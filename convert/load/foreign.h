#ifndef CONVERT_LOAD_FOREIGN_H
#define CONVERT_LOAD_FOREIGN_H

#include "ir/support/job.h"

// What to say of a file of no known format: what it seems to be, and with `advise`, what to do.
const char *why_unknown(struct job *job, struct bytes file, bool advise) FRESH;

// Such as "VMARC archive", for one of IBM's formats that we know and do not read; or else NULL.
const char *unread_ibm_format(struct bytes file);

#endif
