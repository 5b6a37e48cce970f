// What the parts of compare_modules share. `a` is always of the first module, `b` of the second.
//
//     entities.c   follows the schema through two entities
//     lists.c      their lists
//     match.c      finds which entity of one list is which of the other
//     types.c      the graph of types
//     contents.c   sections' contents, and the addends that go with them
//     values.c     attributes
//     report.c     paths and differences
#ifndef IR_COMPARE_COMPARER_H
#define IR_COMPARE_COMPARER_H

#include "ir/compare/compare.h"
#include "ir/schema.h"

enum side { FIRST, SECOND, SIDES };

// The way to an entity. Steps live on the stack, and become text only at a difference.
struct trail {
    const struct trail *parent;
    const struct property *property; // of the parent, that leads here; NULL at the start
    const struct schema *schema;
    const void *entity;
    size_t index; // in its list
    bool kept;    // it lives in the arena instead
};

struct type_pair {
    const struct trail *trail;
    const struct type *a, *b;
};

struct comparer {
    struct job *job;
    const struct module *modules[SIDES];
    bool survival;
    unsigned ignored; // traits
    difference_list differences;
    bool probing, mismatched; // while probing, a difference only sets `mismatched`
    struct map partners;      // from entities of the first module that others may refer to

    struct map labels[SIDES]; // to the other side's

    struct map types[SIDES], type_names[SIDES], type_pairs;
    LIST(struct type_pair) pending;
    size_t next_pending;

    struct map relocations[SIDES], addends[SIDES]; // made when first needed
};

// Room for a copy of any entity that mixes layout with meaning.
union meaning {
    struct section section;

    struct symbol symbol;
    struct relocation relocation;
};

// The entity itself, or a copy in `room` with its layout cleared.
const void *meaning_of(const struct schema *schema, const void *entity, union meaning *room);

void compare_entity(struct comparer *c, const struct trail *trail, const void *a, const void *b);
void compare_expr(struct comparer *c, const struct trail *trail, const char *name,
                  const struct expr *a, const struct expr *b);
bool same_expr(const struct comparer *c, const struct expr *a, const struct expr *b);

void compare_lists(struct comparer *c, const struct trail *owner, const struct property *property,
                   entity_list a, entity_list b);
void compare_dimensions(struct comparer *c, const struct trail *owner,
                        const struct property *property, const struct type *a,
                        const struct type *b);

enum { UNMATCHED = -1 };

// For each item of `a`, the index of its partner in `b`. Pairs that are already in `partners` stay.
void match_lists(const struct comparer *c, const struct schema *schema, const entity_list *a,
                 const entity_list *b, ptrdiff_t *partners);
ptrdiff_t *no_partners(struct job *job, size_t count);
bool same_reference(const struct comparer *c, const struct schema *schema, const void *a,
                    const void *b);

void index_types(struct comparer *c);
void compare_type_use(struct comparer *c, const struct trail *owner, const struct property *use,
                      const struct type *a, const struct type *b);
void compare_listed_types(struct comparer *c);
void compare_size(struct comparer *c, const struct trail *trail, const struct type *a,
                  const struct type *b);
void compare_stride(struct comparer *c, const struct trail *trail, const struct type *a,
                    const struct type *b);

void compare_contents(struct comparer *c, const struct trail *trail, const struct section *a,
                      const struct section *b);
void compare_data(struct comparer *c, const struct trail *trail, const struct image *a,
                  const struct image *b);
bool same_addend(struct comparer *c, const struct relocation *a, const struct relocation *b);

void compare_values(struct comparer *c, const struct trail *trail, const struct value *a,
                    const struct value *b);

// Notes a mismatch, and says whether to describe it.
bool wants_report(struct comparer *c);
bool is_full(const struct comparer *c);

struct difference *report_change(struct comparer *c, const struct trail *trail, const char *name,
                                 const char *a, const char *b);
void report_alone(struct comparer *c, const struct trail *trail, enum side side);
const char *quoted_text(struct job *job, const char *text);
const char *entity_label(const struct comparer *c, const struct trail *trail);
const struct trail *keep_trail(struct job *job, const struct trail *trail);

#endif
