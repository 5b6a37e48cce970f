// Multics data as it lies in a host file, read in place: a tape is too large to decode whole.
#ifndef READERS_CONTAINER_MULTICS_SEGMENT_H
#define READERS_CONTAINER_MULTICS_SEGMENT_H

#include "formats/layout.h"
#include "formats/multics/characters.h"

struct segment_file {
    struct bytes bytes;
    unsigned cell; // host bits to a 9-bit byte: 9 if it is packed, 16, or 8 if one has been lost
};

int64_t segment_words(struct segment_file file);

// The byte at an index, or 0 past the end.
unsigned segment_byte(struct segment_file file, int64_t index);

// Whether these characters stand there.
bool segment_has(struct segment_file file, int64_t index, const char *text);

// A field of characters, without the blanks or NULs that pad it on the right.
const char *segment_text(struct job *job, struct segment_file file, int64_t index, int64_t count);

// A record at a word of a packed file. What lies past the end reads as zero.
void segment_record(struct segment_file file, int64_t word, const struct layout *layout,
                    void *record);

// The host file, in the same encoding, of the `bits` that begin at a word. They must be there.
struct bytes segment_part(struct job *job, struct segment_file file, int64_t word, int64_t bits);

#endif
