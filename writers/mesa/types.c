// Lowers types. A record is made when its type is first needed and filled in its turn, so that no
// chain of references deepens the stack. A type's name becomes an identifier.
#include "writers/mesa/symbols.h"

#include "formats/mesa/keys.h"
#include "ir/spell/names.h"
#include "ir/support/text.h"
#include <string.h>

static const struct mob_layout *class_of(const struct mob_space *space, const struct type *type)
{
    return mob_class(space, type->attributes, MOB_SYMBOLS, mob_usual_class(space, type));
}

bool mob_has_own_name(const struct mob_space *space, const struct type *type)
{
    const struct mob_layout *class = class_of(space, type);
    if (class == &mob_long_type_layout)
        return type->name && strncmp(type->name, MOB_LONG, strlen(MOB_LONG)) != 0;
    int64_t bits =
        type->kind == TYPE_OPAQUE ? get_number(space->job, type->attributes, KEY_length, 0) : 0;
    if (!bits)
        bits = expr_constant_or(type->size, type->kind == TYPE_OPAQUE ? 0 : space->dialect->word);
    return type->name &&
           !same_text(type->name, mob_intrinsic_name(space, class, bits < 0 ? 0 : bits));
}

static struct mob_record *predefined(const struct lowerer *l, const struct type *type)
{
    if (type->attributes)
        return NULL;
    if (type->kind == TYPE_OPAQUE && !type->size && same_text(type->name, mob_mode_layout.class) &&
        !map_find_pointer(&l->listed, type))
        return l->space->mode;
    bool word = type->kind == TYPE_INTEGER && type->is_unsigned &&
                expr_constant_or(type->size, 0) == l->space->dialect->word;
    return word && same_text(type->name, mob_unspecified_layout.class) &&
                   !map_find_pointer(&l->listed, type)
               ? l->space->unspecified
               : NULL;
}

static struct mob_record *add_constructor(struct lowerer *l, const struct type *type,
                                          const struct mob_layout *class, int64_t base)
{
    struct mob_record *record = mob_add(l->space, MOB_SYMBOLS, class);
    mob_take(l->writer, record, type->attributes, type->origin);
    APPEND(l->job, l->pending, {type, record, base});
    return record;
}

void *mob_lower_type(struct lowerer *l, const struct type *type, int64_t base)
{
    // An alias with no name only gives a field its width.
    while (type && type->kind == TYPE_ALIAS && !type->name && !class_of(l->space, type))
        type = type->target;
    if (!type || predefined(l, type))
        return type ? predefined(l, type) : NULL;
    struct mob_record *record = map_find_pointer(&l->types, type);
    if (record)
        return record;
    const struct mob_layout *class = class_of(l->space, type);
    if (!class && type->kind != TYPE_ALIAS)
        fail(l->job, "a %s has no type of the kind '%s'", l->space->dialect->title,
             type_kind_names[type->kind]);
    if (mob_has_own_name(l->space, type)) {
        struct mob_identifier *name = mob_add_identifier(l);
        record = &name->record;
        record->note = (void *)type;
        name->type.record = l->space->mode;
        APPEND(l->job, l->names, record);
        if (class) {
            name->info.record = add_constructor(l, type, class, base);
            ((struct mob_record *)name->info.record)->note = name;
        } else {
            APPEND(l->job, l->pending, {type, record, base});
        }
    } else {
        record = add_constructor(l, type, class, base);
    }
    map_set_pointer(&l->types, type, record);
    return record;
}

static struct mob_identifier *lower_member(struct lowerer *l, const struct variable *member,
                                           int64_t base)
{
    struct mob_identifier *field = mob_lower_variable(l, member);
    field->record.declaration->base = base;
    return field;
}

