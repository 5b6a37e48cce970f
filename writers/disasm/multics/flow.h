// Tells the code of a Multics text section from the data that lies among it.
#ifndef WRITERS_DISASM_MULTICS_FLOW_H
#define WRITERS_DISASM_MULTICS_FLOW_H

#include "formats/multics/code/instruction.h"
#include "writers/disasm/atlas.h"

enum role {
    ROLE_UNKNOWN, // shown as data, like all but the next two
    ROLE_INSTRUCTION,
    ROLE_OPERAND,  // of a multiword instruction
    ROLE_CONSTANT, // something reads it as data, which does not prove that nothing runs it
    ROLE_DESCRIPTORS,
    ROLE_ENTRY_SEQUENCE,
    ROLE_ARGUMENT, // of the operator called before it
};

// An `enum role` for each word of the section's contents.
const uint8_t *find_roles(const struct atlas *atlas, const struct section *section, bool all);

// The word of the section that an instruction at word `at` addresses, or -1 if it names none.
int64_t addressed_word(const struct section *section, int64_t at, struct address address);

// Whether the instruction at word `at` calls an operator, and if so, which.
struct operator_call {
    enum language language; // LANGUAGE_UNKNOWN if it calls none
    int64_t offset;
};

struct operator_call operator_called(const struct atlas *atlas, const struct section *section,
                                     int64_t at, const struct instruction *instruction);

// Whether the word is the call, in a PL/I entry or begin block, that makes a stack frame.
bool pushes_frame(const struct section *section, int64_t at);

#endif
