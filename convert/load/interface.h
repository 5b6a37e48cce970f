// An object's components, with what each defines and uses: what the catalogue keeps and `xref`
// asks.
#ifndef CONVERT_LOAD_INTERFACE_H
#define CONVERT_LOAD_INTERFACE_H

#include "ir/model.h"

enum name_role {
    ROLE_NAMES, // the segment names, any of which may stand before a defined name
    ROLE_DEFINES,
    ROLE_USES,
    // These two are settled inside the object, by its binder. They are whole names.
    ROLE_DEFINES_INSIDE,
    ROLE_USES_INSIDE,
    ROLE_COUNT,
};

extern const char *const role_keys[ROLE_COUNT];

struct component {
    const char *name; // NULL for what belongs to the object as a whole
    const char *translator, *version, *date;
    LIST(const char *) names[ROLE_COUNT];
};

typedef LIST(struct component *) component_list;

component_list components_of(const struct module *module);

#endif
