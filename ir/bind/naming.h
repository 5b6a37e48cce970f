// How control sections are named in the model. Decks and the binder agree on this.
#ifndef IR_BIND_NAMING_H
#define IR_BIND_NAMING_H

#include "ir/model.h"

// What IBM's linkage editor calls an unnamed section and the unnamed common.
#define PRIVATE_NAME "$PRIVATE"
#define BLANK_COMMON_NAME "$BLANKCOM"

// For each section, the symbol that gives it its external name: a visible one at its start that
// is a SYMBOL_MODULE, or else has the section's own name. A private section has none.
struct map naming_symbols(const struct module *module);

// `name`, or NAME.2 and so on if the module has such a section. `repeats` starts as an empty map.
const char *unique_section_name(const struct module *module, struct map *repeats,
                                const char *name) FRESH;

// Whether a section that no symbol names may go by its own name.
bool is_assembler_name(const char *name);

#endif
