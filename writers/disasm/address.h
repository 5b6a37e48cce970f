// An address as a person types it, and what lies there.
#ifndef WRITERS_DISASM_ADDRESS_H
#define WRITERS_DISASM_ADDRESS_H

#include "writers/disasm/atlas.h"

// Takes the machine's own notation, a number, a name, or NAME+OFFSET. Numbers are in the machine's
// radix. The range has no size, and no section if the text is no address in this module.
struct range parse_address(const struct atlas *atlas, const char *text);

// Each is NULL or empty where the module does not tell.
struct whereabouts {
    const struct unit *unit;
    int64_t in_unit; // from the start of its share of the section
    const char *procedure;
    struct range code; // the procedure's
    const struct source_file *file;
    int64_t line;
};

struct whereabouts whereabouts_of(const struct atlas *atlas, struct range place);

#endif
