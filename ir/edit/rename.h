// Renames throughout a model: symbols, units, scopes, variables, members, types and the module,
// and wherever a tag, an expression or a relocation names one of them. A section goes with a
// symbol of its own name that lies in it.
//
// A symbol's name may be made of others: see `enum name_style`.
#ifndef IR_EDIT_RENAME_H
#define IR_EDIT_RENAME_H

#include "ir/model.h"

struct renaming {
    const char *old_name, *new_name;
};

// All happen at once, so two may exchange names. Fails if an old name names nothing.
void rename_in_module(struct module *module, const struct renaming *renamings, size_t count);

#endif
