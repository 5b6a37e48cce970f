// Multics text in a host file: with 8 or 16 bits a character, or packed as four in a word.
#ifndef FORMATS_MULTICS_HOST_TEXT_H
#define FORMATS_MULTICS_HOST_TEXT_H

#include "ir/support/job.h"

// The file with an octet for each character, if it is text in one of the wider forms. Any other
// file is given as it is.
struct bytes host_characters(struct job *job, struct bytes file);

// The same as UTF-8, but NULL unless all of it is text.
const char *whole_text(struct job *job, struct bytes file);

#endif
