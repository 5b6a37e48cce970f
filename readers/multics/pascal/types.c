// The nodes of types, and of their fields, elements and formal parameters. Every type node gives a
// listed type, since any number of others may point at it.
#include "formats/multics/keys.h"
#include "readers/multics/pascal/pascal.h"

static enum type_kind kind_of_node(const struct pascal_header *h)
{
    switch (h->type) {
    case PASCAL_POINTER_TYPE:
        return TYPE_POINTER;
    case PASCAL_FILE_TYPE:
        return TYPE_FILE;
    case PASCAL_RECORD_TYPE:
        return TYPE_RECORD;
    case PASCAL_SET_TYPE:
        return TYPE_SET;
    case PASCAL_ENUMERATED_TYPE:
        return TYPE_ENUMERATION;
    case PASCAL_USER_TYPE:
        return h->has_array ? TYPE_ARRAY : h->has_limits ? TYPE_SUBRANGE : TYPE_ALIAS;
    case PASCAL_PROCEDURE_TYPE:
        return TYPE_PROCEDURE;
    case PASCAL_STRING_TYPE:
        return TYPE_STRING;
    default:
        return TYPE_OPAQUE;
    }
}

bool is_type_node(const struct read_node *n)
{
    return kind_of_node(&n->node.header) != TYPE_OPAQUE;
}

struct type *type_of_node(struct pascal_reader *p, struct read_node *n)
{
    const struct pascal_header *h = &n->node.header;
    if (n->type)
        return n->type;
    if (!is_type_node(n))
        node_fail(p, n, "is used as a type, but is none");
    struct type *type = n->type = type_new(p->job, kind_of_node(h));
    if (h->has_variants || (h->has_array && type->kind != TYPE_ARRAY))
        node_fail(p, n, "has dimensions or variants, which its type cannot have");
    struct variable *declaration = NEW(p->job, struct variable);
    *declaration = (struct variable){.kind = VARIABLE_TYPE, .type = type};
    adopt_node(p, n, declaration, &type->origin);
    type->name = n->name;
    type->packed = h->packed;
    n->is_read = true;
    n->fields.job = p->job;
    APPEND(p->job, p->types, n);
    APPEND(p->job, p->tree->unit->types, type);
    return type;
}

static struct type *simple_type(struct pascal_reader *p, int64_t code)
{
    struct type *type = map_find_number(&p->simple_types, code);
    if (!type) {
        map_set_number(&p->simple_types, code, type = pascal_simple_type(p->job, code));
        APPEND(p->job, p->tree->unit->types, type);
    }
    return type;
}

int64_t stated_size(const struct read_node *n)
{
    return n->node.header.size_is_encoded || n->node.size.size < 0 ? 0 : n->node.size.size;
}

void use_type(struct pascal_reader *p, struct read_node *n, int64_t code, int64_t pointer,
              struct type_use use)
{
    bool has_node = code == PASCAL_ENUMERATED_INSTANCE || code == PASCAL_USER_INSTANCE ||
                    code == PASCAL_PROCEDURE_PARAMETER || code == PASCAL_PROCEDURE_FORMAL ||
                    kind_of_node(&(struct pascal_header){.type = code}) != TYPE_OPAQUE;
    if (!has_node || !pointer) {
        *use.slot = code ? simple_type(p, code) : NULL;
    } else {
        use.target = pascal_node_at(p, follow(n->at, pointer));
        struct type *type = *use.slot = type_of_node(p, use.target);
        if (type->kind == TYPE_PROCEDURE) { // an entry value, and the offset of an operator
            type->encoding = "multics";
            type->size = expr_constant(p->job, PASCAL_PROCEDURE_BITS);
        }
        int64_t *least = &use.target->stated_bits;
        if (use.size && (!*least || use.size < *least) &&
            (type->kind == TYPE_RECORD || !use.packed))
            *least = use.size;
    }
    APPEND(p->job, n->uses, use);
}

