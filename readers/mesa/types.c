// Lifts the classes of types.
//
// A type is made empty when it is first needed and filled in its turn, so that no chain of
// references deepens the stack. A type that only one identifier names bears that name; any other
// name is an alias. What the model has no kind for is opaque, and its "class" attribute says more.
#include "formats/mesa/keys.h"
#include "readers/mesa/symbols.h"

enum { WIDEST_NUMBER = 128 };

static struct type *predefined(struct lifter *l, const struct mob_record *record)
{
    bool mode = record == l->space->mode;
    struct type *type = type_new(l->job, mode ? TYPE_OPAQUE : TYPE_INTEGER);
    type->name = record->layout->class;
    type->is_unsigned = !mode;
    type->size = mode ? NULL : expr_constant(l->job, l->space->dialect->word);
    return type;
}

struct type *mob_type(struct lifter *l, void *any)
{
    struct mob_record *record = any;
    if (!record || record == l->space->mode || record == l->space->unspecified)
        return record ? predefined(l, record) : NULL;
    if (note_of(record)->namer)
        record = &note_of(record)->namer->record;
    struct mob_note *note = note_of(record);
    if (!note->type) {
        note->type = type_new(l->job, TYPE_OPAQUE);
        APPEND(l->job, l->types, record);
    }
    note->type_uses++;
    return note->type;
}

// For a reference that the writer will not follow, and so must find in the unit's list.
struct type *mob_derived_type(struct lifter *l, void *record)
{
    if (mob_is(record, &mob_identifier_layout) && !mob_is_type_name(record))
        return NULL;
    mob_type(l, record);
    return mob_type(l, record);
}

static void fill_number(struct mob_record *record, struct type *type, int64_t bits)
{
    bool character = mob_is(record, &mob_basic_type_layout) &&
                     ((struct mob_basic_type *)record)->code.number == MOB_CODE_CHARACTER;
    bool real = mob_is(record, &mob_real_type_layout);
    if (!bits || bits > WIDEST_NUMBER)
        return;
    type->kind = real ? TYPE_FLOAT : character ? TYPE_CHARACTER : TYPE_INTEGER;
    type->is_unsigned = type->kind == TYPE_INTEGER && !mob_is(record, &mob_signed_type_layout);
}

static void lift_tag(struct lifter *l, struct mob_record *record, struct mob_slot *usual,
                     struct type **tag_type)
{
    struct mob_identifier *tag = mob_tag_of(record), *field = note_of(record)->field;
    usual->record = mob_made_up(record);
    if (!tag)
        return;
    if (!note_of(tag)->dissolved || (field && note_of(field)->tag)) {
        *tag_type = mob_derived_type(l, tag->type.record);
    } else {
        struct variable *hidden = NEW(l->job, struct variable);
        hidden->kind = VARIABLE_MEMBER;
        hidden->type = *tag_type = mob_type(l, tag->type.record);
        mob_lift_hidden(l, record, KEY_tag, tag, hidden);
        if (mob_stored_tag(record))
            mob_want(l->reader, tag);
    }
    if (note_of(tag)->dissolved)
        usual->record = tag;
}

static void fill_arms(struct lifter *l, struct mob_union_type *variants, struct type *type)
{
    struct mob_identifier *tag = mob_tag_of(variants);
    int64_t bias = tag ? mob_bias(tag->type.record) : 0, size = 0;
    const struct mob_context *context = variants->context.record;
    EACH (arm, type->members) {
        struct mob_identifier *name = (void *)context->record.items.items[arm_index];
        struct case_range *range = NEW(l->job, struct case_range);
        range->low = range->high = name->value.number + bias;
        APPEND(l->job, arm->cases, range);
        arm->offset = expr_constant(l->job, 0);
        name->record.declaration->base = bias;
        if (mob_bits(l->reader, name) > size)
            size = mob_bits(l->reader, name);
    }
    type->size = expr_constant(l->job, size - note_of(variants)->base);
    if (tag && note_of(variants)->field)
        type->tag = tag->name.text;
}

// Of another module's type, the compiler copies only the members that this one uses. Its flag may
// deny that they are all there when they plainly are.
static bool is_incomplete(const struct mob_record *type, const struct mob_context *context)
{
    if (!mob_is(context, &mob_included_context_layout) ||
        ((const struct mob_included_context *)context)->complete.number)
        return false;
    const mob_records *members = &context->record.items;
    if (mob_is(type, &mob_enumerated_type_layout))
        return (int64_t)members->count <= ((const struct mob_enumerated_type *)type)->range.number;
    int64_t bits = 0;
    EACH (member, *members)
        bits += member->use == USE_DATA ? ((struct mob_identifier *)member)->info.number : 0;
    return !mob_is_record_type(type) || bits != mob_stated_length(type);
}

