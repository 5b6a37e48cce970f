// Lifts a symbol segment's bodies, module directory and contexts into scopes.
//
// The root body is the unit's own scope. Each other module of the directory is a named module
// scope, with the items that were copied from it. A context that neither a body nor a type lists
// gets an unnamed one: the predefined names, the DIRECTORY clause, the imports.
#include "formats/mesa/bcd/code.h"
#include "formats/mesa/keys.h"
#include "readers/mesa/symbols.h"

// The scope's body or directory entry, and the context that it lists.
struct parts {
    struct mob_record *record;
    struct mob_context *context;
    int64_t level;
};

struct outline {
    struct lifter *l;
    struct map parts; // by scope
    mob_records unlisted;
    int64_t entries;
};

void *mob_lifted(struct lifter *l, void *record)
{
    struct mob_record *usual = mob_usual(record);
    APPEND(l->job, l->lifted, {.record = record, .usual = usual});
    return usual;
}

static struct parts *add_parts(struct outline *o, struct scope *scope, struct mob_record *record,
                               int64_t level)
{
    struct parts *parts = NEW(o->l->job, struct parts);
    *parts = (struct parts){record, NULL, level};
    note_of(record)->scope = scope;
    map_set_pointer(&o->parts, scope, parts);
    mob_house(o->l->reader, record, &scope->attributes, &scope->origin);
    return parts;
}

static void give_context(struct parts *parts, struct mob_context *context)
{
    if (!context || note_of(context)->scope || parts->context)
        return;
    parts->context = context;
    note_of(context)->scope = note_of(parts->record)->scope;
}

static struct mob_body *next_sibling(const struct mob_body *body)
{
    return body->last.number ? NULL : body->next.record;
}

bool mob_has_frame(const struct lifter *l, const struct scope *scope)
{
    return scope->kind != SCOPE_MODULE && !map_find_pointer(&l->frameless, scope);
}

// A catch phrase has the identifier of the procedure around it. An inline procedure has no frame of
// its own, though the compiler leaves numbers in its variables.
static void place_code(struct lifter *l, struct scope *scope, const struct mob_body *body)
{
    bool callable = mob_is_callable(body);
    if (callable && body->kind.number == MOB_KIND_CATCH)
        scope->name = bcd_phrase_name(l->job, l->unit->name, body->phrase.number);
    if ((callable && body->is_inline.number) || !mob_has_frame(l, scope->parent))
        map_set_pointer(&l->frameless, scope, scope);
    else if (mob_is(body, &mob_block_layout))
        bcd_place_block(scope, (const struct mob_block *)body);
    else
        scope->code = note_of(body)->range =
            bcd_place_body(note_of(l->space->header)->code, body, scope->name);
}

static void outline_children(struct outline *o, struct mob_body *body);

static void outline_body(struct outline *o, struct mob_body *body, struct scope *outer)
{
    const struct parts *around = map_find_pointer(&o->parts, outer);
    bool callable = mob_is_callable(body);
    const struct mob_identifier *name = callable ? body->identifier.record : NULL;
    bool named = mob_is(name, &mob_identifier_layout);
    struct scope *scope = add_scope(o->l->job, outer, callable ? SCOPE_PROCEDURE : SCOPE_BLOCK,
                                    named ? name->name.text : NULL);
    struct parts *parts = add_parts(o, scope, &body->record, mob_level(scope, around->level));
    if (o->l->space->dialect->bcd)
        place_code(o->l, scope, body);
    give_context(parts, body->context.record);
    outline_children(o, body);
}

static void outline_children(struct outline *o, struct mob_body *body)
{
    struct mob_reader *reader = o->l->reader;
    descend(reader->job, "bodies");
    note_of(body)->visit = ON_THE_WAY;
    for (struct mob_body *child = body->first_child.record; child; child = next_sibling(child)) {
        const struct scope *scope = note_of(child)->scope;
        if (note_of(child)->visit == ON_THE_WAY ||
            (scope && scope->parent == note_of(body)->scope &&
             !get_value(child->record.attributes, KEY_detached)))
            mob_fail(reader, child, "lies on a cycle of bodies");
        if (scope)
            break;
        outline_body(o, child, note_of(body)->scope);
    }
    note_of(body)->visit = SEEN;
    ascend(reader->job);
}

