#include "formats/mesa/items.h"

#include "formats/mesa/defaults.h"

#include <inttypes.h>
#include <string.h>

const enum symbol_kind mob_symbol_kinds[4] = {SYMBOL_OBJECT, SYMBOL_FUNCTION, SYMBOL_TYPE,
                                              SYMBOL_PLAIN};

const char *mob_item_number(struct job *job, const char *owner, int64_t number)
{
    return format_text(job, "%s.%" PRId64, owner ? owner : "", number);
}

const char *mob_item_name(const char *symbol)
{
    const char *dot = symbol ? strrchr(symbol, '.') : NULL;
    if (!dot)
        return symbol;
    return dot[1 + strspn(dot + 1, "0123456789")] ? dot + 1 : NULL;
}

int64_t mob_item_slot(const char *symbol, int64_t fallback)
{
    const char *dot = symbol ? strrchr(symbol, '.') : NULL;
    int64_t slot = dot && dot[1] && !mob_item_name(symbol) ? strtoll(dot + 1, NULL, 10) : -1;
    return slot >= 0 && slot <= UINT16_MAX ? slot : fallback;
}

// A procedure goes by its entry number, a variable by its byte in the frame, a type by its serial
// number, and an imported item by its whole link.
static uint64_t link_key(const struct mob_space *space, int64_t kind, uint32_t number)
{
    return ((uint64_t)space->ordinal * COUNT(mob_symbol_kinds) + kind) << MOB_WORD | number;
}

static const char *name_key(const struct mob_space *space, const char *name)
{
    return mob_item_number(space->job, name, space->ordinal);
}

static void add_first(struct map *map, uint64_t key, void *value)
{
    if (!map_find_number(map, key))
        map_set_number(map, key, value);
}

// Identifiers of different names that claim one link cannot be trusted. The link then maps to a
// blank one.
static void add_claim(struct map *map, uint64_t key, struct mob_identifier *identifier)
{
    const struct mob_identifier *known = map_find_number(map, key);
    if (!known)
        map_set_number(map, key, identifier);
    else if (known->record.space && !same_text(known->name.text, identifier->name.text))
        map_set_number(map, key, NEW(map->job, struct mob_identifier));
}

// A BCD numbers a module's signals apart from its procedures.
static int64_t entry_kind(const struct mob_identifier *identifier)
{
    bool signal = dialect_of(identifier)->bcd &&
                  unpack_mob_link(identifier->value.number).kind == MOB_LINK_OTHER;
    return signal ? MOB_LINK_OTHER : MOB_LINK_PROCEDURE;
}

void mob_add_own(struct mob_items *items, struct mob_identifier *identifier)
{
    const struct mob_space *space = identifier->record.space;
    int64_t value = identifier->value.number;
    struct mob_link link = unpack_mob_link(value);
    if (!identifier->name.text)
        return;
    map_set_text(&items->by_name, name_key(space, identifier->name.text), identifier);
    if (identifier->record.use == USE_PROCEDURE && link.module == MOB_OWN_MODULE)
        add_first(&items->by_link, link_key(space, entry_kind(identifier), link.offset),
                  identifier);
    else if (identifier->record.use == USE_DATA)
        add_first(&items->by_link, link_key(space, MOB_LINK_VARIABLE, value / MOB_BYTE),
                  identifier);
    else if (identifier->record.use == USE_TYPE && value)
        add_first(&items->by_link, link_key(space, MOB_LINK_TYPE, value), identifier);
}

void mob_add_slot(struct mob_items *items, const char *interface, int64_t slot,
                  struct mob_identifier *identifier)
{
    const char *key = mob_item_number(items->file->job, interface, slot);
    const struct mob_identifier *known = map_find_text(&items->by_slot, key);
    // The number of an opaque type is its slot in some versions only.
    if (!known || (known->record.use == USE_TYPE && identifier->record.use != USE_TYPE))
        map_set_text(&items->by_slot, key, identifier);
}

static uint64_t position_key(const struct mob_record *variables, uint32_t byte)
{
    return (uint64_t)variables->at << MOB_WORD | byte;
}

void mob_add_position(struct mob_items *items, const struct mob_record *variables, size_t index)
{
    struct mob_number *offset = (struct mob_number *)variables->items.items[index];
    offset->record.at = index + 1;
    add_first(&items->positions, position_key(variables, offset->number.number), offset);
}

