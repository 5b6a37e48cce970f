// EBCDIC, as code page 037. It maps all 256 codes onto the first 256 of Unicode, so any octets
// can become the model's text and go back.
#ifndef FORMATS_EBCDIC_H
#define FORMATS_EBCDIC_H

#include "ir/support/buffer.h"

enum { EBCDIC_BLANK = 0x40 };

const char *ebcdic_decode(struct job *job, struct bytes octets) FRESH;
void add_ebcdic(struct buffer *text, struct bytes octets);

// The same without trailing blanks.
const char *trimmed_text(struct job *job, const uint8_t *octets, size_t size) FRESH;

// Fails for a character that the code page lacks.
struct bytes ebcdic_encode(struct job *job, const char *text);

#endif
