// Lowers a unit's scopes into bodies, directory entries and contexts: see readers/mesa/scopes.c.
#include "writers/mesa/symbols.h"

#include "formats/mesa/keys.h"
#include "ir/support/text.h"

struct mob_context *mob_add_context(struct lowerer *l, const void *holder, int64_t level,
                                    void *module)
{
    const struct value *facts =
        get_value(((const struct mob_record *)holder)->attributes, KEY_context);
    const struct mob_layout *class =
        mob_class(l->space, facts, MOB_CONTEXTS,
                  module ? &mob_included_context_layout : &mob_simple_context_layout);
    struct mob_context *context = mob_add(l->space, MOB_CONTEXTS, class);
    mob_take_nested(l->writer, context, holder, KEY_context);
    context->level.number = level;
    if (class == &mob_included_context_layout)
        ((struct mob_included_context *)context)->module.record = module;
    mob_apply(l->writer, context);
    return context;
}

static bool is_body(const struct scope *scope)
{
    return scope->kind != SCOPE_MODULE;
}

static bool is_parameter(const struct variable *variable)
{
    return variable->kind == VARIABLE_PARAMETER || variable->kind == VARIABLE_RESULT;
}

// A scope that a person typed may have parameters and no type.
static const struct type *signature_of(struct lowerer *l, const struct scope *scope)
{
    const struct type *type = map_find_pointer(&l->scope_types, scope);
    if (type || scope->kind != SCOPE_PROCEDURE || get_value(scope->attributes, KEY_signature))
        return type;
    type = scope->type ? scope->type : type_new(l->job, TYPE_PROCEDURE);
    map_set_pointer(&l->scope_types, scope, (void *)type);
    if (!map_find_pointer(&l->signatures, type_resolve(type)))
        map_set_pointer(&l->signatures, type_resolve(type), (void *)scope);
    return type;
}

static void find_signatures(struct lowerer *l, const struct scope *scope)
{
    signature_of(l, scope);
    EACH (inner, scope->scopes)
        find_signatures(l, inner);
}

// A procedure's name is an identifier of the scope around it, which is added if the model has none.
static void pair_procedures(struct lowerer *l, const struct scope *scope, variable_list *variables,
                            struct map *named)
{
    struct map entries = {.job = l->job};
    EACH (variable, *variables)
        if (variable->kind == VARIABLE_ENTRY && variable->name &&
            !map_find_text(&entries, variable->name))
            map_set_text(&entries, variable->name, variable);
    EACH (inner, scope->scopes) {
        if (inner->kind != SCOPE_PROCEDURE || !inner->name ||
            get_value(inner->attributes, KEY_identifier))
            continue;
        struct variable *entry = map_find_text(&entries, inner->name);
        if (!entry || map_find_pointer(named, entry)) {
            entry = add_variable(l->job, variables, VARIABLE_ENTRY, inner->name);
            entry->type = (struct type *)signature_of(l, inner);
        }
        map_set_pointer(named, entry, inner);
    }
}

static struct mob_context *lower_context(struct lowerer *l, const struct scope *scope,
                                         struct mob_record *holder, int64_t level)
{
    variable_list variables = {0};
    struct map named = {.job = l->job};
    EACH (variable, scope->variables)
        if (!is_parameter(variable) || scope->kind != SCOPE_PROCEDURE)
            APPEND(l->job, variables, variable);
    pair_procedures(l, scope, &variables, &named);
    bool unlisted = get_flag(l->job, scope->attributes, KEY_unlisted);
    if (!variables.count && !mob_has_nested(holder, KEY_context))
        return NULL;
    struct mob_context *context =
        unlisted
            ? NULL
            : mob_add_context(l, holder, level, holder->table == MOB_DIRECTORY ? holder : NULL);
    mob_records identifiers = {0};
    EACH (variable, variables) {
        struct mob_identifier *identifier = mob_lower_variable(l, variable);
        identifier->record.declaration->procedure = map_find_pointer(&named, variable);
        if (identifier->record.declaration->procedure)
            map_set_pointer(&l->procedures, identifier->record.declaration->procedure, identifier);
        if (context)
            mob_enter(l, context, identifier);
        APPEND(l->job, identifiers, &identifier->record);
    }
    EACH (identifier, identifiers)
        mob_give_type(l, (struct mob_identifier *)identifier, 0);
    if (context)
        mob_close_context(context);
    return context;
}

