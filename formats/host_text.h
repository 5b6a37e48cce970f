// Text files as people's editors save them: with or without a byte-order mark, in UTF-8, UTF-16
// or UTF-32. Every reader of text comes through here. Line ends are left as they are, and so are
// octets that are not UTF-8.
#ifndef FORMATS_HOST_TEXT_H
#define FORMATS_HOST_TEXT_H

#include "ir/support/job.h"

struct host_text {
    const char *text; // UTF-8, with a NUL after it
    size_t size;
    const char *form; // such as "UTF-16LE with mark"; NULL for plain UTF-8
};

// Fails if the file is marked as UTF-16 or UTF-32 and is not.
struct host_text host_text_decode(struct job *job, struct bytes file);

// The reverse. Fails for a form that host_text_decode never gives.
struct bytes host_text_encode(struct job *job, struct host_text text);

// For detection: fills `start` with the file's first characters and a NUL, with 0x80 for each
// that is not ASCII. Returns how many it took.
size_t host_text_start(struct bytes file, char *start, size_t room);

#endif