// The member before the last, if that is the last one's tag and has no other home.
static const struct variable *tag_member(const struct type *record)
{
    size_t count = record->members.count;
    const struct type *last = count > 1 ? record->members.items[count - 1]->type : NULL;
    if (!last || get_value(last->attributes, KEY_tag))
        return NULL;
    const struct variable *before = record->members.items[count - 2];
    if (last->kind == TYPE_VARIANTS)
        return last->tag && same_text(last->tag, before->name) ? before : NULL;
    const struct expr *upper = last->kind == TYPE_ARRAY ? last->dimensions.items[0]->upper : NULL;
    return upper && upper->op != EXPR_CONSTANT ? before : NULL;
}

static struct mob_slot *tag_slot(void *type)
{
    if (mob_is(type, &mob_union_type_layout))
        return &((struct mob_union_type *)type)->tag;
    return mob_is(type, &mob_sequence_type_layout) ? &((struct mob_sequence_type *)type)->tag
                                                   : NULL;
}

// Variants may also be told apart by any earlier member, which then stays in its context.
static void give_tag(const struct mob_context *fields, struct mob_identifier *field,
                     struct mob_identifier *tag)
{
    const struct type *type = field->record.declaration->variable->type;
    struct mob_slot *slot = tag_slot(field->type.record);
    if (slot && !tag && type->tag && !get_value(type->attributes, KEY_tag))
        EACH (other, fields->record.items)
            if (same_text(((struct mob_identifier *)other)->name.text, type->tag))
                tag = (struct mob_identifier *)other;
    if (slot && tag)
        slot->record = tag;
}

static void fill_fields(struct lowerer *l, const struct pending *p, struct mob_context *context)
{
    const struct variable *tag = tag_member(p->type);
    struct mob_identifier *tag_identifier = NULL, *field = NULL;
    EACH (member, p->type->members) {
        struct mob_identifier *previous = field;
        if (member == tag) {
            tag_identifier = lower_member(l, member, p->base);
            tag_identifier->record.declaration->previous = previous;
            continue;
        }
        mob_enter(l, context, field = lower_member(l, member, p->base));
        field->record.declaration->tag = tag_identifier ? tag : NULL;
    }
    EACH (record, context->record.items) {
        const struct variable *member = record->declaration->variable;
        bool variants = member->type && member->type->kind == TYPE_VARIANTS;
        mob_give_type(l, (struct mob_identifier *)record,
                      variants ? p->base + expr_constant_or(member->offset, 0) : 0);
    }
    if (tag_identifier)
        mob_give_type(l, tag_identifier, 0);
    if (field)
        give_tag(context, field, tag_identifier);
}

static void fill_constants(struct lowerer *l, const struct pending *p, struct mob_context *context)
{
    EACH (member, p->type->members) {
        struct mob_identifier *constant = mob_lower_variable(l, member);
        mob_enter(l, context, constant);
        constant->type.record = p->record->note ? p->record->note : p->record;
    }
}

static void fill_arms(struct lowerer *l, const struct pending *p, struct mob_context *context)
{
    const struct type *tag = type_resolve(p->type->target);
    EACH (arm, p->type->members) {
        if (arm->cases.count > 1 ||
            (arm->cases.count && arm->cases.items[0]->low != arm->cases.items[0]->high))
            fail(l->job, "the arm '%s' has several cases, and a %s's have one each",
                 printable(l->job, arm->name), l->space->dialect->title);
        mob_enter(l, context,
                  lower_member(l, arm, tag && tag->kind == TYPE_SUBRANGE ? tag->bias : 0));
    }
    EACH (record, context->record.items)
        mob_give_type(l, (struct mob_identifier *)record,
                      p->base + expr_constant_or(record->declaration->variable->offset, 0));
}

static void
fill_members(struct lowerer *l, const struct pending *p, struct mob_slot *slot, enum type_kind kind,
             void (*fill)(struct lowerer *, const struct pending *, struct mob_context *))
{
    if (p->type->kind != kind || mob_has_label(p->record, KEY_context))
        return;
    slot->record = mob_add_context(l, p->record, MOB_LEVEL_RECORD, NULL);
    fill(l, p, slot->record);
    mob_close_context(slot->record);
}

