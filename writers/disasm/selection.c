// A name is tried as a procedure, an entry, a component, any other label and a section, and the
// first kind that has it wins. "component$name" looks in that component only. An address
// gives the code from there to the end of its procedure.
#include "writers/disasm/selection.h"
#include "writers/disasm/address.h"

#include <string.h>

struct search {
    const struct atlas *atlas;
    const char *component, *name;
    selection found;
};

static void add_found(struct search *search, struct range range)
{
    const struct unit *unit = unit_at(search->atlas, range.section, range.offset);
    if (search->component && !(unit && same_text(unit->name, search->component)))
        return;
    const struct range *last =
        search->found.count ? &search->found.items[search->found.count - 1] : NULL;
    if (!last || last->section != range.section || last->offset != range.offset)
        APPEND(search->atlas->job, search->found, range);
}

static void find_procedures(struct search *search)
{
    EACH (scope, search->atlas->all_scopes)
        if (scope->kind == SCOPE_PROCEDURE && scope->code.section && scope->code.size &&
            same_text(scope->name, search->name))
            add_found(search, scope->code);
}

static bool is_entry(const struct place *label)
{
    const struct symbol *symbol = label->entity;
    return symbol && symbol->kind == SYMBOL_FUNCTION && symbol->binding != BINDING_LOCAL;
}

// A label of no stated size runs to the next, and an entry to the next entry, within its unit.
static int64_t label_size(const struct atlas *atlas, const struct section *section,
                          const struct place *label)
{
    if (label->size)
        return label->size;
    const struct place *unit = place_around(&atlas->units, section, label->offset);
    int64_t size = (unit ? unit->offset + unit->size : section->size) - label->offset;
    struct place_run later = places_within(&atlas->labels, section, label->offset + 1, size);
    for (size_t i = 0; i < later.count; i++)
        if (!is_entry(label) || is_entry(&later.items[i]))
            return later.items[i].offset - label->offset;
    return size;
}

static void find_labels(struct search *search, bool functions_only)
{
    const struct atlas *atlas = search->atlas;
    EACH (section, atlas->module->sections) {
        struct place_run labels = places_within(&atlas->labels, section, 0, section->size);
        for (const struct place *label = labels.items; label < labels.items + labels.count;
             label++) {
            const struct symbol *symbol = label->entity;
            if (same_text(label->name, search->name) &&
                (!functions_only || (symbol && symbol->kind == SYMBOL_FUNCTION)))
                add_found(search, (struct range){section, label->offset,
                                                 label_size(atlas, section, label)});
        }
    }
}

static void find_components(struct search *search)
{
    EACH (unit, search->atlas->module->units)
        EACH (range, unit->ranges)
            if (same_text(unit->name, search->name) && range->section &&
                range->section->kind == SECTION_CODE)
                add_found(search, *range);
}

static selection find_name(const struct atlas *atlas, const char *component, const char *name)
{
    struct search search = {atlas, component, name, {0}};
    if (atlas->module->machine->split_procedures)
        find_labels(&search, true);
    if (!search.found.count)
        find_procedures(&search);
    if (!search.found.count)
        find_labels(&search, true);
    if (!search.found.count)
        find_labels(&search, false);
    if (!search.found.count)
        find_components(&search);
    struct section *section = find_section(atlas->module, name);
    if (!search.found.count && section)
        add_found(&search, (struct range){section, 0, section->size});
    return search.found;
}

selection named_ranges(const struct atlas *atlas, const char *name)
{
    selection found = find_name(atlas, NULL, name);
    const char *dollar = strchr(name, '$');
    if (!found.count && dollar)
        found = find_name(atlas, copy_text(atlas->job, name, dollar - name), dollar + 1);
    return found;
}

selection select_ranges(const struct atlas *atlas, const char *name)
{
    selection found = {0};
    if (!name) {
        EACH (section, atlas->module->sections)
            if (section->kind == SECTION_CODE && section->contents.count)
                APPEND(atlas->job, found, {section, 0, section->size});
        return found;
    }
    found = named_ranges(atlas, name);
    struct range place = found.count ? (struct range){0} : parse_address(atlas, name);
    if (place.section) {
        struct range code = whereabouts_of(atlas, place).code;
        place.size = code.section ? code.offset + code.size - place.offset
                                  : label_size(atlas, place.section, &(struct place){place.offset});
        APPEND(atlas->job, found, place);
    }
    if (!found.count)
        fail(atlas->job, "nothing named '%s' has an address in this file", name);
    return found;
}