// The bodies of other modules' inline procedures hang from no body.
static void outline_detached(struct outline *o)
{
    const mob_records *bodies = &o->l->space->tables[MOB_BODIES];
    struct map children = {.job = o->l->job}, followers = children;
    EACH (record, *bodies) {
        struct mob_body *body = (struct mob_body *)record, *child = body->first_child.record;
        for (; child && !map_find_pointer(&children, child); child = next_sibling(child))
            map_set_pointer(&children, child, body);
    }
    for (int pass = 0; pass < 2; pass++) {
        EACH (body, *bodies) {
            if (note_of(body)->scope || (!pass && map_find_pointer(&children, body)))
                continue;
            set_flag(o->l->job, &body->attributes, KEY_detached, true);
            outline_body(o, (struct mob_body *)body, o->l->unit->scope);
        }
    }
    EACH (start, *bodies) {
        struct mob_body *body = (struct mob_body *)start;
        for (; body && !map_find_pointer(&followers, body); body = next_sibling(body))
            map_set_pointer(&followers, body, start);
        if (body && map_find_pointer(&followers, body) == start && body->record.at != start->at)
            mob_fail(o->l->reader, body, "lies on a cycle of bodies");
    }
}

static void outline_bodies(struct outline *o)
{
    struct lifter *l = o->l;
    struct mob_segment_header *header = (struct mob_segment_header *)l->space->header;
    struct mob_body *root = mob_record_at(l->space, MOB_BODIES, 0);
    struct parts *parts =
        add_parts(o, l->unit->scope, root ? &root->record : mob_holder(l->space), MOB_LEVEL_GLOBAL);
    give_context(parts, header->outer_context.record);
    if (!root) {
        set_flag(l->job, &parts->record->attributes, KEY_no_body, true);
        return;
    }
    note_of(root)->range = bcd_place_body(note_of(header)->code, root, NULL);
    give_context(parts, root->context.record);
    outline_children(o, root);
    outline_detached(o);
}

static struct mob_record *module_of(const struct mob_record *context)
{
    if (mob_is(context, &mob_imported_context_layout))
        context = ((const struct mob_imported_context *)context)->included.record;
    if (!mob_is(context, &mob_included_context_layout))
        return NULL;
    return ((const struct mob_included_context *)context)->module.record;
}

static void outline_directory(struct outline *o)
{
    struct lifter *l = o->l;
    EACH (record, l->space->tables[MOB_DIRECTORY]) {
        const char *name = ((struct mob_directory_entry *)record)->module.text;
        if (record->at)
            add_parts(o, add_scope(l->job, l->unit->scope, SCOPE_MODULE, name ? name : MOB_UNNAMED),
                      record, MOB_LEVEL_GLOBAL);
    }
}

static void outline_other_contexts(struct outline *o)
{
    struct lifter *l = o->l;
    EACH (record, l->space->tables[MOB_CONTEXTS]) {
        struct mob_context *context = (struct mob_context *)record;
        if (!record->at || note_of(record)->scope || note_of(record)->for_type)
            continue;
        const struct mob_record *module = module_of(record);
        struct scope *outer = module && module->at ? note_of(module)->scope : l->unit->scope;
        if (outer != l->unit->scope && mob_is(record, &mob_included_context_layout) &&
            context->level.number == MOB_LEVEL_GLOBAL)
            give_context(map_find_pointer(&o->parts, outer), context);
        if (!note_of(record)->scope)
            give_context(add_parts(o, add_scope(l->job, outer, SCOPE_MODULE, NULL),
                                   mob_holder(l->space), MOB_LEVEL_GLOBAL),
                         context);
    }
}