// Of the types that share a context, the first lists it and the others are its aliases.
static bool fill_members(struct lifter *l, struct mob_record *record, struct mob_slot *usual,
                         struct type *type, enum type_kind kind)
{
    struct mob_context *context = mob_context_of(record);
    if (context && !note_of(context)->for_type)
        return false;
    if (context && note_of(context)->owner) {
        type->kind = TYPE_ALIAS;
        type->target = mob_derived_type(l, note_of(context)->owner);
        if (mob_width(l->reader, record) == mob_width(l->reader, note_of(context)->owner))
            type->size = NULL;
        return false;
    }
    type->kind = kind;
    usual->record = mob_made_up(record);
    if (!context)
        return true;
    note_of(context)->owner = record;
    type->incomplete = is_incomplete(record, context);
    usual->record = context;
    mob_lift_context(l, record, context, MOB_LEVEL_RECORD, NULL);
    mob_lift_list(l, context, &type->members, mob_place_in(record));
    if (kind == TYPE_ENUMERATION)
        EACH (constant, context->record.items)
            note_of(constant)->usual_type =
                note_of(record)->namer ? (void *)note_of(record)->namer : record;
    return true;
}

static struct dimension *fill_elements(struct lifter *l, struct type *type, void *element,
                                       bool packed)
{
    int64_t bits = mob_bits(l->reader, element), stride = mob_element_bits(l->space, bits, packed);
    struct dimension *dimension = add_dimension(l->job, type, NULL, NULL);
    type->kind = TYPE_ARRAY;
    type->size = NULL;
    type->packed = packed;
    type->target = mob_widened(l, element, stride);
    if (stride != bits && !mob_is_scalar(element))
        dimension->stride = expr_constant(l->job, stride);
    return dimension;
}

static void fill_array(struct lifter *l, struct mob_array_type *array, struct type *type)
{
    struct dimension *dimension =
        fill_elements(l, type, array->element.record, array->packed.number);
    int64_t lower, upper;
    mob_bounds(l->reader, array->index.record, &lower, &upper);
    dimension->index = mob_type(l, array->index.record);
    dimension->lower = expr_constant(l->job, lower);
    dimension->upper = expr_constant(l->job, upper);
}

// The tag holds the number of elements, less any bias.
static void fill_sequence(struct lifter *l, struct mob_sequence_type *sequence,
                          struct mob_sequence_type *usual, struct type *type)
{
    struct job *job = l->job;
    struct dimension *dimension =
        fill_elements(l, type, sequence->element.record, sequence->packed.number);
    struct mob_identifier *tag = mob_tag_of(sequence);
    int64_t lower = 0, upper;
    usual->element = sequence->element;
    lift_tag(l, &sequence->record, &usual->tag, &dimension->index);
    if (tag)
        mob_bounds(l->reader, tag->type.record, &lower, &upper);
    dimension->lower = expr_constant(job, lower);
    if (!tag || !mob_stored_tag(sequence))
        return;
    const struct expr *place = expr_new(job, (struct expr){EXPR_OBJECT, .n = {tag->value.number}});
    const struct expr *count =
        expr_new(job, (struct expr){EXPR_LOAD_UNSIGNED, .n = {tag->info.number}, .a = place});
    dimension->upper =
        expr_subtract(job, count, expr_constant(job, 1 - mob_bias(tag->type.record)));
}

static void fill_subrange(struct lifter *l, struct mob_subrange_type *subrange, struct type *type)
{
    int64_t lower, upper;
    mob_bounds(l->reader, subrange, &lower, &upper);
    type->kind = TYPE_SUBRANGE;
    type->target = mob_type(l, subrange->base.record);
    type->lower = expr_constant(l->job, lower);
    type->upper = expr_constant(l->job, upper);
    type->bias = mob_bias(subrange);
}

static void fill_relative(struct lifter *l, struct mob_relative_type *relative,
                          struct mob_relative_type *usual, struct type *type)
{
    void *result = relative->result.record;
    const struct mob_ref_type *ref =
        !mob_is(result, &mob_identifier_layout) || mob_is_type_name(result) ? mob_under_type(result)
                                                                            : NULL;
    type->kind = TYPE_OFFSET;
    if (ref && mob_is(ref, &mob_ref_type_layout))
        type->target = mob_derived_type(l, ref->target.record);
    usual->offset.record = usual->result.record = mob_made_up(relative);
}

