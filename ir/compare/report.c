// A trail becomes a path and a property. Entities that a person would name are steps of the path:
// alm_table_tool/cds_argsA/sections. The rest of the way leads the property's name:
// dimensions[0].upper.
#include "ir/compare/comparer.h"
#include "ir/spell/names.h"
#include "ir/spell/notation.h"

#include <fnmatch.h>
#include <inttypes.h>
#include <string.h>

enum { LONGEST_TRAIL = 3 * NESTING_LIMIT };

const char *quoted_text(struct job *job, const char *text)
{
    return text ? format_text(job, "\"%s\"", text) : "none";
}

static const char *placed_label(const struct comparer *c, const char *noun,
                                const struct section *section, int64_t offset)
{
    return format_text(c->job, "%s at %s", noun,
                       location_text(c->job, c->modules[FIRST]->machine, section, offset));
}

static const char *scope_label(const struct comparer *c, const struct scope *scope, size_t index)
{
    const char *kind = scope_kind_names[scope->kind];
    if (scope->name)
        return scope->name;
    if (scope->code.section)
        return placed_label(c, kind, scope->code.section, scope->code.offset);
    return format_text(c->job, "%s %zu", kind, index + 1);
}

const char *entity_label(const struct comparer *c, const struct trail *trail)
{
    const struct schema *schema = trail->schema;
    const char *name = entity_name(schema, trail->entity);
    const char *noun = schema->name;
    if (schema == &scope_schema)
        return scope_label(c, trail->entity, trail->index);
    if (schema == &relocation_schema) {
        const struct relocation *relocation = trail->entity;
        return placed_label(c, noun, relocation->section, relocation->offset);
    }
    if (schema == &line_schema) {
        const struct line *line = trail->entity;
        return placed_label(c, noun, line->section, line->offset);
    }
    if (schema == &range_schema) {
        const struct range *range = trail->entity;
        return placed_label(c, noun, range->section, range->offset);
    }
    if (schema == &case_schema)
        return format_text(c->job, "case %" PRId64, ((struct case_range *)trail->entity)->low);
    if (schema == &variable_schema)
        noun = variable_kind_names[((const struct variable *)trail->entity)->kind];
    if (!name)
        return format_text(c->job, "%s %zu", noun, trail->index + 1);
    if (schema == &variable_schema || schema == &unit_schema)
        return name;
    return format_text(c->job, "%s %s", noun, name);
}

// A unit and its main procedure mostly share their name, which the path then gives once.
static bool repeats_unit(const struct trail *trail)
{
    const struct scope *scope = trail->entity;
    return trail->schema == &scope_schema && scope->name && !scope->parent->parent &&
           same_text(scope->name, ((const struct unit *)trail->parent->parent->entity)->name);
}

struct wording {
    struct buffer path, lead;
    bool derived;
    bool ends_at_unit; // whose name alone would read as its main procedure's
};

static void follow(const struct comparer *c, const struct trail *trail, unsigned depth,
                   struct wording *w)
{
    if (!trail || trail->schema == &module_schema)
        return;
    if (depth == LONGEST_TRAIL) {
        buffer_add_text(&w->path, "...");
        return;
    }
    follow(c, trail->parent, depth + 1, w);
    const struct property *property = trail->property;
    w->derived |= property && property->traits & TRAIT_DERIVED;
    if (trail->schema == &dimension_schema) {
        buffer_printf(&w->lead, "dimensions[%zu].", trail->index);
    } else if (!property || property->kind == PROPERTY_LIST) {
        w->lead.size = 0;
        w->ends_at_unit = trail->schema == &unit_schema && entity_name(&unit_schema, trail->entity);
        if (!repeats_unit(trail))
            buffer_printf(&w->path, "%s%s", w->path.size ? "/" : "", entity_label(c, trail));
    } else if (property->kind != PROPERTY_CHILD && trail->parent->schema != &variable_schema) {
        buffer_printf(&w->lead, "%s.", property->name);
    }
}

// One way, there is no limit: derived facts could use it up before a true loss is seen.
bool is_full(const struct comparer *c)
{
    return !c->survival && c->differences.count >= DIFFERENCE_LIMIT;
}

bool wants_report(struct comparer *c)
{
    c->mismatched = true;
    return !c->probing && !is_full(c);
}

struct difference *report_change(struct comparer *c, const struct trail *trail, const char *name,
                                 const char *a, const char *b)
{
    struct wording w = {.path = {.job = c->job}, .lead = {.job = c->job}};
    follow(c, trail, 0, &w);
    const char *noun = w.ends_at_unit ? "unit " : "";
    struct difference *difference = NEW(c->job, struct difference);
    *difference = (struct difference){
        .path = w.path.size ? format_text(c->job, "%s%s", noun, buffer_text(&w.path)) : "module",
        .property = name ? format_text(c->job, "%s%s", buffer_text(&w.lead), name) : NULL,
        .first = a,
        .second = b,
        // A reader may work out what the code in an expression returns, or what raw words mean.
        .derived = w.derived || (name && a && strstr(a, "call(at(")) ||
                   (name && fnmatch("attributes.*].words", name, 0) == 0),
    };
    APPEND(c->job, c->differences, difference);
    return difference;
}

void report_alone(struct comparer *c, const struct trail *trail, enum side side)
{
    if ((side == SECOND && c->survival) || !wants_report(c))
        return;
    const char *noun = trail->schema->name;
    struct difference *difference =
        report_change(c, trail, NULL, side == FIRST ? noun : NULL, side == SECOND ? noun : NULL);
    // Nothing outside the module can tell that a local symbol has gone.
    difference->derived |= trail->schema == &symbol_schema &&
                           ((const struct symbol *)trail->entity)->binding == BINDING_LOCAL;
}

const struct trail *keep_trail(struct job *job, const struct trail *trail)
{
    if (!trail || trail->kept)
        return trail;
    struct trail *copy = NEW(job, struct trail);
    *copy = *trail;
    copy->parent = keep_trail(job, trail->parent);
    copy->kept = true;
    return copy;
}

const char *difference_text(struct job *job, const struct difference *difference,
                            const char *first_name, const char *second_name)
{
    if (!difference->property)
        return format_text(job, "%s: only in %s", difference->path,
                           difference->first ? first_name : second_name);
    return format_text(job, "%s: %s %s != %s", difference->path, difference->property,
                       difference->first, difference->second);
}
