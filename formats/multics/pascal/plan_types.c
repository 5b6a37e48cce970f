// The nodes of types, and of their fields, elements and formal parameters.
#include "formats/multics/keys.h"
#include "formats/multics/pascal/planner.h"
#include "formats/multics/tree/node_fields.h"
#include "ir/spell/names.h"

void refer_to_type(struct pascal_plan *p, struct pascal_symbol *from, const struct type *type,
                   int64_t *code, int64_t *pointer)
{
    type = without_width(type);
    *code = type ? pascal_simple_code(p->job, type) : 0;
    if (*code >= 0)
        return;
    *code = type->kind == TYPE_ENUMERATION ? PASCAL_ENUMERATED_INSTANCE
            : type->kind == TYPE_PROCEDURE ? PASCAL_PROCEDURE_PARAMETER
                                           : PASCAL_USER_INSTANCE;
    point_at_place(p, from, pointer, &need_type(p, type, from->context)->at);
}

static void describe_base(struct pascal_plan *p, struct pascal_symbol *s, const struct type *base)
{
    s->node.header.has_base_type = true;
    refer_to_type(p, s, base, &s->node.base.base_type, &s->node.base.base_type_offset);
}

static void describe_size(struct pascal_symbol *s, const struct type *type)
{
    s->node.header.has_size = true;
    s->node.size.size = pascal_size_of(type, type_bits(&multics_machine, type));
}

// Where the pointer to the next node of a chain goes.
struct chain {
    struct pascal_symbol *from;
    int64_t *field;
};

static struct pascal_symbol *add_member(struct pascal_plan *p, struct pascal_symbol *owner,
                                        struct chain *chain, struct variable *member,
                                        const char *name)
{
    struct pascal_symbol *s = add_pascal_symbol(p, name, &member->origin, owner->context);
    s->variable = member;
    point_at_place(p, chain->from, chain->field, &s->at);
    *chain = (struct chain){s, &s->node.father.brother};
    return s;
}

static void adopt(struct pascal_plan *p, struct pascal_symbol *s, const struct pascal_symbol *owner)
{
    s->node.header.has_father = true;
    point_at_place(p, s, &s->node.father.father, &owner->at);
}

static void describe_enumeration(struct pascal_plan *p, struct pascal_symbol *s)
{
    struct chain chain = {s, &s->node.son.son};
    s->node.header.has_son = true;
    EACH (member, s->type->members) {
        if (!member->value)
            fail(p->job, "each constant of an enumeration needs a \"value\"");
        struct pascal_symbol *element = add_member(p, s, &chain, member, member->name);
        chain.field = &element->node.successor.successor;
        describe_pascal_element(p, element, s);
        list_symbol(p, element, s->context);
    }
}

static void describe_subrange(struct pascal_plan *p, struct pascal_symbol *s)
{
    const struct type *type = s->type, *host = pascal_host_type(type);
    struct pascal_limits *limits = &s->node.limits;
    if (!host || type->bias)
        fail(p->job, "a Pascal subrange needs a \"target\", and can have no \"bias\"");
    describe_base(p, s, type->target);
    if (host->kind == TYPE_INTEGER)
        describe_size(s, host);
    s->node.header.has_limits = true;
    if (host->kind == TYPE_BOOLEAN && !type->lower && !type->upper)
        return;
    describe_value(p, s,
                   (struct quantity){type->lower, KEY_lower, type->attributes, type->origin, host,
                                     &limits->lower, &limits->lower_is_encoded});
    describe_value(p, s,
                   (struct quantity){type->upper, KEY_upper, type->attributes, type->origin, host,
                                     &limits->upper, &limits->upper_is_encoded});
}

static void describe_set(struct pascal_plan *p, struct pascal_symbol *s)
{
    const struct type *base = type_resolve(s->type->target);
    const struct expr *first = s->type->lower ? s->type->lower : base ? base->lower : NULL;
    if (expr_constant_or(first, 0))
        fail(p->job, "the first bit of a Pascal set stands for 0: give the set \"lower\": 0");
    describe_base(p, s, s->type->target);
}

