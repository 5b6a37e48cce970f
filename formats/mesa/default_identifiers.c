// The uses of identifiers, and their usual fields: see defaults.h.

#include "formats/mesa/constants.h"
#include "formats/mesa/keys.h"
#include "ir/support/text.h"

#include <string.h>

bool mob_is_type_name(const void *record)
{
    const struct mob_identifier *identifier = record;
    return mob_is(record, &mob_identifier_layout) &&
           mob_is(identifier->type.record, &mob_mode_layout);
}

bool mob_is_record_type(const void *record)
{
    return mob_is(record, &mob_record_type_layout) ||
           mob_is(record, &mob_linked_record_type_layout);
}

bool mob_is_callable(const void *body)
{
    return mob_is(body, &mob_procedure_layout) || mob_is(body, &mob_internal_procedure_layout);
}

void *mob_under_type(void *type)
{
    for (unsigned steps = 0; mob_is(type, &mob_identifier_layout); steps++) {
        const struct mob_identifier *name = type;
        struct job *job = name->record.space->job;
        if (!mob_is_type_name(name))
            fail(job, "the identifier '%s' is used as a type, and is none",
                 printable(job, name->name.text));
        if (steps > NESTING_LIMIT)
            fail(job, "the type name '%s' lies on a cycle of names, or a chain of more than %d",
                 printable(job, name->name.text), NESTING_LIMIT);
        type = name->info.record;
    }
    return type;
}

static bool in_interface(const struct mob_record *record)
{
    return ((struct mob_segment_header *)record->space->header)->definitions.number;
}

static int64_t context_level(const struct mob_identifier *identifier)
{
    const struct mob_context *context = identifier->context.record;
    return context ? context->level.number : MOB_LEVEL_RECORD;
}

static enum mob_use constant_use(const struct mob_identifier *identifier)
{
    const struct mob_transfer_type *type = mob_under_type(identifier->type.record);
    bool extended = identifier->extended.number;
    if (mob_is(type, &mob_interface_type_layout) && !extended)
        return USE_COPIED_ITEM;
    if (!mob_is(type, &mob_transfer_type_layout))
        return USE_CONSTANT;
    int64_t mode = type->mode.number;
    bool has_link = mode == MOB_SIGNAL || mode == MOB_ERROR || mode == MOB_PROGRAM;
    if (dialect_of(identifier)->bcd && mode == MOB_PROC &&
        (identifier->link_space.number || in_interface(&identifier->record)))
        return USE_INLINE_ITEM;
    return mode == MOB_PROC || (has_link && !extended) ? USE_PROCEDURE : USE_CONSTANT;
}

enum mob_use mob_identifier_use(const struct mob_identifier *identifier)
{
    if (mob_is_type_name(identifier))
        return USE_TYPE;
    if (identifier->constant.number)
        return constant_use(identifier);
    bool global = context_level(identifier) == MOB_LEVEL_GLOBAL;
    if (in_interface(&identifier->record))
        return identifier->link_space.number || global ? USE_ITEM : USE_DATA;
    enum mob_use imported = dialect_of(identifier)->bcd ? USE_LINKED : USE_IMPORTED;
    if (mob_is(identifier->context.record, &mob_imported_context_layout))
        return imported;
    if (!identifier->link_space.number)
        return USE_DATA;
    return mob_is(identifier->context.record, &mob_included_context_layout) ? USE_COPIED_ITEM
                                                                            : imported;
}

const struct mob_field *mob_refine_identifier(const struct mob_record *record, size_t index)
{
    static const struct mob_field roles[][2] = {
        [USE_UNKNOWN] = {{KEY_info, VARIES}, {KEY_value, VARIES}},
        [USE_TYPE] = {{KEY_target, A_TYPE}, {KEY_code, NUMBER}},
        [USE_DATA] = {{KEY_size, INTEGER}, {KEY_offset, INTEGER}},
        [USE_CONSTANT] = {{KEY_info, NOTE(0)}, {KEY_value, NUMBER}},
        [USE_PROCEDURE] = {{KEY_body, MAYBE(BODIES)}, {KEY_link, LINK}},
        [USE_ITEM] = {{KEY_info, NOTE(0)}, {KEY_slot, NUMBER}},
        [USE_COPIED_ITEM] = {{KEY_info, NOTE(0)}, {KEY_slot, SLOT}},
        [USE_IMPORTED] = {{KEY_info, NOTE(0)}, {KEY_link, LINK}},
        [USE_LINKED] = {{KEY_info, NOTE(0)}, {KEY_link_offset, NUMBER}},
        [USE_INLINE_ITEM] = {{KEY_body, MAYBE(BODIES)}, {KEY_slot, NUMBER}},
    };
    const struct mob_identifier *identifier = (const struct mob_identifier *)record;
    return &roles[record->use][&mob_slots(record)[index] == &identifier->value];
}

bool mob_is_captured(const struct variable *variable)
{
    return expr_is(variable->location, EXPR_NATIVE) &&
           same_text(variable->location->name, MOB_EXTENSION_PLACE);
}

void mob_usual_flags(struct mob_identifier *usual, const struct mob_declaration *declaration)
{
    const struct variable *variable = declaration->variable;
    enum variable_kind kind = variable->kind;
    bool item = variable->storage == STORAGE_EXTERNAL;
    bool constant = kind == VARIABLE_TYPE || kind == VARIABLE_ARM || kind == VARIABLE_CONSTANT ||
                    (kind == VARIABLE_ENTRY && !item);
    usual->constant.number = constant;
    usual->immutable.number = constant || kind == VARIABLE_ENTRY;
    usual->link_space.number = item;
    usual->up_level.number = mob_is_captured(variable);
    if (declaration->procedure)
        usual->public.number = declaration->procedure->external;
}