static void fill_pointer(struct lifter *l, struct type *type, enum type_kind kind,
                         const struct mob_slot *target, struct mob_slot *usual)
{
    type->kind = kind;
    type->target = mob_type(l, target->record);
    *usual = *target;
}

// LONG makes a number, pointer or descriptor a word longer.
static void fill_long(struct lifter *l, struct mob_long_type *record, struct mob_long_type *usual,
                      struct type *type)
{
    struct mob_record *own = mob_own_base(&record->record),
                      *base = mob_under_type(record->base.record);
    bool pointer = mob_is(base, &mob_ref_type_layout);
    usual->base.record = own ? own : mob_made_up(record);
    if (!type->name)
        type->name = mob_long_name(record);
    if (mob_is_scalar(record)) {
        type->kind = TYPE_INTEGER;
        type->is_unsigned = !mob_is_signed(record);
    }
    if (!pointer && !mob_is(base, &mob_descriptor_type_layout))
        return;
    const struct mob_slot *target = pointer ? &((struct mob_ref_type *)base)->target
                                            : &((struct mob_descriptor_type *)base)->array;
    type->kind = pointer ? TYPE_POINTER : TYPE_DESCRIPTOR;
    type->target = (own ? mob_type : mob_derived_type)(l, target->record);
    if (!own)
        return;
    mob_nest(record, KEY_base, own);
    mob_slots(mob_lifted(l, own))[target - mob_slots(own)] = *target;
}

static void fill_composite(struct lifter *l, struct mob_record *record, void *usual,
                           struct type *type)
{
    if (mob_is_record_type(record)) {
        fill_members(l, record, &((struct mob_record_type *)usual)->context, type, TYPE_RECORD);
        type->packed =
            type->kind == TYPE_RECORD && ((struct mob_record_type *)record)->packed.number;
    } else if (mob_is(record, &mob_enumerated_type_layout)) {
        const struct mob_enumerated_type *values = (struct mob_enumerated_type *)record;
        if (!values->context.record && values->range.number == 1 && !values->empty.number)
            type->kind = TYPE_BOOLEAN; // two values, and no names for them
        else
            fill_members(l, record, &((struct mob_enumerated_type *)usual)->context, type,
                         TYPE_ENUMERATION);
    } else if (mob_is(record, &mob_union_type_layout)) {
        struct mob_union_type *variants = usual;
        type->size = NULL;
        if (!fill_members(l, record, &variants->context, type, TYPE_VARIANTS))
            return;
        fill_arms(l, (struct mob_union_type *)record, type);
        lift_tag(l, record, &variants->tag, &type->target);
    } else if (mob_is(record, &mob_array_type_layout)) {
        fill_array(l, (struct mob_array_type *)record, type);
        ((struct mob_array_type *)usual)->element = ((struct mob_array_type *)record)->element;
        ((struct mob_array_type *)usual)->index = ((struct mob_array_type *)record)->index;
    } else if (mob_is(record, &mob_sequence_type_layout)) {
        fill_sequence(l, (struct mob_sequence_type *)record, usual, type);
    }
}