static void describe_dimension(struct pascal_plan *p, struct pascal_symbol *s, size_t index,
                               const struct expr *stride, enum units units)
{
    struct dimension *d = s->type->dimensions.items[index];
    struct pascal_bounds *b = &s->node.bounds[index];
    APPEND(p->job, s->item_origins, &d->origin);
    refer_to_type(p, s, d->index, &b->subscript_type, &b->subscript_type_offset);
    describe_value(p, s,
                   (struct quantity){d->lower, KEY_lower, d->attributes, d->origin, d->index,
                                     &b->lower, &b->lower_is_encoded});
    describe_value(p, s,
                   (struct quantity){d->upper, KEY_upper, d->attributes, d->origin, d->index,
                                     &b->upper, &b->upper_is_encoded});
    describe_amount(p, s,
                    (struct quantity){stride, KEY_stride, d->attributes, d->origin, NULL,
                                      &b->multiplier, &b->multiplier_is_encoded},
                    units);
}

// The debugger works out that of a conformant array for itself.
static int64_t virtual_origin(const struct pascal_node *n)
{
    uint64_t sum = 0;
    for (int64_t i = 0; i < n->array.ndims; i++) {
        if (n->bounds[i].lower_is_encoded || n->bounds[i].multiplier_is_encoded)
            return 0;
        sum += (uint64_t)n->bounds[i].lower * (uint64_t)n->bounds[i].multiplier;
    }
    return sign_extend(sum, WORD);
}

// For a string constant, the compiler forgets the units and the origin.
static void describe_literal(struct pascal_plan *p, struct pascal_symbol *s)
{
    struct pascal_node *n = &s->node;
    bool wanted = s->literal || get_flag(p->job, s->type->origin, KEY_literal);
    if (wanted && n->header.packed && n->base.base_type == PASCAL_CHAR && n->size.size == BYTE &&
        n->array.ndims == 1 && n->array.array_units == UNITS_BYTE && n->bounds->lower == 1 &&
        n->bounds->multiplier == 1)
        n->array.array_units = n->array.virtual_origin = 0;
}

static void describe_array(struct pascal_plan *p, struct pascal_symbol *s)
{
    struct job *job = p->job;
    const struct type *array = s->type;
    struct pascal_node *n = &s->node;
    size_t count = array->dimensions.count;
    if (count > MOST_DIMENSIONS)
        fail(job, "a symbol node holds from 1 to %d dimensions", MOST_DIMENSIONS);
    const struct expr *strides[MOST_DIMENSIONS];
    int64_t last_stride = -1;
    EACH (dimension, array->dimensions) {
        last_stride = dimension_stride(&multics_machine, array, dimension_index);
        if (!dimension->stride && last_stride < 0)
            fail(job, "a dimension whose elements have no fixed size needs a \"stride\"");
        strides[dimension_index] =
            dimension->stride ? dimension->stride : expr_constant(job, last_stride);
    }
    enum units units = choose_units(job, array->origin, pascal_array_units(array), strides, count);
    describe_base(p, s, array->target);
    describe_size(s, array->target);
    const struct type *host = pascal_host_type(array->target);
    if (host && (host->kind == TYPE_ARRAY || host->kind == TYPE_STRING) && last_stride > 0)
        n->size.size = last_stride; // with the padding that the model's size lacks
    n->header.has_array = true;
    n->array.ndims = count;
    n->array.array_units = pascal_units_field(units);
    n->bounds = allocate(job, count, sizeof *n->bounds);
    for (size_t i = 0; i < count; i++)
        describe_dimension(p, s, i, strides[i], units);
    n->array.virtual_origin = virtual_origin(n);
    describe_literal(p, s);
}

static void describe_string(struct pascal_plan *p, struct pascal_symbol *s)
{
    const struct type *type = s->type;
    if (!type->varying)
        fail(p->job, "a Pascal string is varying: use a packed array of characters");
    s->node.header.has_size = true;
    describe_value(p, s,
                   (struct quantity){type->length, KEY_length, type->attributes, type->origin, NULL,
                                     &s->node.size.size, &s->node.header.size_is_encoded});
}