static const char *interface_of(const void *context)
{
    if (mob_is(context, &mob_imported_context_layout))
        context = ((const struct mob_imported_context *)context)->included.record;
    const struct mob_included_context *included = context;
    if (!mob_is(context, &mob_included_context_layout) || !included->module.record)
        return NULL;
    return ((struct mob_directory_entry *)included->module.record)->module.text;
}

static void add_item(struct mob_items *items, struct mob_identifier *identifier)
{
    const char *interface = interface_of(identifier->context.record);
    enum mob_use use = identifier->record.use;
    int64_t value = identifier->value.number;
    bool opaque = use == USE_TYPE && mob_is(identifier->info.record, &mob_opaque_type_layout);
    bool has_slot = use == USE_IMPORTED || use == USE_ITEM ||
                    (use == USE_COPIED_ITEM && !identifier->constant.number);
    if (use == USE_LINKED && identifier->link_space.number && value % MOB_LINK_BITS == 0)
        add_claim(&items->by_number, link_key(identifier->record.space, 0, value / MOB_LINK_BITS),
                  identifier);
    if (interface && (has_slot || opaque))
        mob_add_slot(items, interface, unpack_mob_link(value).offset, identifier);
    if (has_slot && unpack_mob_link(value).module > MOB_OWN_MODULE &&
        identifier->context.record !=
            ((struct mob_segment_header *)identifier->record.space->header)->import_context.record)
        add_claim(&items->by_link, link_key(identifier->record.space, MOB_LINK_OTHER, value),
                  identifier);
}

static void add_segment(struct mob_items *items, struct mob_space *space)
{
    const struct mob_segment_header *header = (struct mob_segment_header *)space->header;
    const struct mob_record *outer = header->outer_context.record;
    add_first(&items->by_version, header->version.number, space);
    if (outer)
        EACH (identifier, outer->items)
            mob_add_own(items, (struct mob_identifier *)identifier);
    EACH (context, space->tables[MOB_CONTEXTS])
        EACH (item, context->items)
            if (((struct mob_identifier *)item)->name.text)
                add_item(items, (struct mob_identifier *)item);
}

struct mob_items mob_items_of(struct mob_space *file)
{
    struct map empty = {.job = file->job};
    struct mob_items items = {file, empty, empty, empty, empty, empty, empty, empty, empty};
    EACH (module, file->tables[MOB_MODULES])
        add_first(&items.modules, ((struct mob_module *)module)->number.number, module);
    EACH (import, file->tables[MOB_IMPORTS])
        add_first(&items.imports, ((struct mob_import *)import)->number.number, import);
    EACH (variables, file->tables[MOB_VARIABLES])
        for (size_t i = 0; i < variables->items.count; i++)
            mob_add_position(&items, variables, i);
    unsigned ordinal = 0;
    EACH (segment, file->tables[MOB_SEGMENTS]) {
        if (!segment->contents)
            continue;
        segment->contents->ordinal = ++ordinal;
        add_segment(&items, segment->contents);
    }
    return items;
}

struct mob_space *mob_symbols_of(const struct mob_module *module)
{
    const struct mob_record *segment = module ? module->symbol_segment.record : NULL;
    return segment ? segment->contents : NULL;
}

struct mob_identifier *mob_own_named(const struct mob_items *items, const struct mob_module *module,
                                     const char *name)
{
    const struct mob_space *space = mob_symbols_of(module);
    return space && name ? map_find_text(&items->by_name, name_key(space, name)) : NULL;
}

// The item of a list that a link's offset counts to.
static void *nth(const mob_records *records, int64_t index)
{
    return index >= 0 && (size_t)index < records->count ? records->items[index] : NULL;
}

struct mob_identifier *mob_own_linked(const struct mob_items *items, struct mob_link link)
{
    const struct mob_module *module = map_find_number(&items->modules, link.module);
    const struct mob_space *space = mob_symbols_of(module);
    bool bcd = items->file->dialect->bcd;
    if (!space || (link.kind == MOB_LINK_OTHER && !bcd) || link.kind == MOB_LINK_TYPE)
        return NULL;
    int64_t number = link.offset;
    if (link.kind == MOB_LINK_VARIABLE && bcd) {
        number *= space->dialect->word / MOB_BYTE;
    } else if (link.kind == MOB_LINK_VARIABLE) {
        const struct mob_record *variables = module->variables.record;
        const struct mob_number *offset =
            variables ? nth(&variables->items, link.offset - 1) : NULL;
        if (!offset)
            return NULL;
        number = offset->number.number;
    }
    return map_find_number(&items->by_link, link_key(space, link.kind, number));
}

