#include "convert/bag/file_fixity.h"

#include "convert/host/files.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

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
    *fixity = conclude_fixity(&hash, size);
    return error;
}
