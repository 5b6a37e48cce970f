// SHA-256 digests, spelled as a manifest has them.
#ifndef CONVERT_BAG_DIGEST_H
#define CONVERT_BAG_DIGEST_H

#include "ir/support/job.h"

enum { DIGEST_DIGITS = 64 };

struct fixity {
    char digest[DIGEST_DIGITS + 1];
    uint64_t size;
};

struct fixity fixity_of(struct bytes contents);

// Reads a file of any size, and writes it to the descriptor `copy` unless that is negative.
// Returns 0, an errno value for reading, or the negative of one for writing.
int fixity_of_file(const char *path, int copy, struct fixity *fixity);

#endif