static void fill_type(struct lifter *l, struct mob_record *record, struct type *type)
{
    const struct mob_layout *class = record->layout;
    int64_t bits = mob_bits(l->reader, record);
    void *usual = mob_lifted(l, record);
    l->lifted.items[l->lifted.count - 1].type = type;
    mob_house(l->reader, record, &type->attributes, &type->origin);
    if (!type->name)
        type->name = mob_intrinsic_name(l->space, class, bits);
    type->size =
        expr_constant(l->job, mob_width(l->reader, record) - mob_base_of(mob_context_of(record)));
    if (class == &mob_basic_type_layout || class == &mob_signed_type_layout ||
        class == &mob_unsigned_type_layout || class == &mob_real_type_layout) {
        fill_number(record, type, bits);
    } else if (class == &mob_ref_type_layout) {
        fill_pointer(l, type, TYPE_POINTER, &((struct mob_ref_type *)record)->target,
                     &((struct mob_ref_type *)usual)->target);
    } else if (class == &mob_descriptor_type_layout) {
        fill_pointer(l, type, TYPE_DESCRIPTOR, &((struct mob_descriptor_type *)record)->array,
                     &((struct mob_descriptor_type *)usual)->array);
    } else if (class == &mob_long_type_layout) {
        fill_long(l, (struct mob_long_type *)record, usual, type);
    } else if (class == &mob_zone_type_layout) {
        type->kind = TYPE_POINTER;
    } else if (class == &mob_transfer_type_layout) {
        type->kind = TYPE_PROCEDURE;
        mob_lift_signature(l, (struct mob_transfer_type *)record, usual, type);
    } else if (class == &mob_relative_type_layout) {
        fill_relative(l, (struct mob_relative_type *)record, usual, type);
    } else if (class == &mob_subrange_type_layout) {
        fill_subrange(l, (struct mob_subrange_type *)record, type);
        ((struct mob_subrange_type *)usual)->base = ((struct mob_subrange_type *)record)->base;
    } else if (class == &mob_opaque_type_layout) {
        ((struct mob_opaque_type *)usual)->identifier.record = note_of(record)->namer;
        if (!((struct mob_opaque_type *)record)->length_known.number)
            type->size = NULL;
    } else {
        fill_composite(l, record, usual, type);
    }
    if (type->kind == TYPE_OPAQUE && class != &mob_opaque_type_layout && !bits)
        type->size = NULL;
    // A record's class waits until its parent is known.
    if (type->kind != TYPE_RECORD)
        mob_keep_class(record, mob_usual_class(l->space, type));
}

static void fill_named(struct lifter *l, struct mob_identifier *name, struct type *type)
{
    struct mob_record *record = name->info.record, *holder = record;
    type->name = name->name.text ? name->name.text : MOB_UNNAMED;
    if (record && note_of(record)->namer == name) {
        fill_type(l, record, type);
    } else {
        holder = mob_holder(l->space);
        mob_house(l->reader, holder, &type->attributes, &type->origin);
        type->kind = TYPE_ALIAS;
        type->target = mob_type(l, record);
    }
    if (note_of(name)->list)
        return;
    struct variable *variable = NEW(l->job, struct variable);
    *variable = (struct variable){.kind = VARIABLE_TYPE, .name = type->name, .type = type};
    mob_lift_hidden(l, holder, KEY_declaration, name, variable);
}

static void fill_types(struct lifter *l)
{
    while (l->types_filled < l->types.count) {
        struct mob_record *record = l->types.items[l->types_filled++];
        if (mob_is(record, &mob_identifier_layout))
            fill_named(l, (struct mob_identifier *)record, note_of(record)->type);
        else
            fill_type(l, record, note_of(record)->type);
    }
}

static bool is_unreached(const struct lifter *l, const struct mob_record *record)
{
    const struct mob_note *note = note_of(record);
    if (mob_is(record, &mob_identifier_layout))
        return mob_is_type_name(record) && !note->list && !note->type;
    return record->at && record != l->space->mode && record != l->space->unspecified &&
           !note->dissolved && !note->held &&
           !note_of(note->namer ? &note->namer->record : record)->type;
}

// A procedure's type has a size only where it is the type of a datum.
static void drop_procedure_sizes(struct lifter *l)
{
    struct map data = {.job = l->job};
    EACH (record, l->space->tables[MOB_SYMBOLS]) {
        const struct mob_declaration *declaration = record->declaration;
        if (declaration && declaration->variable->kind == VARIABLE_ENTRY)
            continue;
        for (size_t i = 0; i < record->layout->bits.field_count; i++)
            if (mob_field(record, i)->neutral)
                map_set_pointer(&data, mob_slots(record)[i].record, record);
    }
    EACH (record, l->types) {
        struct type *type = note_of(record)->type;
        if (mob_is(record, &mob_transfer_type_layout) && !map_find_pointer(&data, record) &&
            expr_constant_or(type->size, 0) == MOB_WORD)
            type->size = NULL;
    }
}

void mob_lift_types(struct lifter *l)
{
    fill_types(l);
    EACH (record, l->space->tables[MOB_SYMBOLS]) {
        if (!is_unreached(l, record))
            continue;
        mob_derived_type(l, record);
        fill_types(l);
    }
    drop_procedure_sizes(l);
    EACH (record, l->types) {
        const struct mob_note *note = note_of(record);
        if (note->type_uses > 1 || mob_is(record, &mob_identifier_layout))
            APPEND(l->job, l->unit->types, note->type);
    }
}