struct mob_identifier *mob_item_in_slot(const struct mob_items *items, const char *interface,
                                        int64_t slot)
{
    return map_find_text(&items->by_slot, mob_item_number(items->file->job, interface, slot));
}

// The symbols of a file that holds one compiled module, whose links no binder has renumbered.
static const struct mob_space *sole_symbols(const struct mob_items *items)
{
    const mob_records *tables = items->file->tables;
    if (tables[MOB_MODULES].count != 1 || tables[MOB_CONFIGURATIONS].count)
        return NULL;
    return mob_symbols_of(nth(&tables[MOB_MODULES], 0));
}

struct mob_identifier *mob_imported(const struct mob_items *items, const struct mob_import *import,
                                    struct mob_link link, struct mob_link_place place)
{
    bool bcd = items->file->dialect->bcd;
    const struct mob_space *space = bcd ? mob_symbols_of(place.module) : sole_symbols(items);
    struct mob_identifier *found = NULL;
    if (space && bcd)
        found = map_find_number(&items->by_number, link_key(space, 0, place.number));
    else if (space)
        found = map_find_number(&items->by_link,
                                link_key(space, MOB_LINK_OTHER, pack_mob_link(space->job, &link)));
    if (found && found->name.text)
        return found;
    found = mob_item_in_slot(items, import->name.text, link.offset);
    return found && found->record.use == USE_TYPE && bcd ? NULL : found; // no link leads to a type
}

int64_t mob_own_offset(const struct mob_items *items, const struct mob_module *module,
                       const struct mob_identifier *identifier, int64_t kind)
{
    if (!identifier)
        return -1;
    struct mob_link link = unpack_mob_link(identifier->value.number);
    if (kind == entry_kind(identifier) && identifier->record.use == USE_PROCEDURE)
        return link.offset;
    const struct mob_dialect *dialect = items->file->dialect;
    if (dialect->bcd && kind == MOB_LINK_VARIABLE && identifier->record.use == USE_DATA)
        return identifier->value.number / dialect->word;
    const struct mob_record *variables = module->variables.record;
    if (kind != MOB_LINK_VARIABLE || identifier->record.use != USE_DATA || !variables)
        return -1;
    const struct mob_record *offset = map_find_number(
        &items->positions, position_key(variables, identifier->value.number / MOB_BYTE));
    return offset ? offset->at : -1;
}

int64_t mob_type_link_step(const struct mob_space *file)
{
    return file->dialect->bcd
               ? mob_bytes(file, &mob_type_id_layout) * MOB_BYTE / file->dialect->word
               : 1;
}

static struct mob_identifier *exported_type(const struct mob_items *items, struct mob_link link)
{
    const struct mob_type_id *type =
        nth(&items->file->tables[MOB_TYPES], link.offset / mob_type_link_step(items->file));
    const struct mob_space *space =
        type ? map_find_number(&items->by_version, type->version.number) : NULL;
    if (!space)
        return NULL;
    return map_find_number(&items->by_link, link_key(space, MOB_LINK_TYPE, type->id.number));
}

struct mob_identifier *mob_exported(const struct mob_items *items, const struct mob_export *export,
                                    const struct mob_exported *item)
{
    struct mob_link link = unpack_mob_link(item->link.number);
    struct mob_identifier *declared = mob_item_in_slot(items, export->name.text, item->slot.number);
    if (link.kind == MOB_LINK_TYPE)
        return declared ? declared : exported_type(items, link);
    // Several names may stand for one procedure, so the interface's name for it comes first.
    const struct mob_module *module = map_find_number(&items->modules, link.module);
    struct mob_identifier *own =
        mob_own_named(items, module, declared ? declared->name.text : NULL);
    if (mob_own_offset(items, module, own, link.kind) != link.offset)
        own = mob_own_linked(items, link);
    return own ? own : declared;
}
