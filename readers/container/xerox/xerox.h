// The disks and floppies of Xerox's Pilot, the system under XDE and ViewPoint.
#ifndef READERS_CONTAINER_XEROX_XEROX_H
#define READERS_CONTAINER_XEROX_XEROX_H

#include "readers/container/container.h"

enum { PILOT_PAGE = 512 };

bool detect_zdisk(struct bytes file);
void list_zdisk(struct listing *listing, struct bytes file);

bool detect_imagedisk(struct bytes file);
void list_imagedisk(struct listing *listing, struct bytes file);

// text.c
const char *mesa_lines(struct job *job, const struct member *member);

// A 32-bit number has its low word first.
static inline uint32_t long_number(int64_t low, int64_t high)
{
    return high << 16 | low;
}

#endif
