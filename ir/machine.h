// The table of machines: all that differs between them. Code outside a machine's own folders
// reads a field of its row, and never asks which machine it has.
#ifndef IR_MACHINE_H
#define IR_MACHINE_H

#include <stdbool.h>
#include <stddef.h>

// How a symbol's name is made of others, and so what a renaming reaches.
enum name_style {
    NAMES_PLAIN,
    NAMES_SEGMENT_ENTRY, // segment$entry, where x alone also means x$x
    NAMES_DOTTED,        // Interface.Item, of which either part may be renamed
};

// How its programmers write the place of an instruction.
enum address_style {
    ADDRESSES_PLAIN,     // MAIN+1A
    ADDRESSES_BAR,       // bound_calc_|1000
    ADDRESSES_SYLLABLES, // 0003:001D:2, where the segment's number ends the name of its section
};

// Indexes the table of disassemblers.
enum instruction_set {
    INSTRUCTIONS_UNKNOWN,
    INSTRUCTIONS_MULTICS,
    INSTRUCTIONS_S370,
    INSTRUCTIONS_MCP,
    INSTRUCTIONS_MESA,
};

struct machine {
    const char *name;
    unsigned byte_bits, word_bits;
    unsigned unit_bits; // what an address counts, and the unit of its images
    unsigned radix;     // in which its programmers read words and addresses: 8 or 16

    unsigned pointer_bits; // of the pointer that EXPR_POINTER follows
    // The part of a pointer that holds an address. It has no bits if a debugger cannot follow it.
    unsigned address_at, address_bits;

    unsigned elf_class, elf_number; // ELFCLASS32 or ELFCLASS64, and e_machine
    bool ebcdic;                    // its text is not ASCII
    enum name_style names;
    enum address_style addresses;
    enum instruction_set instructions;
    bool split_procedures; // a local function symbol with a procedure's name is another piece of it
    bool bindable;         // the binder takes its modules

    const char *debuggers[4];     // the gdb programs to try, best first
    const char *gdb_architecture; // part of the name of one in which gdb knows the instructions
    const char *data_form;        // of a word among instructions in gdb, with {} for its digits
    bool assembler_types;         // its types are named after DC constants, such as AL4
};

extern const struct machine multics_machine, mcp_machine, cedar_machine, mesa_machine, s370_machine;
extern const struct machine *const machines[]; // NULL ends them

// NULL if there is none.
const struct machine *find_machine(const char *name);

#endif