static void describe_signature(struct pascal_plan *p, struct pascal_symbol *s)
{
    struct chain chain = {s, &s->node.son.son};
    if (s->type->target)
        describe_base(p, s, s->type->target);
    s->node.header.has_son = s->type->members.count > 0;
    EACH (member, s->type->members) {
        struct pascal_symbol *formal = add_member(p, s, &chain, member, member->name);
        struct pascal_header *h = &formal->node.header;
        const struct type *type = without_width(member->type);
        formal->declares = false;
        adopt(p, formal, s);
        if (type && type->kind == TYPE_PROCEDURE) {
            describe_datum(p, formal, type);
            h->type = PASCAL_PROCEDURE_FORMAL;
            continue;
        }
        h->type =
            member->passing == PASSING_REFERENCE ? PASCAL_VARIABLE_FORMAL : PASCAL_VALUE_FORMAL;
        describe_base(p, formal, type);
        describe_size(formal, member->type);
    }
}

static const struct type *variants_of(const struct variable *member)
{
    return member->type && member->type->kind == TYPE_VARIANTS ? member->type : NULL;
}

static bool sets_hold(const struct type *variants, struct case_sets sets)
{
    EACH (arm, variants->members)
        EACH (range, arm->cases)
            if (range->low < sets.first || range->high < range->low ||
                (uint64_t)range->high - (uint64_t)sets.first >= (uint64_t)WORDS(sets.words))
                return false;
    return true;
}

static struct case_sets choose_sets(struct job *job, const struct variable *member,
                                    const struct type *tag)
{
    const struct type *variants = member->type;
    struct case_sets sets = usual_case_sets(tag);
    sets.first = get_number(job, member->origin, KEY_first_value, sets.first);
    if (sets_hold(variants, sets))
        return sets;
    sets.first = INT64_MAX;
    EACH (arm, variants->members)
        EACH (range, arm->cases)
            sets.first = range->low < sets.first ? range->low : sets.first;
    if (!sets_hold(variants, sets))
        fail(job, "the cases of a variant part must lie within %d values that its tag can have",
             PASCAL_SET_BITS);
    return sets;
}

static struct image set_of_cases(struct job *job, const struct variable *arm, struct case_sets sets)
{
    int64_t words = get_number(job, arm->origin, KEY_set_words, sets.words);
    struct image set = image_new(job, WORD, words > 0 && words < sets.words ? words : sets.words);
    EACH (range, arm->cases)
        for (int64_t bit = range->low - sets.first; bit <= range->high - sets.first; bit++)
            image_put(job, &set, bit, 1, true);
    return set;
}

static void describe_fields(struct pascal_plan *p, struct pascal_symbol *record, struct chain chain,
                            const struct type *list, const struct expr *start);

static const struct expr *start_of(struct job *job, const struct variable *member,
                                   const struct expr *outer)
{
    if (!member->offset)
        return outer;
    return expr_constant_or(outer, 1) ? expr_add(job, outer, member->offset) : member->offset;
}

static void describe_arms(struct pascal_plan *p, struct pascal_symbol *record,
                          struct pascal_symbol *s, struct case_sets sets, const struct expr *start)
{
    struct job *job = p->job;
    const variable_list *arms = &s->variable->type->members;
    s->node.header.has_variants = true;
    s->node.variants = (struct pascal_variants){arms->count, 0, sets.first};
    s->node.cases = allocate(job, arms->count, sizeof *s->node.cases);
    EACH (arm, *arms) {
        struct pascal_case *item = &s->node.cases[arm_index];
        const struct type *fields = type_resolve(arm->type);
        APPEND(job, s->item_origins, &arm->origin);
        if (arm->cases.count || get_value(arm->origin, KEY_set_at))
            point_at_words(
                p, s, &item->set_offset,
                (struct pascal_datum){set_of_cases(job, arm, sets), arm->origin, KEY_set_at, 0});
        if (fields && fields->kind != TYPE_RECORD)
            fail(job, "the type of an arm must be a record");
        if (fields)
            describe_fields(p, record, (struct chain){s, &item->first_field}, fields,
                            start_of(job, arm, start));
    }
}

