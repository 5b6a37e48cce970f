#include "convert/bag/digest.h"

#include "convert/host/files.h"

#include <errno.h>
#include <fcntl.h>
#include <nettle/base16.h>
#include <nettle/sha2.h>
#include <unistd.h>

static struct fixity conclude(struct sha256_ctx *hash, uint64_t size)
{
    struct fixity fixity = {.size = size};
    uint8_t digest[SHA256_DIGEST_SIZE];
    sha256_digest(hash, sizeof digest, digest);
    base16_encode_update(fixity.digest, sizeof digest, digest);
    return fixity;
}

struct fixity fixity_of(struct bytes contents)
{
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, contents.size, contents.data);
    return conclude(&hash, contents.size);
}

int fixity_of_file(const char *path, int copy, struct fixity *fixity)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    struct sha256_ctx hash;
    sha256_init(&hash);
    uint8_t block[64 << 10];
    uint64_t size = 0;
    int error = 0;
    for (ssize_t count; !error && (count = read(descriptor, block, sizeof block));) {
        if (count < 0) {
            error = errno == EINTR ? 0 : errno;
            continue;
        }
        sha256_update(&hash, count, block);
        size += count;
        if (copy >= 0)
            error = -write_all(copy, (struct bytes){block, count});
    }
    close(descriptor);
    *fixity = conclude(&hash, size);
    return error;
}
