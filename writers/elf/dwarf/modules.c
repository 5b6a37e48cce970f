// Names of the form Exec::Handle, for the items of Mesa's modules.
//
// gdb qualifies no name in a language that it does not know. But it reads A::b if A is a namespace,
// and then looks for a name spelt so. Each module gets such a namespace, and each item such a name.
#include "writers/elf/dwarf/dwarf.h"

typedef void item_visitor(struct unit_writer *u, const char *module, const struct variable *item);

static void visit_scope(struct unit_writer *u, const struct scope *scope, const char *module,
                        item_visitor *visit)
{
    EACH (variable, scope->variables)
        if (variable->name && !variable->location)
            visit(u, module, variable);
    EACH (inner, scope->scopes)
        if (inner->kind == SCOPE_MODULE)
            visit_scope(u, inner, inner->name ? inner->name : module, visit);
}

static void visit_items(struct unit_writer *u, item_visitor *visit)
{
    if (u->machine->names == NAMES_DOTTED)
        visit_scope(u, u->unit->scope, NULL, visit);
}

static const char *qualified_name(struct job *job, const char *module, const struct variable *item)
{
    return format_text(job, "%s::%s", module, item->name);
}

static bool names_its_type(const struct variable *item)
{
    return item->kind == VARIABLE_TYPE && item->type && same_text(item->type->name, item->name);
}

// A name of several types maps to the unit.
static void count_type(struct unit_writer *u, const char *module, const struct variable *item)
{
    if (module)
        map_set_text(&u->modules, module, u);
    if (names_its_type(item))
        map_set_text(&u->type_names, item->name,
                     map_find_text(&u->type_names, item->name) ? (void *)u : item->type);
}

static void qualify_type(struct unit_writer *u, const char *module, const struct variable *item)
{
    if (module && names_its_type(item) && map_find_text(&u->type_names, item->name) == u)
        map_set_pointer(&u->qualified, item->type, (void *)qualified_name(u->job, module, item));
}

void survey_modules(struct unit_writer *u)
{
    u->modules.job = u->type_names.job = u->qualified.job = u->job;
    visit_items(u, count_type);
    visit_items(u, qualify_type);
}

bool hides_module(const struct unit_writer *u, const struct variable *variable)
{
    return variable->kind == VARIABLE_DATA && variable->name && !variable->location &&
           !variable->value && !variable->data.count && map_find_text(&u->modules, variable->name);
}

static void add_item(struct unit_writer *u, const char *module, const struct variable *item)
{
    if (!module)
        return;
    if (map_find_text(&u->modules, module) == u)
        map_set_text(&u->modules, module, add_artificial(u, DW_TAG_namespace, module));
    struct variable copy = *item;
    copy.name = qualified_name(u->job, module, item);
    repeat_at_unit_level(u, &copy);
}

void qualify_modules(struct unit_writer *u)
{
    visit_items(u, add_item);
}
