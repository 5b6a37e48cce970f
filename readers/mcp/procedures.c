// Lifts the procedure directory: a scope and a symbol for each procedure, and a symbol for each
// external procedure and value array.
//
// The directory gives each procedure's lexical level, but not the procedure around it. That is
// the one whose local directory declares it, if only one does, and otherwise the nearest of a
// lower level before it. A directory that begins deeper than it ends lists inner procedures
// first, and there it is the nearest after it.
#include "formats/mcp/names.h"
#include "readers/mcp/reader.h"

#include "formats/mcp/keys.h"
#include "ir/support/buffer.h"

#include <inttypes.h>

static const char *declaration_key(struct job *job, int64_t level, const char *name)
{
    return format_text(job, "%" PRId64 " %s", level, name);
}

// A name that two procedures declare maps to `several`.
static void note_declarations(struct job *job, struct map *declarers, struct procedure *procedure,
                              struct procedure *several)
{
    if (!procedure->local_directory)
        return;
    EACH (item, procedure->local_directory->children) {
        const char *name =
            class_of(item)->type_kind == TYPE_PROCEDURE ? mcp_item_name(job, item) : NULL;
        if (!name)
            continue;
        const char *key = declaration_key(job, procedure->fields.nest_level + 1, name);
        map_set_text(declarers, key, map_find_text(declarers, key) ? several : procedure);
    }
}

static void list_outside_in(struct mcp_reader *r, struct procedure *procedure)
{
    size_t first = r->procedures.count;
    EACH (inner, procedure->nested) {
        inner->rank = r->procedures.count;
        APPEND(r->job, r->procedures, inner);
        list_outside_in(r, inner);
    }
    procedure->descendants = r->procedures.count - first;
}

static void nest_procedures(struct mcp_reader *r, struct procedure *top)
{
    struct map declarers = {.job = r->job};
    procedure_list bodies = {0};
    EACH (procedure, r->listed) {
        if (has_own_code(procedure)) {
            APPEND(r->job, bodies, procedure);
            note_declarations(r->job, &declarers, procedure, top);
        }
    }
    size_t count = bodies.count;
    bool inner_first =
        count && bodies.items[0]->fields.nest_level > bodies.items[count - 1]->fields.nest_level;
    struct procedure *last = top;
    for (size_t i = 0; i < count; i++) {
        struct procedure *procedure = bodies.items[inner_first ? count - 1 - i : i];
        int64_t level = procedure->fields.nest_level;
        while (last != top && last->fields.nest_level >= level)
            last = last->parent;
        struct procedure *declarer =
            procedure->name
                ? map_find_text(&declarers, declaration_key(r->job, level, procedure->name))
                : NULL;
        procedure->parent = last;
        procedure->declarer = declarer == top ? NULL : declarer;
        last = procedure;
    }
    EACH (procedure, bodies) {
        if (procedure->declarer)
            procedure->parent = procedure->declarer;
        APPEND(r->job, procedure->parent->nested, procedure);
    }
    list_outside_in(r, top);
}

static void add_listed_symbol(struct mcp_reader *r, struct procedure *procedure,
                              enum symbol_kind kind)
{
    procedure->symbol = add_symbol(r->module, procedure->name, kind);
    procedure->symbol->place = procedure->fields.external ? PLACE_UNDEFINED : PLACE_NOWHERE;
    procedure->symbol->unit = procedure->fields.external ? NULL : r->unit;
    if (!map_find_text(&r->listed_symbols, procedure->name))
        map_set_text(&r->listed_symbols, procedure->name, procedure->symbol);
}

static void keep_directory_entry(struct job *job, struct procedure *procedure, int64_t usual_level,
                                 struct value **attributes, struct value **origin)
{
    const struct procedure_1 *fields = &procedure->fields;
    struct value **record = &procedure->attributes;
    int64_t own_index = procedure->section ? mcp_named_index(procedure->section->name) : -1;
    set_unusual(job, record, KEY_nest_level, fields->nest_level, usual_level);
    set_unusual(job, record, KEY_segment_index, fields->segment_index, own_index);
    set_flag(job, record, KEY_owns, fields->owns);
    set_flag(job, record, KEY_new_proc, fields->new_proc);
    set_flag(job, record, KEY_critical_block_info, fields->critical_block_info);
    set_flag(job, record, KEY_value_array, fields->value_array);
    set_flag(job, record, KEY_message_array, fields->message_array);
    set_value(job, attributes, KEY_directory_entry, *record);
    set_number(job, &procedure->origin, KEY_position, procedure->position);
    if (procedure->parent && procedure->parent->parent)
        set_number(job, &procedure->origin, KEY_inside, procedure->parent->position);
    set_value(job, origin, KEY_directory_entry, procedure->origin);
}

