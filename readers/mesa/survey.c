// Decides, before any type is lifted, what each record of a symbol segment will be in the model:
// which contexts are a type's members, which tags stand beside their variants, which types bear a
// name. The decisions go in the records' notes, and depend only on how the records are connected.
#include "readers/mesa/symbols.h"

struct mob_context *mob_context_of(const struct mob_record *type)
{
    if (mob_is_record_type(type))
        return ((const struct mob_record_type *)type)->context.record;
    if (mob_is(type, &mob_enumerated_type_layout))
        return ((const struct mob_enumerated_type *)type)->context.record;
    return mob_is(type, &mob_union_type_layout)
               ? ((const struct mob_union_type *)type)->context.record
               : NULL;
}

struct mob_record *mob_own_base(const struct mob_record *type)
{
    struct mob_record *base = mob_is(type, &mob_long_type_layout)
                                  ? ((const struct mob_long_type *)type)->base.record
                                  : NULL;
    bool leads = mob_is(base, &mob_ref_type_layout) || mob_is(base, &mob_descriptor_type_layout);
    return leads && base->uses == 1 ? base : NULL;
}

enum mob_place mob_place_in(const struct mob_record *type)
{
    return mob_is_record_type(type)               ? IN_RECORD
           : mob_is(type, &mob_union_type_layout) ? IN_VARIANTS
                                                  : IN_ENUMERATION;
}

// Whether all the context's identifiers are what the members of such a type must be.
static bool suits(const struct mob_context *context, enum mob_place place)
{
    EACH (record, context->record.items) {
        const struct mob_identifier *identifier = (struct mob_identifier *)record;
        bool fits = place == IN_RECORD ? record->use == USE_DATA
                    : place == IN_ENUMERATION
                        ? record->use == USE_CONSTANT && !identifier->extended.number
                        : record->use == USE_TYPE && mob_is_record_type(mob_under_type(record));
        if (!fits)
            return false;
    }
    return true;
}

static void survey_context(const struct mob_record *type)
{
    struct mob_context *context = mob_context_of(type);
    if (!context || note_of(context)->scope)
        return;
    struct mob_note *note = note_of(context);
    if (!note->type_count++) {
        note->for_type = suits(context, mob_place_in(type));
        note->suited = mob_place_in(type);
    } else if (note->suited != mob_place_in(type)) {
        note->for_type = false;
    }
}

struct mob_identifier *mob_tag_of(const void *type)
{
    void *tag = mob_is(type, &mob_union_type_layout)
                    ? ((const struct mob_union_type *)type)->tag.record
                : mob_is(type, &mob_sequence_type_layout)
                    ? ((const struct mob_sequence_type *)type)->tag.record
                    : NULL;
    return mob_is(tag, &mob_identifier_layout) && ((struct mob_record *)tag)->use == USE_DATA
               ? tag
               : NULL;
}

struct mob_identifier *mob_stored_tag(const void *type)
{
    struct mob_identifier *tag = mob_tag_of(type);
    bool stored = tag && (mob_is(type, &mob_union_type_layout)
                              ? ((const struct mob_union_type *)type)->controlled.number
                              : ((const struct mob_sequence_type *)type)->controlled.number);
    return stored && tag->value.number >= 0 && tag->info.number > 0 &&
                   tag->info.number <= dialect_of(tag)->word
               ? tag
               : NULL;
}

// A tag is in no context. If it is stored, it becomes the member before its variants or sequence.
static void survey_tag(struct mob_record *type, struct map *claimed)
{
    struct mob_identifier *tag = mob_tag_of(type);
    const struct mob_context *arms = mob_context_of(type);
    if (!tag || note_of(tag)->list)
        return;
    bool own_arms = !arms || (note_of(arms)->for_type && note_of(arms)->type_count == 1);
    note_of(tag)->dissolved = own_arms && !map_find_pointer(claimed, tag);
    map_set_pointer(claimed, tag, type);
}

int64_t mob_base_of(const struct mob_context *context)
{
    return context ? note_of(context)->base : 0;
}

// The fields of an arm that is nothing but that, or NULL.
static const struct mob_record *own_fields(const struct mob_identifier *arm)
{
    const struct mob_record *record = arm->info.record;
    const struct mob_context *fields = mob_is_record_type(record) ? mob_context_of(record) : NULL;
    bool sole = fields && !arm->record.type_uses && record->type_uses == 1 && record->uses == 1 &&
                note_of(fields)->for_type && note_of(fields)->type_count == 1;
    return sole ? &fields->record : NULL;
}

