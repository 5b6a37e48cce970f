#include "writers/disasm/atlas.h"

#include "ir/support/buffer.h"
#include "ir/support/text.h"

#include <inttypes.h>

struct survey {
    struct atlas *atlas;
    struct map labelled; // a label's section, offset and name, as text
};

static void add_label(struct survey *survey, const struct section *section, struct place label)
{
    struct atlas *atlas = survey->atlas;
    if (!section || !label.name || !*label.name)
        return;
    char *key = format_text(atlas->job, "%p %" PRId64 " %s", (const void *)section, label.offset,
                            label.name);
    if (!map_find_text(&survey->labelled, key))
        add_place(&atlas->labels, section, label);
    map_set_text(&survey->labelled, key, key);
}

void add_variable_place(const struct atlas *atlas, struct places *places, const void *space,
                        int64_t offset, const struct variable *variable)
{
    int64_t size = variable->type ? type_bits(atlas->module->machine, variable->type) : -1;
    add_place(places, space,
              (struct place){offset, size < 0 ? 0 : size, variable->name, .entity = variable});
}

static void survey_variable(struct survey *survey, const struct variable *variable)
{
    const struct expr *at = variable->location;
    if (!expr_is(at, EXPR_AT))
        return;
    add_label(survey, at->section, (struct place){at->n[0], .name = variable->name});
    if (variable->kind == VARIABLE_DATA || variable->kind == VARIABLE_CONSTANT)
        add_variable_place(survey->atlas, &survey->atlas->variables, at->section, at->n[0],
                           variable);
}

static void survey_scope(struct survey *survey, const struct scope *scope)
{
    struct atlas *atlas = survey->atlas;
    const struct range *code = &scope->code;
    APPEND(atlas->job, atlas->all_scopes, scope);
    if (code->section)
        add_place(&atlas->scopes, code->section,
                  (struct place){code->offset, code->size, scope->name, .entity = scope});
    EACH (variable, scope->variables)
        survey_variable(survey, variable);
    EACH (inner, scope->scopes)
        survey_scope(survey, inner);
}

// An entry is a better name for its address than the component that begins there too.
static void survey_symbols(struct survey *survey, bool components)
{
    EACH (symbol, survey->atlas->module->symbols)
        if (symbol->place == PLACE_SECTION && (symbol->kind == SYMBOL_MODULE) == components)
            add_label(survey, symbol->section,
                      (struct place){symbol->offset, symbol->size, symbol->name, .entity = symbol});
}

struct atlas *atlas_new(const struct module *module)
{
    struct job *job = module->job;
    struct places empty = {.spaces.job = job};
    struct atlas *atlas = NEW(job, struct atlas);
    *atlas = (struct atlas){job, module, {0}, empty, empty, empty, empty, empty, empty};
    struct survey survey = {atlas, {.job = job}};
    survey_symbols(&survey, false);
    survey_symbols(&survey, true);
    EACH (unit, module->units) {
        EACH (range, unit->ranges)
            if (range->section && range->size)
                add_place(&atlas->units, range->section,
                          (struct place){range->offset, range->size, unit->name, .entity = unit});
        survey_scope(&survey, unit->scope);
    }
    EACH (relocation, module->relocations) {
        const char *name = relocation->symbol   ? relocation->symbol->name
                           : relocation->target ? relocation->target->name
                                                : NULL;
        name = brief(module->job, name);
        add_place(
            &atlas->relocations, relocation->section,
            (struct place){relocation->offset, relocation->width, name, .entity = relocation});
    }
    return atlas;
}

const struct unit *unit_at(const struct atlas *atlas, const struct section *section, int64_t at)
{
    const struct place *place = place_around(&atlas->units, section, at);
    if (place)
        return place->entity;
    return atlas->module->units.count == 1 ? atlas->module->units.items[0] : NULL;
}

const struct scope *scope_at(const struct atlas *atlas, const struct section *section, int64_t at)
{
    const struct place *place = place_before(&atlas->scopes, section, at);
    for (const struct scope *scope = place ? place->entity : NULL; scope; scope = scope->parent)
        if (scope->code.section == section && at >= scope->code.offset &&
            at - scope->code.offset < scope->code.size)
            return scope;
    return NULL;
}

// The member of a record that holds all of a stretch, or NULL.
static const struct place *member_around(struct atlas *atlas, const struct variable *variable,
                                         int64_t offset, int64_t size)
{
    const struct type *record = type_resolve(variable->type);
    if (!record || record->kind != TYPE_RECORD)
        return NULL;
    if (!map_find_pointer(&atlas->members.spaces, record))
        EACH (member, record->members)
            if (member->name && expr_is(member->offset, EXPR_CONSTANT))
                add_variable_place(atlas, &atlas->members, record, member->offset->n[0], member);
    const struct place *member = place_around(&atlas->members, record, offset);
    return member && offset - member->offset + size <= member->size ? member : NULL;
}

const char *variable_name(struct atlas *atlas, const struct places *places, const void *space,
                          int64_t offset, int64_t size)
{
    const struct place *place = place_around(places, space, offset);
    if (!place || !place->name)
        return NULL;
    struct buffer name = {.job = atlas->job};
    for (unsigned depth = 0; place && depth < NESTING_LIMIT; depth++) {
        buffer_printf(&name, "%s%s", depth ? "." : "", brief(atlas->job, place->name));
        offset -= place->offset;
        place = size || offset ? member_around(atlas, place->entity, offset, size) : NULL;
    }
    int64_t units = offset / atlas->module->machine->unit_bits;
    if (units)
        buffer_printf(&name, "+%" PRId64, units);
    return buffer_text(&name);
}

const char *place_name(struct atlas *atlas, const struct section *section, int64_t offset,
                       int64_t size)
{
    const char *name = variable_name(atlas, &atlas->variables, section, offset, size);
    const struct place *label = place_at(&atlas->labels, section, offset);
    return name || !label ? name : brief(atlas->job, label->name);
}
