// SHA-256 digests, spelled as sha256sum has them.
#ifndef FORMATS_FIXITY_H
#define FORMATS_FIXITY_H

#include "ir/support/job.h"

#include <nettle/sha2.h>

enum { DIGEST_DIGITS = 64 };

struct fixity {
    char digest[DIGEST_DIGITS + 1];
    uint64_t size;
};

struct fixity fixity_of(struct bytes contents);
struct fixity conclude_fixity(struct sha256_ctx *hash, uint64_t size);

bool same_fixity(const struct fixity *a, const struct fixity *b);

// The digest alone, in the job's arena.
const char *sha256_text(struct job *job, struct bytes contents) FRESH;

#endif
