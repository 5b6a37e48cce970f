// The Pascal nodes that a unit's model calls for, as pascal_create_tables.pl1 would fill them in.
//
// The writer writes this plan. The reader makes it too, from the model that it has just read, and
// whatever the file holds instead is an oddity. That is how the MTB's own forms are kept.
//
// A plan knows what each pointer leads to, but no places. Its user sets every `at`, and then calls
// link_pascal_node. Names and the threads through them are the user's too: see threads.h.
#ifndef FORMATS_MULTICS_PASCAL_PLAN_H
#define FORMATS_MULTICS_PASCAL_PLAN_H

#include "formats/multics/pascal/types.h"
#include "formats/multics/tree/addressing.h"

// Words that a node points at: a constant's value, a set of cases, or a table of references.
struct pascal_datum {
    struct image words;
    const struct value *origin;
    const char *key; // of its place in the origin
    int64_t at;
};

struct pascal_pointer {
    int64_t *field; // its lower half
    const int64_t *target;
};

struct pascal_symbol {
    struct pascal_node node;
    int64_t at;
    const char *name;
    bool declares; // its name: a formal parameter only mentions it
    struct value **origin;
    LIST(struct value **) item_origins; // of its dimensions or cases
    LIST(struct pascal_datum *) data;
    bool has_references; // so that a word precedes the node
    struct pascal_references references;

    // It stands for one of these, or for both if it declares a type.
    struct variable *variable;
    const struct type *type;
    struct pascal_block *listed;  // whose list it is in, if any
    struct pascal_block *context; // from where the names in its type are found
    bool literal;                 // it is the type of a string constant
    LIST(struct pascal_pointer) pointers;
};

struct pascal_block {
    const struct scope *scope;
    struct pascal_block *father;
    int64_t at;
    LIST(struct pascal_symbol *) symbols; // its list, in order
    const struct pascal_symbol *record;   // of a `with`
    LIST(struct pascal_symbol *) declared;
    struct map names, procedures; // to its symbols, and to its sons
};

struct pascal_plan {
    const struct unit *unit;
    struct job *job;
    const struct addressing *addressing;
    LIST(struct pascal_block *) blocks; // in order, the root first
    LIST(struct pascal_symbol *) symbols;
    struct map by_entity; // a variable or a type

    // While it is made.
    struct map constants; // by the place that their origins give
    LIST(struct pascal_symbol *) waiting_types;
    LIST(struct constant_bound *) constant_bounds;
};

// Fails, naming the entity, for what the nodes cannot hold.
struct pascal_plan *plan_pascal(const struct addressing *a, const struct unit *unit) FRESH;

void link_pascal_node(struct pascal_symbol *symbol);

// The origin that keeps an item's oddities.
struct value **pascal_item_origin(const struct pascal_symbol *symbol,
                                  const struct pascal_item *item);

// The node of a type, or NULL if it has none.
struct pascal_symbol *pascal_type_symbol(const struct pascal_plan *p, const struct type *type);

// As find_variable finds it, or NULL.
struct pascal_symbol *find_pascal_symbol(const struct pascal_block *block, const char *name);

#endif