static void use_base(struct pascal_reader *p, struct read_node *n, struct type **slot, int64_t size,
                     bool packed)
{
    use_type(p, n, n->node.base.base_type, n->node.base.base_type_offset,
             (struct type_use){slot, NULL, size, packed});
}

static void read_target(struct pascal_reader *p, struct read_node *n, int64_t size, bool packed)
{
    if (!n->node.base.base_type)
        node_fail(p, n, "lacks its base type");
    use_base(p, n, &n->type->target, size, packed);
}

// The next node of a type's own chain, or NULL at its end.
static struct read_node *next_member(struct pascal_reader *p, const struct read_node *from,
                                     int64_t pointer)
{
    if (!pointer)
        return NULL;
    struct read_node *n = pascal_node_at(p, follow(from->at, pointer));
    if (n->is_member || n->type)
        node_fail(p, n, "the tree loops back to it");
    n->is_member = true;
    return n;
}

static void read_enumeration(struct pascal_reader *p, struct read_node *n)
{
    n->type->size = expr_constant(p->job, WORD);
    for (struct read_node *element = next_member(p, n, n->node.son.son); element;
         element = next_member(p, element, element->node.successor.successor)) {
        if (element->node.header.type != PASCAL_ELEMENT)
            node_fail(p, element, "is in an enumerated type, but is no element");
        read_pascal_variable(p, element);
        element->variable->type = NULL;
        element->variable->value = expr_constant(p->job, (int64_t)n->type->members.count);
        APPEND(p->job, n->type->members, element->variable);
    }
}

static const struct expr *read_limit(struct pascal_reader *p, struct read_node *n, int64_t word,
                                     bool is_encoded, const char *key)
{
    struct type *type = n->type;
    if (n->node.base.base_type != PASCAL_ENUMERATED_INSTANCE)
        return read_quantity(p, n, word, is_encoded, UNITS_BIT,
                             (struct holder){&type->attributes, &type->origin, key});
    // It is usual here for an element to give the bound, so the origin says when none does.
    struct value *origin = NULL;
    const struct expr *limit = read_quantity(p, n, word, is_encoded, UNITS_BIT,
                                             (struct holder){&type->attributes, &origin, key});
    if (!is_encoded)
        set_number(p->job, &type->origin, key, 0);
    else if (origin && origin->first->kind == VALUE_RECORD)
        set_value(p->job, &type->origin, key, origin->first);
    return limit;
}

static void read_subrange(struct pascal_reader *p, struct read_node *n)
{
    const struct pascal_limits *limits = &n->node.limits;
    read_target(p, n, 0, false);
    // The compiler leaves out the bounds of a subrange of boolean.
    if (n->node.base.base_type == PASCAL_BOOLEAN && !limits->lower && !limits->upper)
        return;
    n->type->lower = read_limit(p, n, limits->lower, limits->lower_is_encoded, KEY_lower);
    n->type->upper = read_limit(p, n, limits->upper, limits->upper_is_encoded, KEY_upper);
}

// The type of a string constant has a multiplier of one word, which is meant as a character.
static bool is_literal(const struct pascal_node *n)
{
    return n->header.packed && n->base.base_type == PASCAL_CHAR && n->size.size == BYTE &&
           n->array.ndims == 1 && n->array.array_units == UNITS_WORD && !n->array.virtual_origin &&
           n->bounds->lower == 1 && n->bounds->multiplier == 1 && !n->bounds->multiplier_is_encoded;
}

static void read_dimension(struct pascal_reader *p, struct read_node *n,
                           const struct pascal_bounds *b, enum units units)
{
    struct dimension *d = add_dimension(p->job, n->type, NULL, NULL);
    d->lower = read_quantity(p, n, b->lower, b->lower_is_encoded, UNITS_BIT,
                             (struct holder){&d->attributes, &d->origin, KEY_lower});
    d->upper = read_quantity(p, n, b->upper, b->upper_is_encoded, UNITS_BIT,
                             (struct holder){&d->attributes, &d->origin, KEY_upper});
    d->stride = read_quantity(p, n, b->multiplier, b->multiplier_is_encoded, units,
                              (struct holder){&d->attributes, &d->origin, KEY_stride});
    use_type(p, n, b->subscript_type, b->subscript_type_offset,
             (struct type_use){.slot = &d->index});
}

