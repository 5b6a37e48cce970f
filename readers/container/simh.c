#include "readers/container/simh.h"

#include <endian.h>
#include <string.h>

static const uint32_t tape_mark = 0, half_gap = 0xfffeffff;

// The top four bits of a length. The classes between these are records that are not the tape's
// data.
enum { CLASS_SHIFT = 28, GOOD = 0, PRIVATE_MARKER = 7, BAD = 8, MARKER = 15 };

// Drives pass over a block this short, which is a flaw in the gap between two records.
enum { LONGEST_NOISE = 17 };

static uint32_t length_at(struct bytes image, size_t at)
{
    uint32_t length;
    memcpy(&length, image.data + at, sizeof length);
    return le32toh(length);
}

static const char *read_frame(struct bytes image, uint32_t stated, struct frame *frame)
{
    size_t length = stated & ((UINT32_C(1) << CLASS_SHIFT) - 1);
    size_t first = frame->at + SIMH_LENGTH_SIZE;
    size_t last = first + length + length % 2; // a record is padded to an even length
    if (last + SIMH_LENGTH_SIZE > image.size)
        return "runs past the end of the file";
    if (length_at(image, last) != stated)
        return "its two lengths differ";
    frame->record = (struct bytes){image.data + first, length};
    frame->end = last + SIMH_LENGTH_SIZE;
    return NULL;
}

bool next_frame(struct bytes image, size_t at, struct frame *frame)
{
    while (at + SIMH_LENGTH_SIZE <= image.size) {
        uint32_t length = length_at(image, at), class = length >> CLASS_SHIFT;
        if (length == tape_mark || class == MARKER || class == PRIVATE_MARKER) {
            at += length == half_gap ? SIMH_LENGTH_SIZE / 2 : SIMH_LENGTH_SIZE;
            continue;
        }
        *frame = (struct frame){.at = at};
        frame->fault = read_frame(image, length, frame);
        if (frame->fault ||
            ((class == GOOD || class == BAD) && frame->record.size > LONGEST_NOISE)) {
            if (class == BAD)
                frame->fault = "the drive could not read it";
            return true;
        }
        at = frame->end;
    }
    return false;
}
