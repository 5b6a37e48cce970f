// Lifts identifiers into variables: data, constants, procedures' names, types' names, fields.
#include "formats/mesa/constants.h"
#include "formats/mesa/keys.h"
#include "readers/mesa/symbols.h"

struct type *mob_widen(struct lifter *l, void *record, struct type *type, int64_t bits)
{
    if (!mob_is_scalar(record) || bits <= 0 || bits > 2 * MOB_WORD ||
        bits == mob_width(l->reader, record))
        return type;
    struct type *wider = type_new(l->job, TYPE_ALIAS);
    wider->target = type;
    wider->size = expr_constant(l->job, bits);
    return wider;
}

// A string constant is a pointer to characters that have no address here, so it shows as those.
// Other constants get their values once their types are known: see constants.c.
static void lift_string(struct lifter *l, const struct mob_identifier *identifier,
                        struct variable *constant)
{
    const struct mob_record *literal = mob_constant_literal(note_of(identifier)->extension);
    if (!identifier->extended.number || !mob_is(literal, &mob_string_literal_layout) ||
        !mob_may_repeat(literal))
        return;
    struct bytes characters = mob_characters(l->job, literal->text, "string");
    if (!characters.size)
        return;
    constant->data = image_of_bytes(characters);
    constant->type = type_new(l->job, TYPE_STRING);
    constant->type->length = expr_constant(l->job, characters.size);
}

// A small record or array lies at the right of a larger field.
static int64_t lead(struct lifter *l, const struct mob_identifier *identifier)
{
    int64_t bits = mob_bits(l->reader, identifier->type.record), size = identifier->info.number;
    return !mob_is_scalar(identifier->type.record) && bits && bits < size &&
                   size <= l->space->dialect->word
               ? size - bits
               : 0;
}

static void place_in_frame(struct lifter *l, const struct mob_identifier *identifier,
                           struct variable *variable)
{
    const struct mob_context *context = identifier->context.record;
    bool global = context && context->level.number == MOB_LEVEL_GLOBAL;
    int64_t offset = identifier->value.number + lead(l, identifier);
    variable->storage = global ? STORAGE_STATIC : STORAGE_AUTOMATIC;
    variable->type = mob_widened(l, identifier->type.record, identifier->info.number);
    struct expr place = {EXPR_FRAME, .n = {0, offset}};
    if (global)
        place = (struct expr){EXPR_GLOBAL, .n = {offset}};
    else if (identifier->up_level.number)
        place = (struct expr){EXPR_NATIVE, .n = {offset}, .name = MOB_EXTENSION_PLACE};
    variable->location = expr_new(l->job, place);
}

// A variant part is put where the offsets of its arms count from, and a sequence after its tag.
static void place_in_record(struct lifter *l, const struct mob_identifier *field,
                            struct variable *member)
{
    void *type = field->type.record;
    const struct mob_context *list = note_of(field)->list;
    int64_t base = field->record.declaration->base = list ? note_of(list)->base : 0;
    int64_t offset = field->value.number + lead(l, field) - base;
    if (mob_is(type, &mob_union_type_layout)) {
        offset = note_of(type)->base;
    } else if (mob_is(type, &mob_sequence_type_layout)) {
        const struct mob_identifier *tag = mob_stored_tag(type);
        offset = field->value.number + field->info.number;
        if (tag && offset < tag->value.number + tag->info.number)
            offset = tag->value.number + tag->info.number;
    }
    member->kind = VARIABLE_MEMBER;
    member->type = mob_widened(l, type, field->info.number);
    member->offset = offset >= 0 ? expr_constant(l->job, offset) : NULL;
}

static void lift_type_name(struct lifter *l, struct mob_identifier *identifier,
                           struct variable *variable, enum mob_place place)
{
    variable->kind = place == IN_VARIANTS ? VARIABLE_ARM : VARIABLE_TYPE;
    if (!variable->name)
        variable->name = MOB_UNNAMED;
    // An arm's name is seldom used as a type.
    bool bare = place == IN_VARIANTS && !identifier->record.type_uses &&
                mob_is_record_type(identifier->info.record);
    variable->type = mob_type(l, bare ? identifier->info.record : identifier);
}

static void declare(struct lifter *l, struct mob_identifier *identifier, struct variable *variable)
{
    APPEND(l->job, l->lifted, {.record = &identifier->record});
    identifier->record.declaration->variable = variable;
    bool string = variable->type && variable->type->kind == TYPE_STRING;
    note_of(identifier)->usual_type = string ? NULL : identifier->type.record;
}

void mob_lift_hidden(struct lifter *l, void *holder, const char *key,
                     struct mob_identifier *identifier, struct variable *variable)
{
    mob_nest(holder, key, identifier);
    declare(l, identifier, variable);
}

