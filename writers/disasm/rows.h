// Each machine's disassembler turns a section into rows, which listing.c then prints.
#ifndef WRITERS_DISASM_ROWS_H
#define WRITERS_DISASM_ROWS_H

#include "writers/disasm/atlas.h"

// Its text may hold names from the input, and is made printable later.
struct row {
    int64_t offset, size;
    const char *raw; // the stored digits
    const char *mnemonic, *operands;
    const char *comment; // may be NULL
};

typedef LIST(struct row) row_list;

struct disassembler {
    // Gives what `rows` needs for a module.
    void *(*open)(struct atlas *atlas, bool all);
    // The rows cover the section's contents, in order. Each label begins one, unless it lies
    // inside an instruction's field.
    row_list (*rows)(void *state, const struct section *section);
};

extern const struct disassembler multics_disassembler, s370_disassembler, mcp_disassembler,
    mesa_disassembler, word_disassembler;

// Where the next label or variable begins, or else `end`.
int64_t next_boundary(const struct atlas *atlas, const struct section *section, int64_t offset,
                      int64_t end);

enum { SHORTEST_ZERO_RUN = 128 }; // bits, that one row may stand for

// The bits of zero units from `offset` up to `end`, or 0 if they are too few to abridge.
int64_t zero_run(const struct section *section, int64_t offset, int64_t end);

#endif
