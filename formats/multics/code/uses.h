// What each component's code refers to outside itself. The binder pools the links of all, and turns
// a link to another component into a direct address, so only the code still tells.
#ifndef FORMATS_MULTICS_CODE_USES_H
#define FORMATS_MULTICS_CODE_USES_H

#include "ir/model.h"

struct use_taker {
    void *context;
    void (*link)(void *context, const struct unit *user, const struct symbol *target);
    // The target is NULL if its definition is gone.
    void (*direct)(void *context, const struct unit *user, const struct unit *definer,
                   const struct symbol *target);
};

void find_code_uses(const struct module *module, const struct use_taker *take);

#endif
