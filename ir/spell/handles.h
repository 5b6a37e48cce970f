// The words by which the JSON form and the dump refer to symbols, units, scopes and listed types.
//
// An entity's handle is its name where that is brief and the only one of its kind. Otherwise it is
// an id, such as "count#2", which the entity then states. Every listed type states one.
#ifndef IR_SPELL_HANDLES_H
#define IR_SPELL_HANDLES_H

#include "ir/model.h"

struct handle {
    const char *text;
    bool stated; // as the entity's "id"
};

// Maps every listed type, and every other entity that something refers to, to its handle.
struct map choose_handles(const struct module *module);

#endif
