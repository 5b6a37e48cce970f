#include "ir/model.h"

#include <string.h>

struct module *module_new(struct job *job, const char *format, const struct machine *machine)
{
    struct module *module = NEW(job, struct module);
    module->job = job;
    module->format = format;
    module->machine = machine;
    module->sections_by_name.job = job;
    return module;
}

struct section *add_section(struct module *module, const char *name, enum section_kind kind)
{
    struct section *section = NEW(module->job, struct section);
    section->name = name;
    section->kind = kind;
    section->contents.unit_bits = module->machine->unit_bits;
    APPEND(module->job, module->sections, section);
    map_set_text(&module->sections_by_name, name, section);
    return section;
}

struct section *find_section(const struct module *module, const char *name)
{
    return map_find_text(&module->sections_by_name, name);
}

struct symbol *add_symbol(struct module *module, const char *name, enum symbol_kind kind)
{
    struct symbol *symbol = NEW(module->job, struct symbol);
    symbol->name = name;
    symbol->kind = kind;
    APPEND(module->job, module->symbols, symbol);
    return symbol;
}

struct relocation *add_relocation(struct module *module, struct section *section, int64_t offset,
                                  int64_t width, enum relocation_kind kind)
{
    struct relocation *relocation = NEW(module->job, struct relocation);
    *relocation =
        (struct relocation){.section = section, .offset = offset, .width = width, .kind = kind};
    APPEND(module->job, module->relocations, relocation);
    return relocation;
}

struct unit *add_unit(struct module *module, const char *name)
{
    struct unit *unit = NEW(module->job, struct unit);
    unit->name = name;
    unit->scope = NEW(module->job, struct scope);
    unit->scope->kind = SCOPE_UNIT;
    APPEND(module->job, module->units, unit);
    return unit;
}

struct range *add_range(struct job *job, struct unit *unit, struct range range)
{
    struct range *added = NEW(job, struct range);
    *added = range;
    APPEND(job, unit->ranges, added);
    return added;
}

struct source_file *add_file(struct job *job, struct unit *unit, const char *path)
{
    struct source_file *file = NEW(job, struct source_file);
    file->path = path;
    APPEND(job, unit->files, file);
    return file;
}

struct line *add_line(struct job *job, struct unit *unit, struct line line)
{
    struct line *added = NEW(job, struct line);
    *added = line;
    APPEND(job, unit->lines, added);
    return added;
}

struct scope *add_scope(struct job *job, struct scope *parent, enum scope_kind kind,
                        const char *name)
{
    struct scope *scope = NEW(job, struct scope);
    scope->kind = kind;
    scope->name = name;
    scope->parent = parent;
    APPEND(job, parent->scopes, scope);
    return scope;
}

int64_t entry_offset(const struct scope *scope)
{
    return expr_is(scope->entry, EXPR_AT) ? scope->entry->n[0] : scope->code.offset;
}

struct residue *add_residue(struct module *module, const char *area, int64_t offset,
                            struct image contents)
{
    struct residue *residue = NEW(module->job, struct residue);
    *residue = (struct residue){.area = area, .offset = offset, .contents = contents};
    APPEND(module->job, module->residue, residue);
    return residue;
}

void forget_claims(struct module *module)
{
    DISCARD(module->reading.claims);
}

void add_remark(struct module *module, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *remark = vformat_text(module->job, format, arguments);
    va_end(arguments);
    APPEND(module->job, module->reading.remarks, remark);
}

// The record whose members a dotted name may select, seen through aliases and arrays.
static const struct type *selectable(const struct type *type)
{
    type = type_resolve(type);
    for (unsigned steps = 0; type && type->kind == TYPE_ARRAY && steps < NESTING_LIMIT; steps++)
        type = type_resolve(type->target);
    return type && type->kind == TYPE_RECORD ? type : NULL;
}

// Maps a scope, or a record type, to a map of its variables by name.
static const struct map *names_of(struct map *index, const variable_list *variables)
{
    struct map *names = map_find_pointer(index, variables);
    if (names)
        return names;
    names = NEW(index->job, struct map);
    names->job = index->job;
    map_set_pointer(index, variables, names);
    EACH (variable, *variables)
        if (variable->name && !map_find_text(names, variable->name))
            map_set_text(names, variable->name, variable);
    EACH (variable, *variables) {
        const struct type *type = type_resolve(variable->type);
        if (!type || type->kind != TYPE_ENUMERATION)
            continue;
        EACH (constant, type->members) {
            if (constant->name && map_find_text(names, constant->name) == constant)
                break; // another variable of this type came before
            if (constant->name && !map_find_text(names, constant->name))
                map_set_text(names, constant->name, constant);
        }
    }
    return names;
}

static struct variable *find_indexed(struct map *index, const variable_list *variables,
                                     const char *path)
{
    for (;;) {
        const struct map *names = names_of(index, variables);
        struct variable *found = map_find_text(names, path);
        const char *dot = strchr(path, '.');
        if (found || !dot)
            return found;
        found = map_find_text(names, copy_text(index->job, path, dot - path));
        const struct type *record = found ? selectable(found->type) : NULL;
        if (!record)
            return NULL;
        variables = &record->members;
        path = dot + 1;
    }
}

struct variable *find_variable(struct map *index, const struct scope *scope, const char *path)
{
    struct variable *found = NULL;
    for (; scope && !found; scope = scope->parent)
        found = find_indexed(index, &scope->variables, path);
    return found;
}