// A type's name needs no more than the type, and a tag has its home with its variants.
static void outline_unlisted(struct outline *o)
{
    EACH (record, o->l->space->tables[MOB_SYMBOLS])
        if (mob_is(record, &mob_identifier_layout) && !note_of(record)->list &&
            !note_of(record)->dissolved && !mob_is_type_name(record))
            APPEND(o->l->job, o->unlisted, record);
}

void mob_lift_context(struct lifter *l, void *holder, struct mob_context *context, int64_t level,
                      void *module)
{
    struct mob_record *record = &context->record;
    const mob_records *items = &record->items;
    mob_nest(holder, KEY_context, context);
    mob_keep_class(context, module ? &mob_included_context_layout : &mob_simple_context_layout);
    struct mob_context *usual = mob_lifted(l, context);
    bool included = mob_is(context, &mob_included_context_layout);
    usual->level.number = level;
    if (included)
        ((struct mob_included_context *)usual)->module.record = module;
    if (!items->count)
        return;
    struct mob_record *last = items->items[items->count - 1];
    bool ring = last->declaration->next.record == items->items[0];
    usual->first.record = ring ? last : items->items[0];
    set_unusual(l->job, &record->origin, KEY_ring, ring,
                included && !((struct mob_included_context *)context)->reset.number);
}

// The identifier of each procedure that the scope declares is the first entry with its name.
static void pair_procedures(struct outline *o, const struct scope *scope, const struct parts *parts,
                            struct map *entries)
{
    if (parts->context)
        EACH (record, parts->context->record.items) {
            const struct variable *variable = record->declaration->variable;
            if (variable->kind == VARIABLE_ENTRY && variable->name &&
                !map_find_text(entries, variable->name))
                map_set_text(entries, variable->name, record);
        }
    EACH (inner, scope->scopes) {
        struct mob_identifier *identifier = inner->kind == SCOPE_PROCEDURE && inner->name
                                                ? map_find_text(entries, inner->name)
                                                : NULL;
        const struct parts *its = map_find_pointer(&o->parts, inner);
        if (!identifier || identifier->record.declaration->body ||
            ((struct mob_body *)its->record)->identifier.record != identifier)
            continue;
        identifier->record.declaration->body = (struct mob_body *)its->record;
        identifier->record.declaration->procedure = inner;
        inner->external = identifier->public.number;
    }
}

static bool is_attached_body(const struct outline *o, const struct scope *scope)
{
    const struct parts *parts = map_find_pointer(&o->parts, scope);
    return scope->kind != SCOPE_MODULE && !get_value(parts->record->attributes, KEY_detached);
}

static struct mob_body *body_from(const struct outline *o, const struct scope *outer, size_t index)
{
    if (index >= outer->scopes.count || !is_attached_body(o, outer->scopes.items[index]))
        return NULL;
    return (struct mob_body *)((struct parts *)map_find_pointer(&o->parts,
                                                                outer->scopes.items[index]))
        ->record;
}

static void lift_body(struct outline *o, struct scope *scope, size_t index,
                      const struct parts *parts)
{
    struct lifter *l = o->l;
    struct mob_body *body = (struct mob_body *)parts->record, *usual = mob_lifted(l, body);
    mob_keep_class(body, scope->kind == SCOPE_BLOCK ? &mob_block_layout : &mob_procedure_layout);
    mob_usual_body(usual, scope, parts->level);
    usual->context.record = parts->context ? body->context.record : NULL;
    if (parts->context &&
        body->context.record != parts->context) // it lists the segment's outermost
        mob_keep_reference(l->reader, body, KEY_body_context, body->context.record);
    usual->first_child.record = body_from(o, scope, 0);
    if (scope->parent && is_attached_body(o, scope)) {
        struct mob_record *outer =
            ((struct parts *)map_find_pointer(&o->parts, scope->parent))->record;
        usual->next.record = body_from(o, scope->parent, index + 1);
        usual->last.number = !usual->next.record;
        usual->next.record = usual->next.record ? usual->next.record : outer;
    } else {
        usual->last.number = true;
    }
    if (l->steps_known && note_of(body)->has_rows)
        usual->step_count = body->step_count;
    if (!mob_is_callable(body))
        return;
    usual->entry.number = body->is_inline.number ? 0 : o->entries++;
    struct mob_identifier *identifier = body->identifier.record;
    if (mob_is(identifier, &mob_identifier_layout) && identifier->record.declaration->body == body)
        usual->identifier = body->identifier;
    else if (scope->name)
        usual->identifier.record = mob_made_up(body);
    if (scope->kind == SCOPE_PROCEDURE &&
        mob_is(body->signature.record, &mob_transfer_type_layout)) {
        usual->signature = body->signature;
        scope->type = mob_type(l, body->signature.record);
        mob_lift_parameters(l, body->signature.record, scope);
    } else if (scope->kind == SCOPE_PROCEDURE) {
        usual->signature.record = mob_made_up(body);
    }
}