static bool is_tag_of(const struct variable *field, const struct variable *next)
{
    return field->name && !variants_of(field) && variants_of(next) &&
           same_text(field->name, next->type->tag);
}

// One node is both a tag field and the variant part that follows it. Offsets count from the record.
static void describe_fields(struct pascal_plan *p, struct pascal_symbol *record, struct chain chain,
                            const struct type *list, const struct expr *start)
{
    enum { FIELD_LEVEL = 2 };
    struct job *job = p->job;
    descend(job, "variant parts");
    for (size_t i = 0; i < list->members.count; i++) {
        struct variable *first = list->members.items[i], *member = first;
        if (i + 1 < list->members.count && is_tag_of(first, list->members.items[i + 1]))
            member = list->members.items[++i];
        bool has_place = !variants_of(first);
        if (!has_place && member->type->tag)
            fail(job, "the tag %s must stand just before its variant part", member->type->tag);
        struct pascal_symbol *s =
            add_member(p, record, &chain, member, has_place ? first->name : NULL);
        struct pascal_header *h = &s->node.header;
        const struct type *type = has_place ? first->type : member->type->target;
        adopt(p, s, record);
        h->packed = record->type->packed;
        h->has_son = true;
        s->node.son.level = FIELD_LEVEL;
        if (has_place) {
            describe_datum(p, s, type);
            describe_offset(p, s, start_of(job, first, start), UNITS_BYTE);
        } else {
            refer_to_type(p, s, type, &h->type, &h->type_offset);
        }
        if (variants_of(member))
            describe_arms(p, record, s, choose_sets(job, member, type),
                          start_of(job, member, start));
    }
    ascend(job);
}

static void describe_record(struct pascal_plan *p, struct pascal_symbol *s)
{
    s->node.header.has_son = true;
    s->node.son.level = 1;
    describe_fields(p, s, (struct chain){s, &s->node.son.son}, s->type, expr_constant(p->job, 0));
}

static void describe_pointer(struct pascal_plan *p, struct pascal_symbol *s)
{
    describe_base(p, s, s->type->target);
    describe_size(s, s->type->target);
}

static void describe_by_target(struct pascal_plan *p, struct pascal_symbol *s)
{
    describe_base(p, s, s->type->target);
}

void describe_pascal_type(struct pascal_plan *p, struct pascal_symbol *s)
{
    static const struct {
        enum pascal_code code;
        void (*describe)(struct pascal_plan *p, struct pascal_symbol *s);
    } kinds[] = {
        [TYPE_STRING] = {PASCAL_STRING_TYPE, describe_string},
        [TYPE_POINTER] = {PASCAL_POINTER_TYPE, describe_pointer},
        [TYPE_PROCEDURE] = {PASCAL_PROCEDURE_TYPE, describe_signature},
        [TYPE_FILE] = {PASCAL_FILE_TYPE, describe_by_target},
        [TYPE_RECORD] = {PASCAL_RECORD_TYPE, describe_record},
        [TYPE_ARRAY] = {PASCAL_USER_TYPE, describe_array},
        [TYPE_ENUMERATION] = {PASCAL_ENUMERATED_TYPE, describe_enumeration},
        [TYPE_SUBRANGE] = {PASCAL_USER_TYPE, describe_subrange},
        [TYPE_SET] = {PASCAL_SET_TYPE, describe_set},
        [TYPE_ALIAS] = {PASCAL_USER_TYPE, describe_by_target},
    };
    enum type_kind kind = s->type->kind;
    if (kind >= COUNT(kinds) || !kinds[kind].describe)
        fail(p->job, "a Pascal symbol table has no node for this %s type", type_kind_names[kind]);
    s->node.header.type = kinds[kind].code;
    s->node.header.packed = s->type->packed;
    kinds[kind].describe(p, s);
}
