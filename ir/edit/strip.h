#ifndef IR_EDIT_STRIP_H
#define IR_EDIT_STRIP_H

#include "ir/model.h"

// Removes every origin, so that a writer lays the module out afresh. Residue stays.
void strip_origins(struct module *module);

#endif