static void read_array(struct pascal_reader *p, struct read_node *n)
{
    struct type *array = n->type;
    bool literal = is_literal(&n->node);
    enum units units = literal ? UNITS_BYTE : pascal_units(n->node.array.array_units);
    if (!n->node.array.ndims)
        node_fail(p, n, "is an array type without dimensions");
    for (int64_t i = 0; i < n->node.array.ndims; i++)
        read_dimension(p, n, &n->node.bounds[i], units);
    set_flag(p->job, &array->origin, KEY_literal, literal);
    set_unusual(p->job, &array->origin, KEY_units, units, pascal_array_units(array));
    int64_t stride = expr_constant_or(array->dimensions.items[n->node.array.ndims - 1]->stride, 0);
    int64_t size = stated_size(n);
    read_target(p, n, size ? size : stride, array->packed || stride % WORD);
}

static void read_signature(struct pascal_reader *p, struct read_node *n)
{
    use_base(p, n, &n->type->target, 0, false);
    for (struct read_node *formal = next_member(p, n, n->node.son.son); formal;
         formal = next_member(p, formal, formal->node.father.brother)) {
        const struct pascal_header *h = &formal->node.header;
        if (h->type < PASCAL_VARIABLE_FORMAL || h->type > PASCAL_PROCEDURE_FORMAL ||
            formal->variable || h->has_array || h->has_variants)
            node_fail(p, formal, "is in a procedure type, but is no formal parameter");
        struct variable *parameter =
            add_variable(p->job, &n->type->members, VARIABLE_PARAMETER, NULL);
        adopt_node(p, formal, parameter, &parameter->origin);
        formal->threaded->token = NULL; // it does not declare its name
        parameter->passing = h->type == PASCAL_VARIABLE_FORMAL ? PASSING_REFERENCE : PASSING_VALUE;
        if (h->type == PASCAL_PROCEDURE_FORMAL)
            use_type(p, formal, h->type, h->type_offset,
                     (struct type_use){.slot = &parameter->type});
        else
            use_base(p, formal, &parameter->type, stated_size(formal), false);
    }
}

static void read_fields(struct pascal_reader *p, struct read_node *record, struct type *list,
                        const struct read_node *from, int64_t pointer);

static bool has_fields(const struct variable *member)
{
    return member->offset != NULL;
}

// Offsets in the file count from the record. In the model, a variant part begins with its first
// field, and offsets count from there. One without any field is left without an offset.
static void move_origin_of_arms(struct job *job, struct variable *member)
{
    int64_t start = INT64_MAX;
    EACH (arm, member->type->members)
        EACH (field, arm->type->members)
            if (has_fields(field) && expr_constant_or(field->offset, 0) < start)
                start = expr_constant_or(field->offset, 0);
    if (start == INT64_MAX)
        return;
    member->offset = expr_constant(job, start);
    EACH (arm, member->type->members)
        EACH (field, arm->type->members)
            if (has_fields(field) && start)
                field->offset = expr_subtract(job, field->offset, member->offset);
}

static void read_arms(struct pascal_reader *p, struct read_node *record, struct read_node *selector)
{
    struct job *job = p->job;
    struct type *variants = selector->variable->type;
    for (int64_t i = 0; i < selector->node.variants.number_of_variants; i++) {
        struct pascal_case item = selector->node.cases[i];
        struct variable *arm = add_variable(job, &variants->members, VARIABLE_ARM, NULL);
        arm->type = type_new(job, TYPE_RECORD);
        arm->offset = expr_constant(job, 0);
        if (item.set_offset)
            APPEND(job, p->arms, {arm, follow(selector->at, item.set_offset), selector});
        read_fields(p, record, arm->type, selector, item.first_field);
    }
    move_origin_of_arms(job, selector->variable);
}

