// Which parts of a module a name on the command line stands for.
#ifndef WRITERS_DISASM_SELECTION_H
#define WRITERS_DISASM_SELECTION_H

#include "writers/disasm/atlas.h"

typedef LIST(struct range) selection;

// All code for a NULL name. Fails if the name stands for nothing that has an address.
selection select_ranges(const struct atlas *atlas, const char *name);

// The same for a name alone. It may find none.
selection named_ranges(const struct atlas *atlas, const char *name);

#endif
