// How 36-bit words sit in a host file. This layer knows nothing of what the words mean.
#ifndef FORMATS_MULTICS_HOST_HOST_H
#define FORMATS_MULTICS_HOST_HOST_H

#include "ir/image.h"
#include "ir/value.h"

enum {
    WORD = 36, // bits
    HALF = 18,
    BYTE = 9,
    SEGMENT_WORDS = 1 << 18, // the most that an offset can reach
};

enum host_encoding {
    HOST_PACKED, // a big-endian bit stream: two words in nine octets
    HOST_16_BIT, // each 9-bit byte in two octets, big-endian
    HOST_OCTAL,  // text, as dump_segment prints it
    HOST_DENSE9, // text: the packed form in base64
};

// Indexed by the enumeration, and ending with NULL.
extern const char *const host_encoding_names[];

// For detection, in the two binary encodings: how many whole words there are, and one of them.
size_t host_word_count(struct bytes file, enum host_encoding encoding);
uint64_t host_word(struct bytes file, enum host_encoding encoding, size_t index);

// HOST_OCTAL or HOST_DENSE9 if the file is such text, or else `otherwise`.
enum host_encoding text_encoding(struct bytes file, enum host_encoding otherwise);

// Whether the file is text whose words pass a test. One that is damaged does not.
bool is_text_of(struct bytes file, bool (*test)(struct bytes packed));

// All the words of a file. If `origin` is not NULL, adds to it what host_encode needs to give
// the same file again: the encoding, octets after the last word, a dump's comments.
struct image host_decode(struct job *job, struct bytes file, enum host_encoding encoding,
                         struct value **origin);

// `name` is that of an encoding; if NULL, the origin's, or else packed. The origin may be NULL.
struct bytes host_encode(struct job *job, const struct image *words, const char *name,
                         const struct value *origin);

#endif
