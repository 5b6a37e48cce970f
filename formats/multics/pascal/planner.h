// What the parts of the planner share. plan.c has the blocks and their lists,
// plan_data.c the variables, constants and encoded values, and plan_types.c the rest.
#ifndef FORMATS_MULTICS_PASCAL_PLANNER_H
#define FORMATS_MULTICS_PASCAL_PLANNER_H

#include "formats/multics/pascal/plan.h"

struct pascal_symbol *add_pascal_symbol(struct pascal_plan *p, const char *name,
                                        struct value **origin, struct pascal_block *context) FRESH;
void point_at_place(struct pascal_plan *p, struct pascal_symbol *from, int64_t *field,
                    const int64_t *target);
void point_at_words(struct pascal_plan *p, struct pascal_symbol *from, int64_t *field,
                    struct pascal_datum datum);

// Puts a symbol in the list of `usual`, unless its attribute "block" names another, or none.
void list_symbol(struct pascal_plan *p, struct pascal_symbol *symbol, struct pascal_block *usual);

// The node of a type. A new one waits its turn, so that a long chain of types needs no stack.
struct pascal_symbol *need_type(struct pascal_plan *p, const struct type *type,
                                struct pascal_block *context) FRESH;

// Sets a code and a pointer to say which type something has. NULL gives zeros.
void refer_to_type(struct pascal_plan *p, struct pascal_symbol *from, const struct type *type,
                   int64_t *code, int64_t *pointer);

// Sets a node's own type and size to those of a datum.
void describe_datum(struct pascal_plan *p, struct pascal_symbol *s, const struct type *type);

void describe_pascal_variable(struct pascal_plan *p, struct pascal_symbol *s);
void describe_pascal_element(struct pascal_plan *p, struct pascal_symbol *s,
                             const struct pascal_symbol *enumeration);
void describe_pascal_type(struct pascal_plan *p, struct pascal_symbol *s);

// A bound, length, stride or offset, and the entity that has it.
struct quantity {
    const struct expr *expr;
    const char *key; // under which that entity may say more of it
    const struct value *attributes, *origin;
    const struct type *type; // of a variable that holds it, if that is not integer
    int64_t *word, *is_encoded;
};

// A number that a constant's node may stand for, once all constants have their nodes.
struct constant_bound {
    struct pascal_symbol *s;
    struct quantity q;
};

void describe_value(struct pascal_plan *p, struct pascal_symbol *s, struct quantity q);
void describe_amount(struct pascal_plan *p, struct pascal_symbol *s, struct quantity q,
                     enum units units);
void describe_offset(struct pascal_plan *p, struct pascal_symbol *s, const struct expr *offset,
                     enum units usual);
void refer_to_value(struct pascal_plan *p, struct pascal_symbol *s, struct quantity q,
                    const struct pascal_symbol *holder);

// The units that an origin asks for, or else the compiler's; any others if those will not serve.
enum units choose_units(struct job *job, const struct value *origin, enum units usual,
                        const struct expr *const *amounts, size_t count);

#endif