// A tag that is not stored, or has no name, is no member.
static void fill_tag(struct lowerer *l, const struct pending *p, const struct type *type)
{
    struct mob_slot *slot = tag_slot(p->record);
    if (!slot->record && !mob_has_label(p->record, KEY_tag))
        slot->record = mob_lower_hidden(l, p->record, KEY_tag, VARIABLE_MEMBER, type);
}

static bool has_bounds(const struct type *index, int64_t lower, int64_t upper)
{
    if (!index)
        return false;
    index = type_resolve(index);
    if (!index || index->kind != TYPE_SUBRANGE)
        return true;
    return expr_constant_or(index->lower, lower) == lower &&
           expr_constant_or(index->upper, upper) == upper;
}

static struct type *made_subrange(struct job *job, int64_t lower, int64_t upper)
{
    struct type *subrange = type_new(job, TYPE_SUBRANGE);
    subrange->target = type_new(job, TYPE_INTEGER);
    subrange->lower = expr_constant(job, lower);
    subrange->upper = expr_constant(job, upper);
    subrange->bias = lower;
    return subrange;
}

static const struct dimension *only_dimension(const struct lowerer *l, const struct type *type)
{
    if (type->dimensions.count != 1)
        fail(l->job, "an array of a %s has one dimension; make it an array of arrays",
             l->space->dialect->title);
    return type->dimensions.items[0];
}

// An array has an index type where the model has bounds.
static void fill_array(struct lowerer *l, const struct type *type, struct mob_array_type *array)
{
    const struct dimension *dimension = only_dimension(l, type);
    int64_t lower = expr_constant_or(dimension->lower, 0),
            upper = expr_constant_or(dimension->upper, -1);
    const struct type *index = dimension->index;
    if (!has_bounds(index, lower, upper) && (index || lower || upper != -1))
        index = made_subrange(l->job, lower, upper);
    array->element.record = mob_lower_type(l, type->target, 0);
    array->index.record = mob_lower_type(l, index, 0);
}

static void fill_relative(struct lowerer *l, const struct type *type,
                          struct mob_relative_type *relative)
{
    struct type *pointer = type_new(l->job, TYPE_POINTER);
    pointer->target = type->target;
    pointer->size = type->size;
    if (!mob_has_label(relative, KEY_offset))
        relative->offset.record = mob_lower_type(l, pointer, 0);
    if (!mob_has_label(relative, KEY_result))
        relative->result.record = mob_lower_type(l, pointer, 0);
}

// Unless a label says what is made long, it is the same type in its short form.
static void fill_long(struct lowerer *l, const struct type *type, struct mob_long_type *record)
{
    if (mob_has_label(record, KEY_base))
        return;
    struct type *base = type_new(l->job, type->kind);
    base->target = type->target;
    base->is_unsigned = type->is_unsigned;
    base->size =
        expr_constant(l->job, (type->kind == TYPE_DESCRIPTOR ? 2 : 1) * l->space->dialect->word);
    if (mob_has_nested(record, KEY_base))
        base->attributes = get_record(l->job, type->attributes, KEY_base);
    base->origin = get_record(l->job, type->origin, KEY_base);
    if (class_of(l->space, base) == &mob_long_type_layout)
        fail(l->job, "a long type cannot be made long again");
    record->base.record = mob_lower_type(l, base, 0);
}