// In the file, the fields of arms count from the start of the whole record. In the model they count
// from the first of them, unless an arm is a type in its own right or has a variant part too.
static void survey_arms(struct mob_record *variants)
{
    const struct mob_context *arms = mob_context_of(variants);
    int64_t base = INT64_MAX;
    if (!arms || !note_of(arms)->for_type || note_of(arms)->type_count != 1)
        return;
    EACH (arm, arms->record.items) {
        const struct mob_record *fields = own_fields((struct mob_identifier *)arm);
        if (!fields)
            return;
        int64_t end = mob_stated_length(((struct mob_identifier *)arm)->info.record);
        base = end < base ? end : base;
        EACH (record, fields->items) {
            const struct mob_identifier *field = (struct mob_identifier *)record;
            if (mob_is(field->type.record, &mob_union_type_layout) ||
                mob_is(field->type.record, &mob_sequence_type_layout))
                return;
            base = field->value.number < base ? field->value.number : base;
        }
    }
    if (base <= 0 || !arms->record.items.count)
        return;
    note_of(variants)->held = true;
    note_of(variants)->base = base;
    EACH (arm, arms->record.items) {
        note_of(((struct mob_identifier *)arm)->info.record)->held = true;
        note_of(own_fields((struct mob_identifier *)arm))->base = base;
    }
}

static void survey_last_field(const struct mob_record *context)
{
    if (!note_of(context)->for_type || note_of(context)->suited != IN_RECORD ||
        !context->items.count)
        return;
    struct mob_identifier *field = (void *)context->items.items[context->items.count - 1];
    struct mob_record *type = field->type.record;
    struct mob_identifier *tag = mob_stored_tag(type);
    if (!type || type->type_uses != 1 || note_of(context)->for_arguments)
        return;
    if (mob_is(type, &mob_union_type_layout) && type->uses == 1)
        survey_arms(type);
    if (!tag)
        return;
    bool named = tag->name.text != NULL;
    EACH (other, context->items)
        if (other != &tag->record &&
            same_text(((struct mob_identifier *)other)->name.text, tag->name.text))
            named = false;
    if (named && (note_of(tag)->dissolved || note_of(tag)->list == (void *)context))
        note_of(type)->field = field;
    if (named && note_of(tag)->dissolved)
        note_of(field)->tag = tag;
}

static void survey_name(struct mob_identifier *name)
{
    struct mob_record *type = name->info.record;
    if (!mob_may_name(name) ||
        mob_usually_names(name) == (name->declared.number == MOB_EXCEPTIONAL_NAME))
        return;
    const struct mob_context *list = note_of(name)->list;
    bool arm = list && note_of(list)->for_type && note_of(list)->suited == IN_VARIANTS;
    if (!arm || name->record.type_uses)
        note_of(type)->namer = name;
}

void mob_survey_types(struct lifter *l)
{
    const mob_records *symbols = &l->space->tables[MOB_SYMBOLS];
    struct map tags = {.job = l->job};
    EACH (record, l->space->tables[MOB_EXTENSIONS]) {
        void *identifier = ((struct mob_extension *)record)->identifier.record;
        if (mob_is(identifier, &mob_identifier_layout) && !note_of(identifier)->extension)
            note_of(identifier)->extension = (struct mob_extension *)record;
    }
    EACH (record, *symbols) {
        for (size_t i = 0; i < record->layout->bits.field_count; i++)
            if (mob_field(record, i)->neutral)
                mob_under_type(mob_slots(record)[i].record);
        survey_context(record);
        if (mob_own_base(record))
            note_of(mob_own_base(record))->dissolved = true;
    }
    EACH (record, *symbols) {
        survey_tag(record, &tags);
        mob_refuse_type_cycles(l->reader, record);
        if (mob_is(record, &mob_transfer_type_layout))
            mob_survey_signature((struct mob_transfer_type *)record);
        if (mob_is_type_name(record))
            survey_name((struct mob_identifier *)record);
    }
    EACH (context, l->space->tables[MOB_CONTEXTS])
        survey_last_field(context);
    EACH (record, *symbols)
        mob_survey_width(l->reader, record);
}