struct mob_directory_entry *mob_add_entry(struct lowerer *l, const char *name)
{
    struct mob_directory_entry *entry =
        mob_add(l->space, MOB_DIRECTORY, &mob_directory_entry_layout);
    entry->module.text = same_text(name, MOB_UNNAMED) ? NULL : name;
    entry->file.text = format_text(l->job, "%s.%s", name ? name : "", l->space->dialect->format);
    return entry;
}

static struct mob_record *add_holder(struct lowerer *l, const struct scope *scope)
{
    if (scope->kind == SCOPE_MODULE && scope->name)
        return &mob_add_entry(l, scope->name)->record;
    if (!is_body(scope) || get_flag(l->job, scope->attributes, KEY_no_body))
        return mob_record_new(l->space, &mob_number_layout);
    bool block = scope->kind == SCOPE_BLOCK || scope->kind == SCOPE_WITH;
    struct mob_record *body = mob_add(l->space, MOB_BODIES,
                                      mob_class(l->space, scope->attributes, MOB_BODIES,
                                                block ? &mob_block_layout : &mob_procedure_layout));
    body->first = scope->kind == SCOPE_UNIT;
    body->note = (void *)scope;
    return body;
}

static void lower_callable(struct lowerer *l, const struct scope *scope, struct mob_body *body)
{
    struct mob_identifier *identifier = map_find_pointer(&l->procedures, scope);
    mob_apply_field(l->writer, body, &body->is_inline);
    body->entry.number = body->is_inline.number ? 0 : l->entries++;
    body->identifier.record = identifier;
    if (identifier)
        identifier->record.declaration->body = body;
    body->signature.record = mob_lower_type(l, type_resolve(signature_of(l, scope)), 0);
}

static struct mob_record *lower_scope(struct lowerer *l, const struct scope *scope,
                                      int64_t outer_level)
{
    struct mob_record *holder = add_holder(l, scope);
    struct mob_body *body = holder->table == MOB_BODIES ? (struct mob_body *)holder : NULL,
                    *previous = NULL;
    int64_t level = is_body(scope) ? mob_level(scope, outer_level) : MOB_LEVEL_GLOBAL;
    mob_take(l->writer, holder, scope->attributes, scope->origin);
    if (body && mob_is_callable(body))
        lower_callable(l, scope, body);
    struct mob_context *context = lower_context(l, scope, holder, level);
    if (scope->kind == SCOPE_UNIT)
        ((struct mob_segment_header *)l->space->header)->outer_context.record = context;
    if (holder->table == MOB_DIRECTORY)
        ((struct mob_directory_entry *)holder)->contexts.record = context;
    if (body) {
        mob_usual_body(body, scope, level);
        body->context.record = context;
        if (mob_has_label(body, KEY_body_context))
            mob_refer(l->writer, body, &body->context, KEY_body_context, MOB_CONTEXTS);
        body->last.number = true;
    }
    EACH (inner, scope->scopes) {
        struct mob_body *child = (struct mob_body *)lower_scope(l, inner, level);
        if (!body || child->record.table != MOB_BODIES ||
            get_flag(l->job, inner->attributes, KEY_detached))
            continue;
        child->next.record = body;
        if (previous) {
            previous->next.record = child;
            previous->last.number = false;
        } else {
            body->first_child.record = child;
        }
        previous = child;
    }
    return holder;
}

static struct mob_record *add_fixed(struct lowerer *l, enum mob_table table,
                                    const struct mob_layout *layout)
{
    struct mob_record *record = mob_add(l->space, table, layout);
    record->first = true;
    record->origin = get_record(l->job, l->space->header->origin, layout->class);
    mob_apply(l->writer, record);
    return record;
}

