// S/370 instructions, decoded by GNU objdump.
#ifndef WRITERS_DISASM_S370_OBJDUMP_H
#define WRITERS_DISASM_S370_OBJDUMP_H

#include "ir/model.h"

struct s370_instruction {
    unsigned length; // in bytes
    const char *mnemonic, *operands;
    bool relative; // a last operand is left out: the address `distance` bytes from this one
    int64_t distance;
};

struct s370_decoder;

// Decodes whatever could be an instruction in the module's code. If no objdump knows S/390, it
// warns and decodes next to nothing.
struct s370_decoder *s370_decoder_new(const struct module *module) FRESH;

// NULL if the bytes at that offset are no instruction.
const struct s370_instruction *s370_decode(const struct s370_decoder *decoder,
                                           const struct section *section, int64_t byte);

#endif
