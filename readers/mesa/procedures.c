// Lifts transfer types, and gives a procedure's scope its parameters and results.
//
// A transfer type has a record of arguments and one of results. Where nothing else uses such a
// record, it is no entity: its fields are the procedure's parameters, or its result. The first
// scope with that signature holds them, with their places in the frame, and the type has copies.
#include "formats/mesa/keys.h"
#include "readers/mesa/symbols.h"

static struct mob_context *fields_of(const void *record)
{
    return mob_is_record_type(record) ? mob_context_of(record) : NULL;
}

static void survey_record(struct mob_record *record)
{
    struct mob_context *context = fields_of(record);
    if (!record || !context || !mob_is(record, &mob_record_type_layout) || record->uses != 1 ||
        note_of(context)->scope || note_of(context)->type_count != 1)
        return;
    EACH (field, context->record.items)
        if (field->use != USE_DATA)
            return;
    note_of(record)->dissolved = note_of(context)->for_arguments = true;
}

void mob_survey_signature(struct mob_transfer_type *signature)
{
    survey_record(signature->arguments.record);
    survey_record(signature->results.record);
}

// Only a body's own copy of its signature has places in the frame. Any other counts from zero, as
// a frame's extension and a BCD's frames do too.
bool mob_lies_in_frame(const struct mob_identifier *parameter)
{
    if (dialect_of(parameter)->bcd)
        return note_of(parameter)->list->level.number >= MOB_LEVEL_LOCAL;
    return parameter->up_level.number || parameter->value.number >= mob_dialect.frame_start;
}

static bool is_in_frame(const struct mob_context *context)
{
    EACH (field, context->record.items)
        if (!mob_lies_in_frame((struct mob_identifier *)field))
            return false;
    return true;
}

static void copy_fields(struct lifter *l, const void *record, variable_list *list,
                        enum variable_kind kind)
{
    const struct mob_context *context = fields_of(record);
    if (!context || (l->copies_left -= context->record.items.count) < 0)
        return;
    int64_t offset = 0;
    EACH (item, context->record.items) {
        const struct mob_identifier *field = (struct mob_identifier *)item;
        if (item->use != USE_DATA)
            continue;
        struct variable *copy = add_variable(l->job, list, kind, field->name.text);
        int64_t bits = round_up(mob_bits(l->reader, field->type.record), l->space->dialect->word);
        mob_derived_type(l, field->type.record);
        copy->type = mob_widened(l, field->type.record, kind == VARIABLE_MEMBER ? bits : 0);
        if (kind == VARIABLE_MEMBER)
            copy->offset = expr_constant(l->job, offset);
        offset += bits;
    }
}

static void lift_fields(struct lifter *l, struct mob_context *context, variable_list *list,
                        enum variable_kind kind, bool in_frame)
{
    size_t first = list->count;
    mob_lift_list(l, context, list, in_frame ? IN_FRAME : IN_ARGUMENTS);
    EACH (field, context->record.items) {
        list->items[first + field_index]->kind = kind;
        field->declaration->argument = true;
    }
}

static void lift_scope_fields(struct lifter *l, struct mob_record *record, struct scope *scope,
                              enum variable_kind kind, bool first)
{
    struct mob_context *context = fields_of(record);
    if (!context || note_of(context)->scope == scope)
        return;
    if (first && record && note_of(record)->dissolved)
        lift_fields(l, context, &scope->variables, kind,
                    is_in_frame(context) && mob_has_frame(l, scope));
    else
        copy_fields(l, record, &scope->variables, kind);
}

void mob_lift_parameters(struct lifter *l, struct mob_transfer_type *signature, struct scope *scope)
{
    bool first = !map_find_pointer(&l->signatures, signature);
    if (first)
        map_set_pointer(&l->signatures, signature, scope);
    lift_scope_fields(l, signature->arguments.record, scope, VARIABLE_PARAMETER, first);
    lift_scope_fields(l, signature->results.record, scope, VARIABLE_RESULT, first);
}

static void lift_record(struct lifter *l, struct mob_transfer_type *signature, const char *key,
                        struct mob_record_type *record)
{
    struct mob_context *context = record->context.record;
    variable_list *fields = NEW(l->job, variable_list);
    EACH (field, context->record.items)
        APPEND(l->job, *fields, (struct variable *)field->declaration->variable);
    mob_nest(signature, key, record);
    if (!fields->count)
        mob_want(l->reader, record);
    ((struct mob_record_type *)mob_lifted(l, record))->context = record->context;
    l->lifted.items[l->lifted.count - 1].arguments = fields;
    mob_lift_context(l, record, context, mob_argument_level(l->space, fields), NULL);
}

static void lift_only_result(struct lifter *l, struct mob_transfer_type *signature,
                             struct type *type, struct mob_identifier *field)
{
    struct variable *result = NEW(l->job, struct variable);
    result->kind = VARIABLE_RESULT;
    result->type = type->target = mob_type(l, field->type.record);
    mob_lift_hidden(l, signature, KEY_result, field, result);
    field->record.declaration->argument = true;
    // Else the type would be taken for several results, or for none.
    if (!result->type || mob_is_record_type(field->type.record))
        mob_want(l->reader, field);
}

static void fill_results(struct lifter *l, struct mob_transfer_type *signature, struct type *type,
                         bool owned)
{
    struct mob_record *record = signature->results.record;
    struct mob_context *context = fields_of(record);
    size_t count = context ? context->record.items.count : 0;
    struct mob_identifier *first = count ? (void *)context->record.items.items[0] : NULL;
    if (count == 1 && owned) {
        lift_only_result(l, signature, type, first);
    } else if (count == 1) {
        type->target =
            first->record.use == USE_DATA ? mob_derived_type(l, first->type.record) : NULL;
    } else if (count) {
        type->target = type_new(l->job, TYPE_RECORD);
        variable_list *members = &type->target->members;
        if (!owned) {
            copy_fields(l, record, members, VARIABLE_MEMBER);
            return;
        }
        lift_fields(l, context, members, VARIABLE_MEMBER, false);
        int64_t offset = 0;
        EACH (member, *members) {
            void *its =
                ((struct mob_identifier *)context->record.items.items[member_index])->type.record;
            int64_t bits = round_up(mob_bits(l->reader, its), l->space->dialect->word);
            member->type = mob_widen(l, its, member->type, bits);
            member->offset = expr_constant(l->job, offset);
            offset += bits;
        }
    } else if (!context) {
        type->target = mob_derived_type(l, record);
    }
}

void mob_lift_signature(struct lifter *l, struct mob_transfer_type *signature,
                        struct mob_transfer_type *usual, struct type *type)
{
    struct mob_record_type *arguments = signature->arguments.record,
                           *results = signature->results.record;
    bool has_scope = map_find_pointer(&l->signatures, signature) != NULL;
    bool own_arguments = arguments && note_of(arguments)->dissolved;
    bool own_results = results && note_of(results)->dissolved;
    if (own_arguments && !has_scope)
        lift_fields(l, arguments->context.record, &type->members, VARIABLE_PARAMETER, false);
    else
        copy_fields(l, arguments, &type->members, VARIABLE_PARAMETER);
    fill_results(l, signature, type, own_results && !has_scope);
    if (own_arguments) {
        usual->arguments = signature->arguments;
        lift_record(l, signature, KEY_arguments, arguments);
    }
    if (own_results) {
        usual->results = signature->results;
        lift_record(l, signature, KEY_results, results);
    }
}
