#include "convert/load/interface.h"

#include "formats/multics/code/uses.h"
#include "writers/disasm/places.h"

#include <string.h>

const char *const role_keys[ROLE_COUNT] = {"names", "defines", "uses", "defines_inside",
                                           "uses_inside"};

struct survey {
    struct job *job;
    const struct module *module;
    component_list list;
    struct map by_unit;
    struct map last_users, inner_names; // by symbol, or by unit for all its nameless places
    struct map segment_names;
};

static struct component *component_for(struct survey *s, const struct unit *unit)
{
    if (!unit && s->module->units.count == 1)
        unit = s->module->units.items[0];
    struct component *component = map_find_pointer(&s->by_unit, unit);
    if (component)
        return component;
    const struct provenance *made = unit ? &unit->provenance : &s->module->provenance;
    component = NEW(s->job, struct component);
    *component =
        (struct component){unit ? unit->name : NULL, made->translator, made->version, made->date};
    map_set_pointer(&s->by_unit, unit, component);
    APPEND(s->job, s->list, component);
    return component;
}

// Each component's uses come together, so the last user is enough to keep a name from repeating.
static void add_use(struct survey *s, const struct unit *user, const void *target,
                    enum name_role role, const char *name)
{
    struct component *component = component_for(s, user);
    if (!name || map_find_pointer(&s->last_users, target) == component)
        return;
    map_set_pointer(&s->last_users, target, component);
    APPEND(s->job, component->names[role], name);
}

static void take_link(void *context, const struct unit *user, const struct symbol *target)
{
    if (target->place == PLACE_UNDEFINED)
        add_use(context, user, target, ROLE_USES, target->name);
}

// A caller most likely said `x` if there is a segment name x, and else the component's own name.
static const char *inner_name(struct survey *s, const struct unit *definer,
                              const struct symbol *target)
{
    const char *entry = target ? target->name : "";
    const struct symbol *segment = map_find_text(&s->segment_names, entry);
    if (strchr(entry, '$'))
        return entry;
    return format_text(s->job, "%s$%s",
                       segment && segment->unit == definer ? entry
                       : definer->name                     ? definer->name
                                                           : "",
                       entry);
}

static void take_direct(void *context, const struct unit *user, const struct unit *definer,
                        const struct symbol *target)
{
    struct survey *s = context;
    const void *key = target ? (const void *)target : definer;
    const char *name = map_find_pointer(&s->inner_names, key);
    if (!name) {
        map_set_pointer(&s->inner_names, key, (void *)(name = inner_name(s, definer, target)));
        struct component *component = component_for(s, definer);
        if (!target || target->binding == BINDING_LOCAL)
            APPEND(s->job, component->names[ROLE_DEFINES_INSIDE], name);
    }
    add_use(s, user, key, ROLE_USES_INSIDE, name);
}

// A field that lies in a component's share of a section is that component's use.
static void take_relocations(struct survey *s)
{
    struct places shares = {.spaces.job = s->job};
    struct map seen = {.job = s->job};
    EACH (unit, s->module->units)
        EACH (range, unit->ranges)
            add_place(&shares, range->section,
                      (struct place){range->offset, range->size, .entity = unit});
    EACH (relocation, s->module->relocations) {
        const struct symbol *target = relocation->symbol;
        const struct place *share =
            target && target->place == PLACE_UNDEFINED
                ? place_around(&shares, relocation->section, relocation->offset)
                : NULL;
        const char *pair =
            share ? format_text(s->job, "%p %p", share->entity, (const void *)target) : NULL;
        if (!pair || map_find_text(&seen, pair))
            continue;
        map_set_text(&seen, pair, s);
        take_link(s, share->entity, target);
    }
}

component_list components_of(const struct module *module)
{
    struct job *job = module->job;
    struct map empty = {.job = job};
    struct survey s = {job, module, {0}, empty, empty, empty, empty};
    bool qualified = module->machine->names == NAMES_SEGMENT_ENTRY;
    EACH (unit, module->units)
        component_for(&s, unit);
    EACH (symbol, module->symbols)
        if (qualified && symbol->kind == SYMBOL_MODULE && symbol->name)
            map_set_text(&s.segment_names, symbol->name, symbol);
    if (module->machine->instructions == INSTRUCTIONS_MULTICS)
        find_code_uses(module, &(struct use_taker){&s, take_link, take_direct});
    take_relocations(&s);
    EACH (symbol, module->symbols) {
        bool used = symbol->place == PLACE_UNDEFINED;
        if (!symbol->name || symbol->binding == BINDING_LOCAL ||
            (used && map_find_pointer(&s.last_users, symbol)))
            continue;
        struct component *component = component_for(&s, symbol->unit);
        bool qualifies = qualified && symbol->kind == SYMBOL_MODULE;
        APPEND(job,
               component->names[used        ? ROLE_USES
                                : qualifies ? ROLE_NAMES
                                            : ROLE_DEFINES],
               symbol->name);
    }
    return s.list;
}