// A constant of the same name gives a debugger something to print.
static void define_value_array(struct mcp_reader *r, struct symbol *symbol, struct section *section)
{
    symbol->place = PLACE_SECTION;
    symbol->section = section;
    symbol->size = section->size;
    int64_t element_size = get_number(r->job, section->attributes, KEY_element_size, 0);
    int64_t length = get_number(r->job, section->attributes, KEY_length,
                                section->size / mcp_element_bits(element_size));
    struct variable *constant =
        add_variable(r->job, &r->unit->scope->variables, VARIABLE_CONSTANT, symbol->name);
    constant->storage = STORAGE_STATIC;
    constant->location = expr_at(r->job, section, 0);
    constant->type = mcp_value_array_type(r->job, element_size, length);
}

static void lift_bodiless(struct mcp_reader *r, struct procedure *entry)
{
    const struct procedure_1 *fields = &entry->fields;
    bool array = fields->value_array || fields->message_array;
    add_listed_symbol(r, entry, array && !fields->external ? SYMBOL_OBJECT : SYMBOL_FUNCTION);
    struct section *section = map_find_number(&r->sections, fields->segment_index);
    if (!fields->external && section && section->kind != SECTION_CODE) {
        entry->section = section;
        define_value_array(r, entry->symbol, section);
    }
    keep_directory_entry(r->job, entry, -1, &entry->symbol->attributes, &entry->symbol->origin);
}

static void lift_procedure(struct mcp_reader *r, struct procedure *procedure)
{
    struct scope *scope =
        add_scope(r->job, procedure->parent->scope, SCOPE_PROCEDURE, procedure->name);
    procedure->scope = scope;
    scope->external = procedure->symbol && procedure->symbol->binding == BINDING_GLOBAL;
    mcp_find_segment(r, procedure);
    if (procedure->local_directory)
        mcp_lift_contents(r, scope, &(entry_list){&procedure->local_directory, 1, 1});
}

static void remark_on_intrinsics(struct mcp_reader *r)
{
    struct buffer list = {.job = r->job};
    EACH (symbol, r->module->symbols) {
        int64_t number =
            symbol->place == PLACE_UNDEFINED ? mcp_intrinsic_named(r->job, symbol->name) : -1;
        if (number >= 0)
            buffer_printf(&list, "%s%" PRId64 " %s", list.size ? ", " : "", number, symbol->name);
    }
    if (list.size)
        add_remark(r->module, "MCP intrinsics: %s", buffer_text(&list));
}

void mcp_lift_bindinfo(struct mcp_reader *r)
{
    struct procedure top = {.fields.nest_level = OUTER_LEVEL, .scope = r->unit->scope};
    nest_procedures(r, &top);
    EACH (procedure, r->procedures) {
        if (!procedure->name)
            continue;
        add_listed_symbol(r, procedure, SYMBOL_FUNCTION);
        if (procedure->parent != &top && procedure->parent->fields.nest_level > OUTER_LEVEL)
            procedure->symbol->binding = BINDING_LOCAL;
    }
    EACH (entry, r->listed)
        if (!has_own_code(entry))
            lift_bodiless(r, entry);

    mcp_lift_directory(r, r->unit->scope, &r->description->children);
    EACH (procedure, r->procedures)
        lift_procedure(r, procedure);
    mcp_adopt_declarations(r, r->unit->scope);
    mcp_find_entries(r);
    EACH (procedure, r->procedures) {
        struct scope *scope = procedure->scope;
        keep_directory_entry(r->job, procedure,
                             mcp_usual_level(scope, procedure->parent->fields.nest_level),
                             &scope->attributes, &scope->origin);
    }
    remark_on_intrinsics(r);
}
