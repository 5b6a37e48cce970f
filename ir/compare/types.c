// Types are compared by structure, whether or not either module lists them.
//
// An unlisted type is compared where it is used. A pair with a listed type joins a queue, once, so
// cycles end, long chains need no stack, and a change is reported once however many share it.
// Listed types that nothing led to are matched among themselves at the end.
#include "ir/compare/comparer.h"
#include "ir/spell/declaration.h"

#include <inttypes.h>

struct type_state {
    const struct unit *unit; // that lists it, if any
    size_t index;            // in that list
    uint32_t serial;
    bool reached;
    const struct type *namesake; // on the other side, so that long names are compared once
};

static struct type_state *state_of(struct comparer *c, enum side side, const struct type *type)
{
    struct type_state *state = map_find_pointer(&c->types[side], type);
    if (!state) {
        state = NEW(c->job, struct type_state);
        state->serial = c->types[side].count;
        map_set_pointer(&c->types[side], type, state);
    }
    return state;
}

static bool is_listed(const struct comparer *c, enum side side, const struct type *type)
{
    const struct type_state *state = map_find_pointer(&c->types[side], type);
    return state && state->unit;
}

void index_types(struct comparer *c)
{
    c->type_pairs.job = c->job;
    for (enum side side = FIRST; side < SIDES; side++) {
        c->types[side].job = c->type_names[side].job = c->job;
        EACH (unit, c->modules[side]->units) {
            EACH (type, unit->types) {
                struct type_state *state = state_of(c, side, type);
                state->unit = unit;
                state->index = type_index;
                if (type->name)
                    map_set_text(&c->type_names[side], type->name, type);
            }
        }
    }
}

static const struct trail *listed_trail(struct comparer *c, enum side side, const struct type *type)
{
    const struct type_state *state = state_of(c, side, type);
    const struct trail unit = {.schema = &unit_schema, .entity = state->unit};
    return keep_trail(c->job,
                      &(struct trail){&unit, NULL, &type_schema, type, state->index, false});
}

static void report_other_type(struct comparer *c, const struct trail *trail, const char *name,
                              const struct type *a, const struct type *b)
{
    if (wants_report(c))
        report_change(c, trail, name, type_text(c->job, a), type_text(c->job, b));
}

static void compare_type(struct comparer *c, const struct trail *trail, const struct type *a,
                         const struct type *b)
{
    if (a->kind == b->kind || (c->survival && a->kind == TYPE_OPAQUE))
        compare_entity(c, trail, a, b);
    else if (trail->property)
        report_other_type(c, trail->parent, trail->property->name, a, b);
    else
        report_other_type(c, trail, "type", a, b);
}

// `use` may be NULL. A type with a name is better known by that than by a use.
static void enqueue(struct comparer *c, const struct trail *use, const struct type *a,
                    const struct type *b)
{
    struct type_state *first = state_of(c, FIRST, a), *second = state_of(c, SECOND, b);
    uint64_t key = (uint64_t)first->serial * (UINT64_C(1) + UINT32_MAX) + second->serial;
    if (map_find_number(&c->type_pairs, key))
        return;
    map_set_number(&c->type_pairs, key, first);
    first->reached = second->reached = true;
    if (same_text(a->name, b->name))
        first->namesake = b;
    const struct trail *trail =
        !use || (a->name && first->unit) ? listed_trail(c, FIRST, a) : keep_trail(c->job, use);
    APPEND(c->job, c->pending, {trail, a, b});
}

// Whether a use has turned from one type to another, rather than its type having been renamed.
static bool are_other_types(struct comparer *c, const struct type *a, const struct type *b)
{
    const struct type_state *first = map_find_pointer(&c->types[FIRST], a);
    if (first && first->namesake == b)
        return false;
    if (same_text(a->name, b->name) || (c->survival && !a->name))
        return false;
    return (a->name && map_find_text(&c->type_names[SECOND], a->name)) ||
           (b->name && map_find_text(&c->type_names[FIRST], b->name));
}

void compare_type_use(struct comparer *c, const struct trail *owner, const struct property *use,
                      const struct type *a, const struct type *b)
{
    const struct trail trail = {owner, use, &type_schema, a, 0, false};
    if (!a || !b || are_other_types(c, a, b))
        report_other_type(c, owner, use->name, a, b);
    else if (is_listed(c, FIRST, a) || is_listed(c, SECOND, b))
        enqueue(c, &trail, a, b);
    else
        compare_type(c, &trail, a, b);
}

