// Words as text. A line of data is an optional octal address and then words of twelve octal
// digits; whatever follows them is a comment, and so is every other line. A line of `======`
// repeats the line above up to the next address.
//
// The other forms of dump_segment are read too: nine hexadecimal digits for a word (-hex8), the
// last two digits of an address (-short), repeated blocks (-block), a column of characters that may
// look like words (-bcd, -4bit), and lines that the terminal has folded with \c.
#ifndef FORMATS_MULTICS_HOST_OCTAL_DUMP_H
#define FORMATS_MULTICS_HOST_OCTAL_DUMP_H

#include "ir/image.h"
#include "ir/value.h"

// Whether the file is text with a line of data in it.
bool is_octal_dump(struct bytes file);

// Fails with the number of a damaged line. Keeps everything but the words in `origin`.
struct image octal_dump_decode(struct job *job, struct bytes file, struct value **origin);

// Sets the words in the origin's text if they still fit it. Otherwise makes a plain dump.
struct bytes octal_dump_encode(struct job *job, const struct image *words,
                               const struct value *origin);

#endif