static void lower_header(struct lowerer *l, const void *owner)
{
    struct mob_space *space = l->space;
    struct mob_segment_header *header = mob_record_new(space, &mob_segment_header_layout);
    space->header = &header->record;
    mob_take_nested(l->writer, header, owner, KEY_symbols);
    mob_usual_segment_header(header, (struct mob_header *)space->file->header);
    mob_apply(l->writer, header);
    add_fixed(l, MOB_SYMBOLS, &mob_null_symbol_layout);
    space->mode = add_fixed(l, MOB_SYMBOLS, &mob_mode_layout);
    space->unspecified = add_fixed(l, MOB_SYMBOLS, &mob_unspecified_layout);
    add_fixed(l, MOB_CONTEXTS, &mob_null_context_layout);
    add_fixed(l, MOB_TREES, &mob_null_tree_layout);
    if (!mob_has_label(header, KEY_directory_entry)) {
        struct mob_directory_entry *own = mob_add_entry(l, l->unit->name);
        own->record.first = true;
        own->version = header->version;
        mob_take_nested(l->writer, own, header, KEY_directory_entry);
    }
    if (!mob_has_label(header, KEY_fine_grain) &&
        (!header->definitions.number || mob_has_nested(header, KEY_fine_grain))) {
        space->fine_grain = mob_record_new(space, &mob_fine_grain_layout);
        space->fine_grain->text = l->unit->files.count ? l->unit->files.items[0]->path : NULL;
        mob_take_nested(l->writer, space->fine_grain, header, KEY_fine_grain);
        mob_apply(l->writer, space->fine_grain);
    }
}

// A type's name that no variable declares is an identifier in no context.
static void declare_names(struct lowerer *l)
{
    EACH (record, l->names) {
        const struct type *type = record->note;
        if (record->declaration->variable)
            continue;
        struct variable *variable = mob_hidden_variable(l->job, type->attributes, type->origin,
                                                        KEY_declaration, VARIABLE_TYPE);
        variable->name = type->name;
        variable->type = (struct type *)type;
        mob_declare(l, (struct mob_identifier *)record, variable);
    }
}

struct mob_space *mob_lower_symbols(struct mob_writer *writer, const struct unit *unit,
                                    const void *owner)
{
    struct job *job = writer->job;
    struct map empty = {.job = job};
    struct lowerer *l = NEW(job, struct lowerer);
    *l = (struct lowerer){writer,
                          job,
                          mob_segment_space(writer->space),
                          unit,
                          .types = empty,
                          .listed = empty,
                          .signatures = empty,
                          .scope_types = empty,
                          .procedures = empty,
                          .interfaces = empty};
    APPEND(job, writer->segments, l);
    lower_header(l, owner);
    l->space->header->note = l;
    EACH (type, unit->types)
        map_set_pointer(&l->listed, type, type);
    find_signatures(l, unit->scope);
    lower_scope(l, unit->scope, MOB_LEVEL_GLOBAL);
    mob_fill_types(l);
    EACH (type, unit->types) {
        mob_lower_type(l, type, 0);
        mob_fill_types(l);
    }
    declare_names(l);
    EACH (identifier, l->identifiers)
        mob_apply_identifier(l, (struct mob_identifier *)identifier);
    for (enum mob_table table = MOB_OUTER_PACKS; table < MOB_TABLE_COUNT; table++) {
        if (table == MOB_DIRECTORY || table == MOB_BODIES)
            EACH (record, l->space->tables[table])
                mob_apply(writer, record);
        if (mob_tables[table].nested)
            mob_apply_rest(writer, l->space, table);
    }
    return l->space;
}

void mob_finish_symbols(struct mob_writer *writer)
{
    EACH (l, writer->segments) {
        mob_finish_types(l);
        EACH (record, l->identifiers) {
            struct mob_identifier *identifier = (struct mob_identifier *)record;
            mob_finish_identifier(l, identifier);
            if (record->use == USE_DATA && record->declaration->end > l->frame_end &&
                identifier->context.record ==
                    ((struct mob_segment_header *)l->space->header)->outer_context.record)
                l->frame_end = record->declaration->end;
        }
    }
}