// A selector gives two members: its tag field, if that has a place, and the variant part.
static void read_field(struct pascal_reader *p, struct read_node *record, struct type *list,
                       struct read_node *n)
{
    struct job *job = p->job;
    const struct pascal_header *h = &n->node.header;
    if (n->variable || h->has_array || is_type_node(n) || (!h->type && !h->has_variants))
        node_fail(p, n, "is in a record, but is no field");
    struct variable *field = NULL;
    if (!h->has_variants || n->node.name.name)
        field = add_variable(job, &list->members, VARIABLE_MEMBER, NULL);
    struct variable *member =
        h->has_variants ? add_variable(job, &list->members, VARIABLE_MEMBER, NULL) : field;
    adopt_node(p, n, member, &member->origin);
    member->name = NULL;
    if (field) {
        field->name = n->name;
        field->offset = read_node_offset(p, n, UNITS_BYTE);
        bool packed =
            h->packed || record->type->packed || expr_constant_or(field->offset, 0) % WORD;
        use_type(p, n, h->type, h->type_offset,
                 (struct type_use){&field->type, NULL, stated_size(n), packed});
    }
    if (n->name)
        map_set_text(&record->fields, n->name, n);
    if (h->has_variants) {
        member->type = type_new(job, TYPE_VARIANTS);
        member->type->tag = n->name;
        use_type(p, n, h->type, h->type_offset, (struct type_use){.slot = &member->type->target});
        read_arms(p, record, n);
    }
    for (size_t i = 0; i < n->uses.count; i++) // they lie inside the record
        APPEND(job, record->uses, n->uses.items[i]);
    n->uses.count = 0;
}

static void read_fields(struct pascal_reader *p, struct read_node *record, struct type *list,
                        const struct read_node *from, int64_t pointer)
{
    descend(p->job, "variant parts");
    for (struct read_node *n = next_member(p, from, pointer); n;
         n = next_member(p, n, n->node.father.brother))
        read_field(p, record, list, n);
    ascend(p->job);
}

static void read_type(struct pascal_reader *p, struct read_node *n)
{
    struct type *type = n->type;
    switch (type->kind) {
    case TYPE_POINTER:
        type->encoding = "multics";
        type->size = expr_constant(p->job, multics_machine.pointer_bits);
        // In `p = ^p`, the pointer from the node to itself looks like none.
        if (n->node.base.base_type == PASCAL_USER_INSTANCE && !n->node.base.base_type_offset)
            type->target = type;
        else
            use_base(p, n, &type->target, stated_size(n), false);
        break;
    case TYPE_FILE:
        type->encoding = PASCAL_FILE_ENCODING;
        type->size = expr_constant(p->job, multics_machine.pointer_bits);
        read_target(p, n, 0, false);
        break;
    case TYPE_STRING:
        type->varying = true;
        type->length =
            read_quantity(p, n, n->node.size.size, n->node.header.size_is_encoded, UNITS_BIT,
                          (struct holder){&type->attributes, &type->origin, KEY_length});
        break;
    case TYPE_RECORD:
        read_fields(p, n, type, n, n->node.son.son);
        break;
    case TYPE_ENUMERATION:
        read_enumeration(p, n);
        break;
    case TYPE_SUBRANGE:
        read_subrange(p, n);
        break;
    case TYPE_ARRAY:
        read_array(p, n);
        break;
    case TYPE_PROCEDURE:
        read_signature(p, n);
        break;
    default: // a set or an alias
        read_target(p, n, 0, false);
    }
}

void read_waiting_types(struct pascal_reader *p)
{
    while (p->types_read < p->types.count)
        read_type(p, p->types.items[p->types_read++]);
}
