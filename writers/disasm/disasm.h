// Disassembly: a module's code as text, for people or for the gdb script.
#ifndef WRITERS_DISASM_DISASM_H
#define WRITERS_DISASM_DISASM_H

#include "ir/model.h"

#include <stdio.h>

struct disasm_options {
    const char *symbol; // the one to show, or NULL for all code
    bool all;           // take everything for an instruction that can be one
    bool json;
    FILE *stream; // if set, it takes the start of a long output, and only the rest is returned

    // Gives the text of a source file, or NULL.
    const char *(*read_source)(void *context, const struct source_file *file);
    void *context;
};

struct bytes write_disassembly(const struct module *module, const struct disasm_options *options);

#endif