static void lift_entry(struct lifter *l, struct mob_directory_entry *entry, const char *name,
                       struct mob_context *context)
{
    struct mob_directory_entry *usual = mob_lifted(l, entry);
    usual->module.text = same_text(name, MOB_UNNAMED) ? NULL : name;
    // The file's name is always stated, so that it outlives a renaming of the module.
    usual->file.text = entry->file.text ? NULL : name;
    usual->contexts.record = context;
    if (!entry->record.at)
        usual->version = ((struct mob_segment_header *)l->space->header)->version;
}

static void lift_scope(struct outline *o, struct scope *scope, size_t index)
{
    struct lifter *l = o->l;
    const struct parts *parts = map_find_pointer(&o->parts, scope);
    bool is_body = parts->record->table == MOB_BODIES,
         is_entry = parts->record->table == MOB_DIRECTORY;
    if (is_body)
        lift_body(o, scope, index, parts);
    if (is_entry)
        lift_entry(l, (struct mob_directory_entry *)parts->record, scope->name, parts->context);
    if (parts->context) {
        mob_lift_context(l, parts->record, parts->context, parts->level,
                         is_entry ? parts->record : NULL);
        if (!parts->context->record.items.count)
            mob_want(l->reader, parts->context);
        mob_lift_list(l, parts->context, &scope->variables,
                      mob_has_frame(l, scope) ? IN_FRAME : IN_SCOPE);
    }
    struct map entries = {.job = l->job};
    pair_procedures(o, scope, parts, &entries);
    EACH (inner, scope->scopes)
        lift_scope(o, inner, inner_index);
}

static void lift_unlisted(struct outline *o)
{
    struct lifter *l = o->l;
    if (!o->unlisted.count)
        return;
    struct scope *scope = add_scope(l->job, l->unit->scope, SCOPE_MODULE, NULL);
    set_flag(l->job, &scope->attributes, KEY_unlisted, true);
    EACH (record, o->unlisted) {
        struct variable *variable =
            mob_lift_identifier(l, (struct mob_identifier *)record, IN_SCOPE);
        APPEND(l->job, scope->variables, variable);
    }
}

static void lift_fine_grain(struct lifter *l)
{
    struct mob_record *header = l->space->header, *table = l->space->fine_grain;
    bool expected = !((struct mob_segment_header *)header)->definitions.number;
    if (!table) {
        if (expected)
            mob_keep_reference(l->reader, header, KEY_fine_grain, NULL);
        return;
    }
    if (!l->unit->files.count && *table->text)
        add_file(l->job, l->unit, table->text);
    mob_nest(header, KEY_fine_grain, table);
    if (!expected)
        mob_want(l->reader, table);
    struct mob_record *usual = mob_lifted(l, table);
    if (l->unit->files.count)
        usual->text = l->unit->files.items[0]->path;
}

