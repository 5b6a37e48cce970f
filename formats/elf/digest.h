#ifndef FORMATS_ELF_DIGEST_H
#define FORMATS_ELF_DIGEST_H

#include "ir/support/job.h"

// SHA-256, as sha256sum prints it.
const char *sha256_text(struct job *job, struct bytes bytes) FRESH;

#endif
