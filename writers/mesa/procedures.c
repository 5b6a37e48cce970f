// Lowers a procedure type's parameters and results into their two records. Where a scope has that
// type and lists them, the scope has the say: it also knows their places in the frame.
#include "formats/mesa/keys.h"
#include "writers/mesa/symbols.h"

static variable_list of_kind(struct job *job, const struct scope *scope, enum variable_kind kind)
{
    variable_list found = {0};
    if (scope)
        EACH (variable, scope->variables)
            if (variable->kind == kind)
                APPEND(job, found, variable);
    return found;
}

// Several results are a record with no name. A single one has its facts in the signature's.
static variable_list results_of(struct lowerer *l, const struct type *type,
                                const struct mob_record *signature)
{
    const struct type *target = type->target;
    variable_list results = {0};
    bool single = mob_has_nested(signature, KEY_result);
    if (!single && target && target->kind == TYPE_RECORD && !target->name &&
        target->members.count > 1)
        return target->members;
    if (!single && !target)
        return results;
    struct variable *result = mob_hidden_variable(l->job, signature->attributes, signature->origin,
                                                  KEY_result, VARIABLE_RESULT);
    result->type = type->target;
    APPEND(l->job, results, result);
    return results;
}

static void *lower_fields(struct lowerer *l, const void *signature, const char *key,
                          const variable_list *fields)
{
    if (!fields->count && !mob_has_nested(signature, key))
        return NULL;
    struct mob_record_type *record = mob_add(l->space, MOB_SYMBOLS, &mob_record_type_layout);
    mob_take_nested(l->writer, record, signature, key);
    struct mob_context *context = record->context.record =
        mob_add_context(l, record, mob_argument_level(l->space, fields), NULL);
    EACH (variable, *fields) {
        struct mob_identifier *field = mob_lower_variable(l, variable);
        field->record.declaration->argument = true;
        mob_enter(l, context, field);
    }
    EACH (field, context->record.items)
        mob_give_type(l, (struct mob_identifier *)field, 0);
    mob_close_context(context);
    mob_usual_arguments(record, fields);
    mob_apply(l->writer, record);
    return record;
}

void mob_fill_signature(struct lowerer *l, const struct type *type,
                        struct mob_transfer_type *signature)
{
    const struct scope *scope = map_find_pointer(&l->signatures, type);
    variable_list arguments = of_kind(l->job, scope, VARIABLE_PARAMETER);
    variable_list results = of_kind(l->job, scope, VARIABLE_RESULT);
    if (!arguments.count)
        arguments = type->members;
    if (!results.count)
        results = results_of(l, type, &signature->record);
    if (!mob_has_label(signature, KEY_arguments))
        signature->arguments.record = lower_fields(l, signature, KEY_arguments, &arguments);
    if (!mob_has_label(signature, KEY_results))
        signature->results.record = lower_fields(l, signature, KEY_results, &results);
}
