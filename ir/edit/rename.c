#include "ir/edit/rename.h"

#include "ir/check.h"
#include "ir/schema.h"
#include "ir/support/buffer.h"

#include <string.h>

struct rule {
    const char *new_name;
    bool used;
};

struct renamer {
    struct job *job;
    const struct machine *machine;
    struct map rules;   // by old name
    struct map renamed; // entities, since a variable may stand in two lists
};

// These give the name itself if it stays.
static const char *rename_whole(struct renamer *r, const char *name)
{
    struct rule *rule = name ? map_find_text(&r->rules, name) : NULL;
    if (!rule)
        return name;
    rule->used = true;
    return rule->new_name;
}

static const char *rename_dotted(struct renamer *r, const char *path)
{
    const char *whole = rename_whole(r, path);
    if (whole != path || !path || !strchr(path, '.'))
        return whole;
    struct buffer result = {.job = r->job};
    for (const char *part = path;; part++) {
        size_t length = strcspn(part, ".");
        buffer_add_text(&result, rename_whole(r, copy_text(r->job, part, length)));
        part += length;
        if (!*part)
            return strcmp(buffer_text(&result), path) != 0 ? buffer_text(&result) : path;
        buffer_add_text(&result, ".");
    }
}

static const char *rename_link(struct renamer *r, const char *name)
{
    const char *whole = rename_whole(r, name), *mark = name ? strchr(name, '$') : NULL;
    if (whole != name || !mark || strlen(mark + 1) != (size_t)(mark - name) ||
        strncmp(name, mark + 1, mark - name) != 0)
        return whole;
    const char *entry = rename_whole(r, mark + 1);
    if (entry == mark + 1)
        return name;
    return strchr(entry, '$') ? entry : format_text(r->job, "%s$%s", entry, entry);
}

static const char *rename_symbol(struct renamer *r, const char *name)
{
    return r->machine->names == NAMES_SEGMENT_ENTRY ? rename_link(r, name)
           : r->machine->names == NAMES_DOTTED      ? rename_dotted(r, name)
                                                    : rename_whole(r, name);
}

static const struct expr *rename_in_expr(struct renamer *r, const struct expr *expr)
{
    if (!expr)
        return NULL;
    struct expr copy = *expr;
    copy.a = rename_in_expr(r, expr->a);
    copy.b = rename_in_expr(r, expr->b);
    if (expr->op == EXPR_SYMBOL)
        copy.name = rename_symbol(r, expr->name);
    else if (expr->op == EXPR_VALUE || expr->op == EXPR_ADDRESS)
        copy.name = rename_dotted(r, expr->name);
    bool same = copy.a == expr->a && copy.b == expr->b && copy.name == expr->name;
    return same ? expr : expr_new(r->job, copy);
}

static void rename_entity(void *context, const struct schema *schema, void *entity)
{
    struct renamer *r = context;
    if (schema == &variable_schema || schema == &dimension_schema) {
        if (map_find_pointer(&r->renamed, entity))
            return;
        map_set_pointer(&r->renamed, entity, entity);
    }
    EACH_PROPERTY (property, schema) {
        if (property->kind == PROPERTY_EXPR) {
            const struct expr **expr = &PROPERTY(const struct expr *, entity, property);
            *expr = rename_in_expr(r, *expr);
        } else if (property->kind == PROPERTY_TEXT && schema != &section_schema) {
            const char **text = &PROPERTY(const char *, entity, property);
            if (!strcmp(property->name, "name"))
                *text = schema == &symbol_schema ? rename_symbol(r, *text) : rename_whole(r, *text);
            else if (!strcmp(property->name, "tag") || !strcmp(property->name, "variable"))
                *text = rename_dotted(r, *text);
        }
    }
}

static void rename_sections(struct renamer *r, struct module *module)
{
    struct map named_by_symbol = {.job = r->job};
    EACH (symbol, module->symbols)
        if (symbol->kind == SYMBOL_MODULE && symbol->section &&
            symbol->section->kind != SECTION_TABLE &&
            same_text(symbol->name, symbol->section->name))
            map_set_pointer(&named_by_symbol, symbol->section, symbol);
    module->sections_by_name = (struct map){.job = r->job};
    EACH (section, module->sections) {
        if (map_find_pointer(&named_by_symbol, section))
            section->name = rename_whole(r, section->name);
        map_set_text(&module->sections_by_name, section->name, section);
    }
}

static void warn_of_clashes(struct renamer *r, const struct module *module)
{
    struct map staying = {.job = r->job};
    EACH (symbol, module->symbols)
        if (symbol->name && rename_symbol(r, symbol->name) == symbol->name)
            map_set_text(&staying, symbol->name, symbol);
    EACH (symbol, module->symbols) {
        const char *name = rename_symbol(r, symbol->name);
        if (name != symbol->name && map_find_text(&staying, name)) {
            warn(r->job, "another symbol is already named %s", name);
            map_set_text(&staying, name, NULL);
        }
    }
}

void rename_in_module(struct module *module, const struct renaming *renamings, size_t count)
{
    struct job *job = module->job;
    struct renamer r = {job, module->machine, {.job = job}, {.job = job}};
    struct rule *rules = allocate(job, count, sizeof *rules);
    for (size_t i = 0; i < count; i++) {
        if (map_find_text(&r.rules, renamings[i].old_name))
            fail(job, "%s is renamed twice", renamings[i].old_name);
        rules[i].new_name = renamings[i].new_name;
        map_set_text(&r.rules, renamings[i].old_name, &rules[i]);
    }
    warn_of_clashes(&r, module);
    rename_sections(&r, module);
    walk_module(module, rename_entity, &r);
    for (size_t i = 0; i < count; i++)
        if (!rules[i].used)
            fail(job, "cannot rename %s: nothing has that name", renamings[i].old_name);
    check_module(module);
}
