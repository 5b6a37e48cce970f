// Divides the model among object modules, one for each unit. What belongs to no unit goes to
// the first module, so a model without units makes one.
#include "formats/deck/keys.h"
#include "ir/bind/order.h"
#include "ir/spell/names.h"
#include "writers/deck/writer.h"

struct division {
    const struct module *model;
    share_list shares;
    struct map owners; // of units and sections
    struct map *naming_symbols, *names, *odd_origins;
};

static struct share *share_of(const struct division *division, const void *entity)
{
    struct share *share = map_find_pointer(&division->owners, entity);
    return share ? share : division->shares.items[0];
}

static struct share *share_at(const struct division *division, const struct value *origin,
                              const char *key)
{
    uint64_t index = get_number(division->model->job, origin, key, 0);
    return index < division->shares.count ? division->shares.items[index] : NULL;
}

static void add_share(struct division *division, const struct unit *unit)
{
    struct job *job = division->model->job;
    struct share *share = NEW(job, struct share);
    *share = (struct share){division->model,          unit,
                            division->naming_symbols, division->names,
                            division->odd_origins,    .entry = unit->scope->entry};
    APPEND(job, division->shares, share);
    map_set_pointer(&division->owners, unit, share);
    EACH (range, unit->ranges)
        if (!map_find_pointer(&division->owners, range->section))
            map_set_pointer(&division->owners, range->section, share);
}

static void list_symbol(struct share *share, struct listed_symbol listed)
{
    struct listed_symbol *copy = NEW(share->model->job, struct listed_symbol);
    *copy = listed;
    APPEND(share->model->job, share->symbols, copy);
}

// Lists a symbol in the modules that had references to it. An undefined one needs at least one
// reference as strong as itself, unless only an END card names it.
static void list_references(const struct division *division, const struct symbol *symbol)
{
    struct job *job = division->model->job;
    bool undefined = symbol->place == PLACE_UNDEFINED;
    bool weak = undefined && symbol->binding == BINDING_WEAK;
    bool satisfied = !undefined;
    EACH_ITEM (record, get_list(job, symbol->origin, KEY_references)) {
        struct share *share = share_at(division, record, KEY_unit);
        if (!share)
            continue;
        struct listed_symbol listed = {symbol, true, weak || get_flag(job, record, KEY_weak),
                                       record};
        list_symbol(share, listed);
        satisfied |= listed.weak == weak;
    }
    struct share *share = share_of(division, symbol->unit);
    bool only_entry = get_flag(job, symbol->origin, KEY_only_entry) && !weak &&
                      expr_is(share->entry, EXPR_SYMBOL) &&
                      same_text(share->entry->name, symbol->name);
    if (!satisfied && !only_entry)
        list_symbol(share, (struct listed_symbol){symbol, true, weak, NULL});
}

static void assign_symbol(const struct division *division, const struct symbol *symbol)
{
    struct job *job = division->model->job;
    if (symbol->place == PLACE_NOWHERE || symbol->place == PLACE_ABSOLUTE)
        fail(job, "symbol %s: a deck cannot hold one whose place is \"%s\"", symbol->name,
             symbol_place_names[symbol->place]);
    bool in_section = symbol->place == PLACE_SECTION;
    struct share *share =
        in_section ? share_of(division, symbol->section) : share_of(division, symbol->unit);
    if (in_section && symbol->binding == BINDING_LOCAL) {
        APPEND(job, share->locals, symbol);
        return;
    }
    if (in_section && symbol->binding == BINDING_WEAK &&
        map_find_text(division->names, symbol->name) == symbol)
        warn(job, "symbol %s: a deck has no weak definitions, so it becomes global", symbol->name);
    if (symbol->place != PLACE_UNDEFINED &&
        map_find_pointer(division->naming_symbols, symbol->section) != symbol)
        list_symbol(share, (struct listed_symbol){symbol, .origin = symbol->origin});
    if (in_section || symbol->place == PLACE_UNDEFINED)
        list_references(division, symbol);
}

// Any module's END card can name a symbol.
static struct share *entry_owner(const struct division *division)
{
    const struct module *model = division->model;
    if (expr_is(model->entry, EXPR_AT))
        return share_of(division, model->entry->section);
    if (get_value(model->origin, KEY_entry_unit) || !expr_is(model->entry, EXPR_SYMBOL))
        return share_at(division, model->origin, KEY_entry_unit);
    const struct symbol *symbol = map_find_text(division->names, model->entry->name);
    return share_of(division, symbol && symbol->place == PLACE_UNDEFINED ? symbol->unit : NULL);
}

static void assign_entry(const struct division *division)
{
    const struct module *model = division->model;
    if (!model->entry)
        return;
    struct share *owner = entry_owner(division);
    EACH (share, division->shares) {
        if (share->entry)
            fail(model->job, "unit %s: in a deck, its entry would take the place of the module's",
                 share->unit->name ? share->unit->name : PRIVATE_NAME);
        if (share == owner || !owner) {
            share->entry = model->entry;
            return;
        }
    }
}

share_list divide_model(const struct module *model)
{
    struct job *job = model->job;
    struct division division = {model, .owners = {.job = job}, NEW(job, struct map),
                                NEW(job, struct map), NEW(job, struct map)};
    *division.odd_origins = odd_origins(model);
    *division.naming_symbols = naming_symbols(model);
    division.names->job = job;
    EACH (symbol, model->symbols) {
        if (!symbol->name || !*symbol->name)
            fail(job, "symbols[%zu] has no name, which a deck needs", symbol_index);
        const struct symbol *known = map_find_text(division.names, symbol->name);
        if (!known || (!known->section && symbol->section))
            map_set_text(division.names, symbol->name, symbol);
    }
    EACH (unit, model->units)
        add_share(&division, unit);
    if (!division.shares.count) {
        struct unit *unit = NEW(job, struct unit);
        unit->scope = NEW(job, struct scope);
        add_share(&division, unit);
    }
    assign_entry(&division);
    EACH (section, model->sections)
        if (section->kind != SECTION_TABLE)
            APPEND(job, share_of(&division, section)->sections, section);
    section_array by_text = sections_by_text(model);
    EACH (section, by_text)
        APPEND(job, share_of(&division, section)->by_text, section);
    EACH (symbol, model->symbols)
        assign_symbol(&division, symbol);
    EACH (relocation, model->relocations)
        APPEND(job, share_of(&division, relocation->section)->relocations, relocation);
    EACH (residue, model->residue) {
        if (!same_text(residue->area, "SYM"))
            fail(job, "a deck has no place for residue in \"%s\"", residue->area);
        share_of(&division, residue->unit)->raw_sym = &residue->contents;
    }
    return division.shares;
}
