// The model as text for people. It is safe for a terminal, and is no stable interface: programs
// should read the JSON form.
#ifndef WRITERS_DUMP_DUMP_H
#define WRITERS_DUMP_DUMP_H

#include "ir/model.h"

#include <stdio.h>

enum dump_part {
    DUMP_SECTIONS,
    DUMP_SYMBOLS,
    DUMP_UNITS,
    DUMP_LINES,
    DUMP_RELOCATIONS,
    DUMP_CONTENTS,
    DUMP_RESIDUE,
    DUMP_PARTS,
};

extern const char *const dump_part_names[]; // as in ir/spell/names.h

struct dump_options {
    bool wanted[DUMP_PARTS];
    bool origins;
    FILE *stream; // if set, it takes the start of a long output, and only the rest is returned
};

struct bytes dump_module(const struct module *module, const struct dump_options *options);

// What the native reader saw, record by record and field by field, in the order of the file.
struct bytes dump_records(const struct module *module, const struct dump_options *options);

#endif