static void drain(struct comparer *c)
{
    while (c->next_pending < c->pending.count && !is_full(c)) {
        struct type_pair pair = c->pending.items[c->next_pending++];
        compare_type(c, pair.trail, pair.a, pair.b);
    }
}

static entity_list unreached_types(struct comparer *c, enum side side, bool named_only)
{
    entity_list types = {0};
    EACH (unit, c->modules[side]->units)
        EACH (type, unit->types)
            if (!state_of(c, side, type)->reached && (type->name || !named_only))
                APPEND(c->job, types, type);
    return types;
}

static void match_unreached(struct comparer *c, bool named_only)
{
    entity_list a = unreached_types(c, FIRST, named_only);
    entity_list b = unreached_types(c, SECOND, named_only);
    ptrdiff_t *partners = no_partners(c->job, a.count);
    match_lists(c, &type_schema, &a, &b, partners);
    // One pair may lead to others, which is surer evidence than a match.
    EACH (type, a) {
        const struct type *partner =
            partners[type_index] < 0 ? NULL : b.items[partners[type_index]];
        if (partner && !state_of(c, FIRST, type)->reached && !state_of(c, SECOND, partner)->reached)
            enqueue(c, NULL, type, partner);
        drain(c);
    }
}

void compare_listed_types(struct comparer *c)
{
    drain(c);
    match_unreached(c, true);
    match_unreached(c, false);
    match_unreached(c, false); // those whose first match was overruled
    for (enum side side = FIRST; side < SIDES; side++) {
        entity_list alone = unreached_types(c, side, false);
        EACH (type, alone)
            report_alone(c, listed_trail(c, side, type), side);
    }
}

// A size or stride as it is stated, and as it would be if it were not.
struct measure {
    const struct expr *stated;
    int64_t natural;
};

// Where both follow from the type's parts, a difference has been reported of those.
static void compare_measures(struct comparer *c, const struct trail *trail, const char *name,
                             struct measure a, struct measure b)
{
    bool follows[SIDES];
    const struct expr *effective[SIDES];
    for (enum side side = FIRST; side < SIDES; side++) {
        struct measure m = side == FIRST ? a : b;
        const struct expr *natural = m.natural < 0 ? NULL : expr_constant(c->job, m.natural);
        effective[side] = m.stated ? m.stated : natural;
        follows[side] = expr_equal(effective[side], natural);
    }
    if (!follows[FIRST] || !follows[SECOND])
        compare_expr(c, trail, name, effective[FIRST], effective[SECOND]);
}

static struct measure size_of(const struct machine *machine, const struct type *type)
{
    struct type unsized = *type;
    unsized.size = NULL;
    return (struct measure){type->size, type_bits(machine, &unsized)};
}

void compare_size(struct comparer *c, const struct trail *trail, const struct type *a,
                  const struct type *b)
{
    const struct machine *machine = c->modules[FIRST]->machine;
    if (!same_expr(c, a->size, b->size))
        compare_measures(c, trail, "size", size_of(machine, a), size_of(machine, b));
}

static struct measure stride_of(const struct comparer *c, const struct type *array, size_t index)
{
    struct dimension plain = *array->dimensions.items[index];
    plain.stride = NULL;
    struct type rest = *array;
    rest.dimensions = (__typeof__(rest.dimensions)){0};
    APPEND(c->job, rest.dimensions, &plain);
    for (size_t i = index + 1; i < array->dimensions.count; i++) {
        APPEND(c->job, rest.dimensions, array->dimensions.items[i]);
        if (array->dimensions.items[i]->stride)
            break;
    }
    return (struct measure){array->dimensions.items[index]->stride,
                            dimension_stride(c->modules[FIRST]->machine, &rest, 0)};
}

// `trail` leads to a dimension of the arrays `a` and `b`.
void compare_stride(struct comparer *c, const struct trail *trail, const struct type *a,
                    const struct type *b)
{
    size_t i = trail->index;
    const struct expr *stated = a->dimensions.items[i]->stride;
    if (!same_expr(c, stated, b->dimensions.items[i]->stride) && (stated || !c->survival))
        compare_measures(c, trail, "stride", stride_of(c, a, i), stride_of(c, b, i));
}
