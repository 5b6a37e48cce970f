// Lifts imports, exports and links into symbols and relocations.
//
// An import or export record is a module symbol, and its items are the symbols that follow it. An
// exported item is the module's own declaration and has its name; an imported one is written
// Interface.Item, as in the source. Each link is a relocation against the item that it leads to.
#include "formats/mesa/keys.h"
#include "readers/mesa/reader.h"

struct lifting {
    struct mob_reader *reader;
    struct mob_items items;
    struct map symbols; // by link
};

static struct symbol *add_item(struct lifting *l, const char *name, struct mob_link link,
                               enum symbol_place place)
{
    struct job *job = l->reader->job;
    struct symbol *symbol = add_symbol(l->reader->module, name, mob_symbol_kinds[link.kind]);
    symbol->place = place;
    int64_t key = pack_mob_link(job, &link);
    if (link.module && !map_find_number(&l->symbols, key))
        map_set_number(&l->symbols, key, symbol);
    return symbol;
}

// The name lets the writer tell a renamed symbol from a renamed declaration.
static void keep_name(struct job *job, struct symbol *symbol, struct value **origin)
{
    set_text(job, origin, KEY_read_as, symbol->name);
}

// Says which module and which of its entries or variables the symbol is, unless its name does.
static void keep_own_link(struct lifting *l, struct symbol *symbol, struct mob_link link,
                          struct value **attributes, struct value **origin)
{
    struct job *job = l->reader->job;
    const struct mob_module *module = map_find_number(&l->items.modules, link.module);
    if (module && link.kind == MOB_LINK_PROCEDURE)
        bcd_place_symbol(note_of(module)->code, symbol, link.offset);
    if (module)
        symbol->unit = note_of(module)->unit;
    else if (link.kind != MOB_LINK_TYPE || link.module)
        set_number(job, attributes, KEY_module, link.module);
    if (module && link.kind == MOB_LINK_TYPE)
        set_number(job, attributes, KEY_module, link.module);
    const struct mob_identifier *own = mob_own_named(&l->items, module, symbol->name);
    bool by_name = mob_own_offset(&l->items, module, own, link.kind) == link.offset;
    set_number(job, by_name ? origin : attributes, KEY_offset, link.offset);
    keep_name(job, symbol, origin);
}

static int compare_slots(const void *a, const void *b)
{
    const struct mob_exported *x = *(struct mob_exported *const *)a;
    const struct mob_exported *y = *(struct mob_exported *const *)b;
    int64_t order = x->slot.number != y->slot.number ? x->slot.number - y->slot.number
                                                     : x->record.at - y->record.at;
    return (order > 0) - (order < 0);
}

static struct symbol *add_interface(struct mob_reader *reader, void *record,
                                    enum symbol_place place)
{
    struct symbol *symbol = add_symbol(reader->module, mob_slots(record)->text, SYMBOL_MODULE);
    symbol->place = place;
    note_of(record)->symbol = symbol;
    mob_house(reader, record, &symbol->attributes, &symbol->origin);
    return symbol;
}

static void lift_export(struct lifting *l, struct mob_export *export, struct map *module_names)
{
    struct mob_reader *reader = l->reader;
    struct job *job = reader->job;
    struct symbol *interface = add_interface(reader, export, PLACE_NOWHERE);
    set_flag(job, &export->record.attributes, KEY_export,
             map_find_text(module_names, interface->name) || !module_names->count);
    mob_records *items = &export->record.items;
    EACH (item, *items)
        set_number(job, &item->origin, KEY_at, item_index);
    SORT(*items, compare_slots);
    int64_t slot = 0;
    EACH (record, *items) {
        struct mob_exported *item = (struct mob_exported *)record, *usual = mob_usual(item);
        if (!item->link.number)
            continue;
        struct mob_link link = unpack_mob_link(item->link.number);
        const struct mob_identifier *named = mob_exported(&l->items, export, item);
        const char *name =
            named ? named->name.text : mob_item_number(job, interface->name, item->slot.number);
        struct symbol *symbol = add_item(l, name, link, PLACE_NOWHERE);
        note_of(item)->symbol = symbol;
        mob_house(reader, item, &symbol->attributes, &symbol->origin);
        usual->slot.number = mob_item_slot(name, slot);
        usual->link = item->link;
        mob_keep(reader, item, usual);
        keep_own_link(l, symbol, link, &record->attributes, &record->origin);
        slot = item->slot.number + 1;
    }
    struct mob_export *usual = mob_usual(export);
    usual->name = export->name;
    mob_keep(reader, export, usual);
}

// A BCD's link to an import has the kind of a procedure, whatever the item is.
static enum symbol_kind imported_kind(const struct mob_identifier *item)
{
    const struct mob_transfer_type *type = item ? mob_under_type(item->type.record) : NULL;
    if (!type || !mob_is(type, &mob_transfer_type_layout))
        return type ? SYMBOL_OBJECT : SYMBOL_PLAIN;
    return type->mode.number == MOB_PROC ? SYMBOL_FUNCTION : SYMBOL_PLAIN;
}

