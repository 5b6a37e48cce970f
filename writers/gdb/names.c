// Makes every name in a model safe to print, for gdb. Expressions and tags refer to variables by
// name, so they change along with them.
#include "ir/schema.h"
#include "ir/support/text.h"
#include "writers/gdb/gdb.h"

static const char *clean_text(struct job *job, const char *text)
{
    return text ? printable(job, text) : NULL;
}

static const struct expr *clean_expr(struct job *job, const struct expr *expr)
{
    if (!expr)
        return NULL;
    struct expr copy = *expr;
    copy.name = clean_text(job, expr->name);
    copy.a = clean_expr(job, expr->a);
    copy.b = clean_expr(job, expr->b);
    bool same = copy.name == expr->name && copy.a == expr->a && copy.b == expr->b;
    return same ? expr : expr_new(job, copy);
}

static void clean_entity(void *job, const struct schema *schema, void *entity)
{
    EACH_PROPERTY (property, schema) {
        if (property->kind == PROPERTY_TEXT) {
            const char **text = &PROPERTY(const char *, entity, property);
            *text = clean_text(job, *text);
        } else if (property->kind == PROPERTY_EXPR) {
            const struct expr **expr = &PROPERTY(const struct expr *, entity, property);
            *expr = clean_expr(job, *expr);
        }
    }
}

void make_names_printable(struct module *module)
{
    walk_module(module, clean_entity, module->job);
    EACH (section, module->sections)
        map_set_text(&module->sections_by_name, section->name, section);
}