static void fill_parts(struct lowerer *l, const struct pending *p)
{
    const struct type *type = p->type;
    void *record = p->record;
    if (mob_is_record_type(record)) {
        ((struct mob_record_type *)record)->length.number += p->base;
        fill_members(l, p, &((struct mob_record_type *)record)->context, TYPE_RECORD, fill_fields);
    } else if (mob_is(record, &mob_enumerated_type_layout)) {
        fill_members(l, p, &((struct mob_enumerated_type *)record)->context, TYPE_ENUMERATION,
                     fill_constants);
    } else if (mob_is(record, &mob_union_type_layout) && type->kind == TYPE_VARIANTS) {
        fill_members(l, p, &((struct mob_union_type *)record)->context, TYPE_VARIANTS, fill_arms);
        fill_tag(l, p, type->target);
    } else if (mob_is(record, &mob_sequence_type_layout)) {
        ((struct mob_sequence_type *)record)->element.record = mob_lower_type(l, type->target, 0);
        fill_tag(l, p, only_dimension(l, type)->index);
    } else if (mob_is(record, &mob_array_type_layout)) {
        fill_array(l, type, record);
    } else if (mob_is(record, &mob_ref_type_layout)) {
        ((struct mob_ref_type *)record)->target.record = mob_lower_type(l, type->target, 0);
    } else if (mob_is(record, &mob_descriptor_type_layout)) {
        ((struct mob_descriptor_type *)record)->array.record = mob_lower_type(l, type->target, 0);
    } else if (mob_is(record, &mob_subrange_type_layout)) {
        // A BCD's unsigned integer is a subrange of its signed one.
        const struct type *base =
            type->kind == TYPE_INTEGER ? type_new(l->job, TYPE_INTEGER) : type->target;
        ((struct mob_subrange_type *)record)->base.record = mob_lower_type(l, base, 0);
    } else if (mob_is(record, &mob_long_type_layout)) {
        fill_long(l, type, record);
    } else if (mob_is(record, &mob_transfer_type_layout)) {
        mob_fill_signature(l, type, record);
    } else if (mob_is(record, &mob_relative_type_layout)) {
        fill_relative(l, type, record);
    } else if (mob_is(record, &mob_opaque_type_layout)) {
        ((struct mob_opaque_type *)record)->identifier.record = p->record->note;
    }
}

void mob_fill_types(struct lowerer *l)
{
    while (l->filled < l->pending.count) {
        struct pending p = l->pending.items[l->filled++];
        if (mob_is(p.record, &mob_identifier_layout)) {
            ((struct mob_identifier *)p.record)->info.record =
                mob_lower_type(l, p.type->target, p.base);
            continue;
        }
        mob_usual_type(p.record, p.type);
        fill_parts(l, &p);
        mob_apply(l->writer, p.record);
    }
}

static void give_parents(struct lowerer *l)
{
    struct map parents = mob_usual_parents(l->space);
    EACH (record, l->space->tables[MOB_SYMBOLS]) {
        void *parent = map_find_pointer(&parents, record);
        if (parent && mob_is(record, &mob_record_type_layout) &&
            !get_value(record->attributes, KEY_class)) {
            record->layout = &mob_linked_record_type_layout;
            record->shape = mob_shape(l->space, record->layout);
            ((struct mob_record_type *)record)->linked.number = true;
            mob_apply_field(l->writer, record, &((struct mob_record_type *)record)->parent);
        }
        if (mob_has_label(record, KEY_parent))
            continue;
        if (mob_is(record, &mob_linked_record_type_layout))
            ((struct mob_record_type *)record)->parent.record = parent;
        if (mob_is(record, &mob_sequence_type_layout))
            ((struct mob_sequence_type *)record)->parent.record = parent;
    }
    mob_resolve_labels(l->writer);
}

static void mark_exceptional_names(struct lowerer *l)
{
    EACH (record, l->space->tables[MOB_SYMBOLS])
        for (size_t i = 0; i < record->layout->bits.field_count; i++)
            if (mob_field(record, i)->neutral && mob_slots(record)[i].record)
                ((struct mob_record *)mob_slots(record)[i].record)->type_uses++;
    EACH (record, l->identifiers) {
        struct mob_identifier *name = (struct mob_identifier *)record;
        bool bare_arm = record->use == USE_TYPE &&
                        record->declaration->variable->kind == VARIABLE_ARM && !record->type_uses;
        if (record->use != USE_TYPE || bare_arm || !mob_may_name(name))
            continue;
        bool names = ((struct mob_record *)name->info.record)->note == name;
        if (names != mob_usually_names(name))
            name->declared.number = MOB_EXCEPTIONAL_NAME;
        else if (name->declared.number == MOB_EXCEPTIONAL_NAME)
            name->declared.number = 0;
    }
}

void mob_finish_types(struct lowerer *l)
{
    give_parents(l);
    mark_exceptional_names(l);
}