static void lift_header(struct outline *o)
{
    struct lifter *l = o->l;
    struct mob_segment_header *header = (struct mob_segment_header *)l->space->header;
    struct mob_segment_header *usual = mob_lifted(l, header);
    struct mob_directory_entry *own = mob_record_at(l->space, MOB_DIRECTORY, 0);
    mob_usual_segment_header(usual, (struct mob_header *)l->space->file->header);
    usual->outer_context.record =
        ((struct parts *)map_find_pointer(&o->parts, l->unit->scope))->context;
    if (own) {
        mob_nest(header, KEY_directory_entry, own);
        lift_entry(l, own, l->unit->name, NULL);
    } else {
        mob_keep_reference(l->reader, header, KEY_directory_entry, NULL);
    }
    lift_fine_grain(l);
    l->steps_known = l->space->dialect->bcd && bcd_lift_lines(l);
    static const enum mob_table with_fixed_records[] = {MOB_SYMBOLS, MOB_CONTEXTS, MOB_TREES};
    for (size_t i = 0; i < COUNT(with_fixed_records); i++) {
        EACH (record, l->space->tables[with_fixed_records[i]]) {
            if (record->at && record != l->space->mode && record != l->space->unspecified)
                break;
            set_value(l->job, &header->record.origin, record->layout->class, record->origin);
            mob_keep(l->reader, record, mob_usual(record));
        }
    }
}

static void keep_lifted(struct lifter *l)
{
    struct map parents = mob_usual_parents(l->space);
    for (size_t i = 0; i < l->lifted.count; i++) {
        const struct lifted *lifted = &l->lifted.items[i];
        struct mob_record *record = lifted->record, *parent = map_find_pointer(&parents, record);
        if (lifted->type)
            mob_usual_type(lifted->usual, lifted->type);
        if (mob_is_record_type(record) && note_of(record)->held)
            ((struct mob_record_type *)lifted->usual)->length.number +=
                note_of(((struct mob_record_type *)record)->context.record)->base;
        if (lifted->arguments)
            mob_usual_arguments((struct mob_record_type *)lifted->usual, lifted->arguments);
        if (mob_is(record, &mob_linked_record_type_layout))
            ((struct mob_record_type *)lifted->usual)->parent.record = parent;
        if (mob_is(record, &mob_sequence_type_layout))
            ((struct mob_sequence_type *)lifted->usual)->parent.record = parent;
        if (mob_is_record_type(record) && !get_value(record->attributes, KEY_class))
            mob_keep_class(record,
                           parent ? &mob_linked_record_type_layout : &mob_record_type_layout);
        if (mob_is(record, &mob_identifier_layout))
            mob_keep_identifier(l, (struct mob_identifier *)record);
        else
            mob_keep(l->reader, record, lifted->usual);
    }
}

void mob_lift_symbols(struct mob_reader *reader, struct mob_space *space, struct unit *unit)
{
    enum { COPIES_PER_RECORD = 16 };
    struct lifter l = {reader,
                       reader->job,
                       space,
                       unit,
                       .plain_identifier = mob_record_new(space, &mob_identifier_layout),
                       .signatures = {.job = reader->job},
                       .frameless = {.job = reader->job},
                       .copies_left =
                           COPIES_PER_RECORD * (int64_t)space->tables[MOB_SYMBOLS].count};
    struct outline o = {.l = &l, .parts = {.job = reader->job}};
    // Nothing is known of a BCD's string literals, so their words stay in order.
    if (space->dialect->bcd)
        mob_keep_rest(reader, space, MOB_STRING_LITERALS);
    outline_bodies(&o);
    mob_survey_types(&l);
    outline_directory(&o);
    outline_other_contexts(&o);
    outline_unlisted(&o);
    lift_header(&o);
    lift_scope(&o, unit->scope, 0);
    lift_unlisted(&o);
    mob_lift_types(&l);
    mob_lift_constants(&l);
    keep_lifted(&l);
    for (enum mob_table table = MOB_OUTER_PACKS; table < MOB_TABLE_COUNT; table++)
        if (mob_tables[table].nested)
            mob_keep_rest(reader, space, table);
    mob_keep_names(reader, space);
}