static void lift_import(struct lifting *l, struct mob_import *import, const mob_records *links,
                        int64_t number)
{
    struct mob_reader *reader = l->reader;
    struct job *job = reader->job;
    struct mob_import *usual = mob_usual(import);
    add_interface(reader, import, PLACE_UNDEFINED);
    usual->name = import->name;
    usual->number.number = number;
    mob_keep(reader, import, usual);
    if (!links)
        return;
    int64_t slot = 0;
    EACH (record, *links) {
        int64_t word = ((struct mob_link_item *)record)->link.number;
        if (map_find_number(&l->symbols, word))
            continue;
        struct mob_link link = unpack_mob_link(word);
        const struct mob_identifier *named =
            mob_imported(&l->items, import, link, note_of(record)->link);
        const char *name = named ? format_text(job, "%s.%s", import->name.text, named->name.text)
                                 : mob_item_number(job, import->name.text, link.offset);
        struct symbol *symbol = add_item(l, name, link, PLACE_UNDEFINED);
        if (reader->space->dialect->bcd)
            symbol->kind = imported_kind(named);
        set_unusual(job, &symbol->attributes, KEY_slot, link.offset, mob_item_slot(name, slot));
        keep_name(job, symbol, &symbol->origin);
        APPEND(job, import->record.items, record);
        note_of(record)->symbol = symbol;
        slot = link.offset + 1;
    }
}

// The fragment that has its home with this module.
static struct mob_record *own_fragment(const struct mob_record *module)
{
    struct mob_record *fragment = ((const struct mob_module *)module)->links.record;
    return fragment && note_of(fragment)->unit == note_of(module)->unit ? fragment : NULL;
}

static void lift_imports(struct lifting *l)
{
    struct job *job = l->reader->job;
    const mob_records *tables = l->reader->space->tables;
    struct map links = {.job = job};
    EACH (module, tables[MOB_MODULES]) {
        if (!own_fragment(module))
            continue;
        EACH (item, own_fragment(module)->items) {
            note_of(item)->link = (struct mob_link_place){(struct mob_module *)module, item_index};
            int64_t number = unpack_mob_link(((struct mob_link_item *)item)->link.number).module;
            void *import = number ? map_find_number(&l->items.imports, number) : NULL;
            mob_records *list = import ? map_find_pointer(&links, import) : NULL;
            if (import && !list)
                map_set_pointer(&links, import, list = NEW(job, mob_records));
            if (list)
                APPEND(job, *list, item);
        }
    }
    EACH (import, tables[MOB_IMPORTS])
        lift_import(l, (struct mob_import *)import, map_find_pointer(&links, import),
                    tables[MOB_MODULES].count + 1 + import_index);
}

// A link that the binder has bound to an item which the configuration does not export.
static struct symbol *add_local(struct lifting *l, struct mob_link link)
{
    const struct mob_module *module = map_find_number(&l->items.modules, link.module);
    if (!module || !link.module)
        return NULL;
    const struct mob_identifier *named = mob_own_linked(&l->items, link);
    const char *owner =
        format_text(l->reader->job, "%s.%s", module->name.text,
                    mob_link_kind(l->reader->space, pack_mob_link(l->reader->job, &link)));
    const char *name =
        named ? named->name.text : mob_item_number(l->reader->job, owner, link.offset);
    struct symbol *symbol = add_item(l, name, link, PLACE_NOWHERE);
    symbol->binding = BINDING_LOCAL;
    keep_own_link(l, symbol, link, &symbol->attributes, &symbol->origin);
    return symbol;
}

static void lift_links(struct lifting *l, struct mob_record *fragment, struct unit *unit)
{
    struct mob_reader *reader = l->reader;
    struct module *module = reader->module;
    struct section *section = find_section(module, MOB_LINK_SECTION);
    if (fragment->items.count && !section)
        section = add_section(module, MOB_LINK_SECTION, SECTION_TABLE);
    if (fragment->items.count)
        add_range(
            reader->job, unit,
            (struct range){section, section->size, (int64_t)fragment->items.count * MOB_LINK_BITS});
    EACH (record, fragment->items) {
        struct mob_link_item *item = (struct mob_link_item *)record, *usual = mob_usual(item);
        struct relocation *relocation =
            add_relocation(module, section, section->size, MOB_LINK_BITS, RELOCATION_LINK);
        image_put(reader->job, &section->contents, section->size, MOB_LINK_BITS,
                  mob_stored_link(reader->space, item->link.number));
        section->size += MOB_LINK_BITS;
        relocation->symbol = map_find_number(&l->symbols, item->link.number);
        if (!relocation->symbol)
            relocation->symbol = add_local(l, unpack_mob_link(item->link.number));
        bool odd = relocation->symbol && relocation->symbol->place == PLACE_UNDEFINED &&
                   reader->space->dialect->bcd &&
                   unpack_mob_link(item->link.number).kind != MOB_LINK_PROCEDURE;
        if (relocation->symbol && !odd)
            usual->link = item->link;
        mob_house(reader, item, &relocation->attributes, &relocation->origin);
        mob_keep(reader, item, usual);
    }
    mob_keep(reader, fragment, mob_usual(fragment));
}

void mob_lift_items(struct mob_reader *reader)
{
    struct lifting l = {reader, mob_items_of(reader->space), {.job = reader->job}};
    const mob_records *tables = reader->space->tables;
    struct map module_names = {.job = reader->job};
    EACH (unit, reader->module->units)
        map_set_text(&module_names, unit->name, unit);
    lift_imports(&l);
    EACH (export, tables[MOB_EXPORTS])
        lift_export(&l, (struct mob_export *)export, &module_names);
    EACH (module, tables[MOB_MODULES])
        if (own_fragment(module))
            lift_links(&l, own_fragment(module), note_of(module)->unit);
}
