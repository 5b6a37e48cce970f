#ifndef READERS_CONTAINER_GZIP_H
#define READERS_CONTAINER_GZIP_H

#include "ir/support/job.h"

enum gzip_end { GZIP_WHOLE, GZIP_CUT_SHORT, GZIP_TOO_LARGE };

bool detect_gzip(struct bytes file);

// Decompresses up to `limit` octets into `*contents`. Fails if the stream is corrupt.
enum gzip_end gunzip(struct job *job, struct bytes file, size_t limit, struct bytes *contents);

#endif
