// Tape images as the SIMH simulators frame them: each record stands between two copies of its
// length, 32 bits little-endian, and a length of 0 is a tape mark.
#ifndef READERS_CONTAINER_SIMH_H
#define READERS_CONTAINER_SIMH_H

#include "ir/support/job.h"

enum { SIMH_LENGTH_SIZE = 4 };

struct frame {
    size_t at, end; // in the image
    struct bytes record;
    const char *fault; // if it is set, only `at` holds
};

// The first record at or after that place, past any tape marks, gaps, noise and descriptions.
// False at the end of the tape.
bool next_frame(struct bytes image, size_t at, struct frame *frame);

#endif
