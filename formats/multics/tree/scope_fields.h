// What the block node of a scope holds, all but its pointers to the nodes around it. As with
// node_fields.h, the writer writes these and the reader works them out again.
#ifndef FORMATS_MULTICS_TREE_SCOPE_FIELDS_H
#define FORMATS_MULTICS_TREE_SCOPE_FIELDS_H

#include "formats/multics/tree/records.h"

// `at` and `statement_map` are places in the unit's symbol block; the second is 0 if it has none.
struct block_node describe_block(struct job *job, const struct unit *unit,
                                 const struct scope *scope, int64_t at, int64_t statement_map);

// The block whose frame a quick one or a `with` uses, unless its attributes name another.
const struct scope *usual_owner(struct job *job, const struct scope *scope);

// A scope's variables in the order of its list of symbols.
variable_list symbols_in_order(struct job *job, const variable_list *variables);

#endif