struct variable *mob_lift_identifier(struct lifter *l, struct mob_identifier *identifier,
                                     enum mob_place place)
{
    struct variable *variable = NEW(l->job, struct variable);
    enum mob_use use = identifier->record.use;
    void *type = identifier->type.record;
    variable->name = identifier->name.text;
    mob_house(l->reader, identifier, &variable->attributes, &variable->origin);
    if (use == USE_TYPE) {
        lift_type_name(l, identifier, variable, place);
    } else if (place == IN_ENUMERATION) {
        variable->kind = VARIABLE_CONSTANT;
        variable->value = expr_constant(l->job, identifier->value.number);
    } else if (use == USE_DATA && place == IN_RECORD) {
        place_in_record(l, identifier, variable);
    } else if (use == USE_DATA && place == IN_FRAME && identifier->value.number >= 0) {
        place_in_frame(l, identifier, variable);
    } else {
        if (use == USE_CONSTANT)
            lift_string(l, identifier, variable);
        bool item = use != USE_DATA && !identifier->constant.number;
        bool transfer = mob_is(mob_under_type(type), &mob_transfer_type_layout);
        variable->kind = variable->data.count ? VARIABLE_CONSTANT
                         : use == USE_PROCEDURE || use == USE_INLINE_ITEM || (item && transfer)
                             ? VARIABLE_ENTRY
                             : VARIABLE_DATA;
        variable->storage = item ? STORAGE_EXTERNAL : STORAGE_NONE;
        if (!variable->type)
            variable->type = mob_type(l, type);
    }
    declare(l, identifier, variable);
    return variable;
}

void mob_lift_list(struct lifter *l, struct mob_context *context, variable_list *list,
                   enum mob_place place)
{
    struct mob_identifier *previous = NULL;
    EACH (record, context->record.items) {
        struct mob_identifier *identifier = (struct mob_identifier *)record;
        struct mob_identifier *tag = note_of(identifier)->tag;
        if (tag && place == IN_RECORD) {
            struct variable *member = mob_lift_identifier(l, tag, IN_RECORD);
            APPEND(l->job, *list, member);
            record->declaration->tag = member;
            tag->record.declaration->previous = previous;
        }
        record->declaration->previous = previous;
        struct variable *variable = mob_lift_identifier(l, identifier, place);
        APPEND(l->job, *list, variable);
        previous = identifier;
    }
}

// What follows an identifier is the next of its context, by whichever means its place allows.
static void keep_chain(struct lifter *l, struct mob_identifier *identifier)
{
    struct mob_record *record = &identifier->record, *next = record->declaration->next.record;
    const struct mob_context *list = note_of(identifier)->list;
    bool within = next && list && note_of(next)->list == list;
    if (next && !within)
        mob_keep_reference(l->reader, record, KEY_next, next);
    if (record->items.count && identifier->chain_bit.number)
        mob_keep_reference(l->reader, record, KEY_base,
                           ((struct mob_chain_word *)record->items.items[0])->symbol.record);
    else
        set_flag(l->job, &record->origin, KEY_linked, record->items.count);
    if (record->items.count)
        set_value(l->job, &record->origin, KEY_word, record->items.items[0]->origin);
}

// The literal that the variable's value or data gives need not say it again.
static void keep_extension(struct lifter *l, struct mob_identifier *identifier)
{
    struct mob_extension *extension = note_of(identifier)->extension;
    const struct variable *variable = identifier->record.declaration->variable;
    if (!extension)
        return;
    struct mob_extension *usual = mob_usual(extension);
    struct mob_record *literal = mob_constant_literal(extension);
    bool neutral = identifier->extended.number && variable->kind == VARIABLE_CONSTANT && literal;
    mob_nest(identifier, KEY_extension, extension);
    usual->identifier = extension->identifier;
    if (neutral && literal->uses == 1)
        note_of(literal)->neutral = true;
    bool expected = neutral && mob_needs_literal(l->space, variable);
    if (expected && literal == extension->tree.record &&
        literal->layout == mob_literal_class(variable) && literal->uses == 1) {
        mob_nest(extension, KEY_tree, literal);
        usual->tree = extension->tree;
        mob_keep(l->reader, literal, mob_usual(literal));
    } else {
        mob_want(l->reader, extension);
    }
    mob_keep(l->reader, extension, usual);
}

void mob_keep_identifier(struct lifter *l, struct mob_identifier *identifier)
{
    struct mob_record *record = &identifier->record;
    const char *name = record->declaration->variable->name;
    struct mob_identifier usual_record = *l->plain_identifier, *usual = &usual_record;
    usual->type.record = note_of(identifier)->usual_type;
    usual->name.text = record->use == USE_TYPE && same_text(name, MOB_UNNAMED) ? NULL : name;
    usual->context.record = note_of(identifier)->list;
    mob_usual_flags(usual, record->declaration);
    usual->extended.number = note_of(identifier)->extension != NULL;
    usual->chain_bit = identifier->chain_bit;
    usual->info = mob_usual_info(identifier);
    usual->value.number = mob_usual_value(identifier);
    mob_declared(identifier);
    mob_keep(l->reader, identifier, usual);
    keep_chain(l, identifier);
    keep_extension(l, identifier);
}