// Where the model puts a datum, in its frame or record, or -1 if nowhere.
static int64_t stated_offset(const struct variable *variable, int64_t base)
{
    const struct expr *location = variable->location;
    int64_t offset = expr_is(location, EXPR_GLOBAL) || mob_is_captured(variable) ? location->n[0]
                     : expr_is(location, EXPR_FRAME)                             ? location->n[1]
                                                     : expr_constant_or(variable->offset, -1);
    return offset < 0 || offset > INT32_MAX ? -1 : base + offset;
}

static int64_t previous_end(const struct mob_space *space,
                            const struct mob_declaration *declaration)
{
    if (declaration->previous && declaration->previous->record.declaration->end)
        return declaration->previous->record.declaration->end;
    bool in_record = declaration->argument || declaration->variable->kind == VARIABLE_MEMBER;
    return in_record ? declaration->base : space->dialect->frame_start;
}

// A variant part's or sequence's field begins with its tag.
static int64_t tag_offset(const struct mob_space *space, const struct mob_declaration *declaration)
{
    int64_t offset = declaration->tag ? stated_offset(declaration->tag, declaration->base) : -1;
    return offset < 0 ? previous_end(space, declaration) : offset;
}

static int64_t usual_size(const struct mob_space *space, const struct mob_declaration *declaration)
{
    const struct variable *variable = declaration->variable;
    int64_t bits = mob_known_bits(space, variable->type),
            offset = stated_offset(variable, declaration->base);
    if (variable->type &&
        (variable->type->kind == TYPE_VARIANTS || mob_is_sequence(variable->type)))
        return offset < 0 ? bits : offset + bits - tag_offset(space, declaration);
    return declaration->argument && !variable->location ? round_up(bits, space->dialect->word)
                                                        : bits;
}

struct mob_slot mob_usual_info(const struct mob_identifier *identifier)
{
    const struct mob_declaration *declaration = identifier->record.declaration;
    const struct mob_space *space = identifier->record.space;
    switch (identifier->record.use) {
    case USE_TYPE:
        return identifier->info;
    case USE_DATA:
        return (struct mob_slot){.number = usual_size(space, declaration)};
    case USE_CONSTANT:
        return (struct mob_slot){.number =
                                     declaration->variable->type ? space->dialect->no_body : 0};
    case USE_PROCEDURE:
    case USE_INLINE_ITEM:
        return (struct mob_slot){.number = MOB_NO_OFFSET, .record = declaration->body};
    default:
        return (struct mob_slot){0};
    }
}

static int64_t usual_offset(const struct mob_space *space,
                            const struct mob_declaration *declaration, int64_t size)
{
    const struct variable *variable = declaration->variable;
    int64_t bits = mob_known_bits(space, variable->type),
            offset = stated_offset(variable, declaration->base);
    if (variable->type && variable->type->kind == TYPE_VARIANTS)
        return tag_offset(space, declaration);
    if (declaration->argument && !variable->location)
        offset = -1;
    if (offset < 0 && variable->kind == VARIABLE_MEMBER && !declaration->argument)
        return previous_end(space, declaration);
    int64_t word = space->dialect->word;
    if (offset < 0) // in whole words, at their right
        return round_up(previous_end(space, declaration), word) +
               (size > 0 && size < word ? word - size : 0);
    if (mob_is_sequence(variable->type))
        return offset - size;
    // A small record or array lies at the right of a larger field.
    return bits && bits < size && size <= word ? offset - (size - bits) : offset;
}

static bool takes_slot(const struct mob_identifier *identifier)
{
    if (identifier->record.use == USE_TYPE)
        return in_interface(&identifier->record) && context_level(identifier) == MOB_LEVEL_GLOBAL &&
               mob_is(identifier->info.record, &mob_opaque_type_layout);
    return identifier->record.use == USE_ITEM || identifier->record.use == USE_COPIED_ITEM ||
           identifier->record.use == USE_INLINE_ITEM;
}

static int64_t next_slot(const struct mob_declaration *declaration)
{
    return declaration->previous ? declaration->previous->record.declaration->next_slot : 0;
}

int64_t mob_usual_value(const struct mob_identifier *identifier)
{
    const struct mob_space *space = identifier->record.space;
    const struct mob_declaration *declaration = identifier->record.declaration;
    const struct variable *variable = declaration->variable;
    const struct mob_body *body = identifier->info.record;
    if (takes_slot(identifier))
        return next_slot(declaration);
    switch (identifier->record.use) {
    case USE_TYPE:
        if (!variable->cases.count)
            return 0;
        return (int64_t)((uint64_t)variable->cases.items[0]->low - declaration->base);
    case USE_DATA:
        return usual_offset(space, declaration, identifier->info.number);
    case USE_CONSTANT: {
        struct image words = mob_constant_words(space, variable);
        return identifier->extended.number ? 0
                                           : (int64_t)image_get(&words, 0, space->dialect->word);
    }
    case USE_PROCEDURE:
        if (!mob_is_callable(body))
            return 0;
        return pack_mob_link(
            space->job, &(struct mob_link){MOB_LINK_PROCEDURE, MOB_OWN_MODULE, body->entry.number});
    default:
        return 0;
    }
}

void mob_declared(struct mob_identifier *identifier)
{
    struct mob_declaration *declaration = identifier->record.declaration;
    int64_t value = identifier->value.number;
    declaration->next_slot = takes_slot(identifier) ? value + 1 : next_slot(declaration);
    if (identifier->record.use == USE_DATA)
        declaration->end = value + identifier->info.number;
    else if (declaration->previous)
        declaration->end = declaration->previous->record.declaration->end;
}
