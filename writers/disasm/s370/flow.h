// Which bytes of an S/370 section begin instructions.
#ifndef WRITERS_DISASM_S370_FLOW_H
#define WRITERS_DISASM_S370_FLOW_H

#include "writers/disasm/atlas.h"
#include "writers/disasm/s370/objdump.h"

// For each EBCDIC code, its ASCII if that is printable, or else 0.
struct characters {
    char ascii[256];
};

// How many of the bytes from `at` to `end` are letters, digits and the commonest marks.
int64_t plain_text_length(const struct characters *characters, const struct section *section,
                          int64_t at, int64_t end);

// A flag for each byte of the section's contents.
const bool *find_instructions(struct atlas *atlas, const struct s370_decoder *decoder,
                              const struct characters *characters,
                              const struct section *section) FRESH;

#endif
