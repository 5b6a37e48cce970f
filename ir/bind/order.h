// What a deck says of where IBM's linkage editor puts its sections. These are attributes of a unit,
// which an ELF keeps, and they name sections by their places among the unit's ranges.
#ifndef IR_BIND_ORDER_H
#define IR_BIND_ORDER_H

#include "ir/model.h"

typedef LIST(struct section *) section_array;

// The sections that are no tables, with those of each unit in the order of their first text.
section_array sections_by_text(const struct module *module);

// For each section that was not assembled on a doubleword, a number value: how many octets past
// one.
struct map odd_origins(const struct module *module);

// The linkage editor replaces V and Q constants and CXDs, whatever their fields hold. This moves
// the addend of such a relocation out of its field, and into the attribute `ignored_addend`.
void ignore_addend(struct job *job, struct relocation *relocation);

#endif
