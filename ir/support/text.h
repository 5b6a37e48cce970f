// The model's text: UTF-8, made from native characters and made safe for a terminal.
#ifndef IR_SUPPORT_TEXT_H
#define IR_SUPPORT_TEXT_H

#include "ir/support/buffer.h"

// Appends one character. A NUL becomes U+2400, since the model's text ends at a NUL.
void add_character(struct buffer *text, uint32_t code);

// Takes the next character of text that has not ended; U+2400 gives 0. An octet that is not
// UTF-8 is taken alone, and gives U+FFFD.
uint32_t next_character(const char **text);

// For a name where it is only referred to: cut short, with "...", if it has more than BRIEF_OCTETS.
// One long name that is used many times then costs no more than a short one. NULL gives NULL.
enum { BRIEF_OCTETS = 256 };
const char *brief(struct job *job, const char *name);

bool is_utf8(const char *text);

// The text with control characters and broken UTF-8 written as \ooo. NULL gives "".
const char *printable(struct job *job, const char *text) FRESH;

// The ending of a regular noun after that number.
static inline const char *plural(uint64_t count)
{
    return count == 1 ? "" : "s";
}

#endif
