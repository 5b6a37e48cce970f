#include "formats/fixity.h"

#include <nettle/base16.h>
#include <nettle/version.h>
#include <string.h>

struct fixity conclude_fixity(struct sha256_ctx *hash, uint64_t size)
{
    struct fixity fixity = {.size = size};
    uint8_t digest[SHA256_DIGEST_SIZE];
#if NETTLE_VERSION_MAJOR < 4
    sha256_digest(hash, sizeof digest, digest);
#else
    sha256_digest(hash, digest);
#endif
    base16_encode_update(fixity.digest, sizeof digest, digest);
    return fixity;
}

struct fixity fixity_of(struct bytes contents)
{
    struct sha256_ctx hash;
    sha256_init(&hash);
    if (contents.size)
        sha256_update(&hash, contents.size, contents.data);
    return conclude_fixity(&hash, contents.size);
}

const char *sha256_text(struct job *job, struct bytes contents)
{
    return copy_text(job, fixity_of(contents).digest, DIGEST_DIGITS);
}

bool same_fixity(const struct fixity *a, const struct fixity *b)
{
    return a->size == b->size && !strcmp(a->digest, b->digest);
}
