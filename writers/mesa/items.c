// Lowers symbols and relocations into imports, exports and links: see readers/mesa/items.c.
//
// Only a symbol segment can hold an item's name. So where a symbol has been renamed, the identifier
// follows, and where no identifier stands for a named symbol, one is declared.
#include "writers/mesa/writer.h"

#include "formats/mesa/bcd/code.h"
#include "formats/mesa/keys.h"
#include "ir/support/text.h"

#include <string.h>

struct planned {
    const struct relocation *relocation;
    struct mob_module *module;
};

struct lowering {
    struct mob_writer *writer;
    struct job *job;
    struct mob_items items;
    struct map links;   // of symbols
    struct map imports; // by name
    struct mob_import *import;
    struct mob_export *export;
    struct map next_slots; // of imports and exports
    LIST(struct planned) planned;
    struct map places; // of each symbol's first link
};

static bool is_interface(const struct symbol *symbol, struct map *modules, struct job *job)
{
    if (symbol->kind != SYMBOL_MODULE)
        return false;
    if (symbol->place == PLACE_UNDEFINED || get_flag(job, symbol->attributes, KEY_export))
        return true;
    return !symbol->unit && !map_find_text(modules, symbol->name ? symbol->name : "");
}

static void *add_interface(struct mob_writer *writer, bool import, const char *name,
                           const struct symbol *symbol)
{
    struct mob_space *space = writer->space;
    struct mob_record *record = import ? mob_add(space, MOB_IMPORTS, &mob_import_layout)
                                       : mob_add(space, MOB_EXPORTS, &mob_export_layout);
    mob_slots(record)->text = name ? name : "";
    if (import)
        ((struct mob_import *)record)->number.number =
            space->tables[MOB_MODULES].count + space->tables[MOB_IMPORTS].count;
    if (symbol) {
        mob_take(writer, record, symbol->attributes, symbol->origin);
        map_set_pointer(&writer->modules, symbol, record);
    }
    mob_apply(writer, record);
    return record;
}

void mob_lower_interfaces(struct mob_writer *writer)
{
    EACH (symbol, writer->module->symbols)
        if (is_interface(symbol, &writer->units, writer->job))
            add_interface(writer, symbol->place == PLACE_UNDEFINED, symbol->name, symbol);
}

static int64_t link_kind(const struct symbol *symbol)
{
    for (size_t kind = 0; kind < COUNT(mob_symbol_kinds); kind++)
        if (mob_symbol_kinds[kind] == symbol->kind)
            return kind;
    return MOB_LINK_OTHER;
}

static int64_t take_slot(struct lowering *l, const void *interface, const struct symbol *symbol)
{
    int64_t *next = map_find_pointer(&l->next_slots, interface);
    if (!next)
        map_set_pointer(&l->next_slots, interface, next = NEW(l->job, int64_t));
    int64_t slot =
        get_number(l->job, symbol->attributes, KEY_slot, mob_item_slot(symbol->name, *next));
    *next = slot + 1;
    return slot;
}

static void set_link(struct lowering *l, const struct symbol *symbol, struct mob_link link)
{
    int64_t *word = NEW(l->job, int64_t);
    *word = pack_mob_link(l->job, &link);
    map_set_pointer(&l->links, symbol, word);
}

// The name that the symbol gives its identifier, or NULL if it gives none or has not been changed.
static const char *new_name(struct lowering *l, const struct symbol *symbol, bool qualified)
{
    if (same_text(symbol->name, get_text(l->job, symbol->origin, KEY_read_as, NULL)))
        return NULL;
    const char *name = mob_item_name(symbol->name);
    return name && !qualified ? symbol->name : name;
}

static struct mob_space *first_symbols(const struct lowering *l)
{
    EACH (module, l->writer->space->tables[MOB_MODULES])
        if (mob_symbols_of((struct mob_module *)module))
            return mob_symbols_of((struct mob_module *)module);
    return NULL;
}

static void name_slot(struct lowering *l, const char *interface, int64_t slot, const char *name,
                      const struct symbol *symbol)
{
    struct mob_space *space = first_symbols(l);
    if (space)
        mob_add_slot(&l->items, interface, slot,
                     mob_declare_item(space, interface, name, slot, symbol));
}

static struct mob_import *import_of(struct lowering *l, const struct symbol *symbol)
{
    const char *name = symbol->name ? symbol->name : "", *dot = strrchr(name, '.');
    const char *interface = dot ? copy_text(l->job, name, dot - name) : NULL;
    if (l->import && (!interface || symbol->origin || same_text(interface, l->import->name.text)))
        return l->import;
    if (!interface)
        fail(l->job, "the undefined symbol '%s' belongs to no import; name it Interface.Item",
             printable(l->job, name));
    struct mob_import *import = map_find_text(&l->imports, interface);
    if (!import) {
        import = add_interface(l->writer, true, interface, NULL);
        map_set_text(&l->imports, interface, import);
    }
    return import;
}

static void lower_imported(struct lowering *l, const struct symbol *symbol)
{
    struct mob_import *import = import_of(l, symbol);
    struct mob_link link = {l->writer->space->dialect->bcd ? MOB_LINK_PROCEDURE : link_kind(symbol),
                            import->number.number, take_slot(l, import, symbol)};
    const struct mob_link_place *place = map_find_pointer(&l->places, symbol);
    set_link(l, symbol, link);
    const char *name = new_name(l, symbol, true);
    struct mob_identifier *identifier =
        mob_imported(&l->items, import, link, place ? *place : (struct mob_link_place){0});
    if (name && identifier)
        identifier->name.text = name;
    else if (name)
        name_slot(l, import->name.text, link.offset, name, symbol);
}

static struct mob_module *module_of(const struct lowering *l, const struct symbol *symbol)
{
    const mob_records *modules = &l->writer->space->tables[MOB_MODULES];
    struct mob_module *module =
        symbol->unit ? map_find_pointer(&l->writer->modules, symbol->unit) : NULL;
    return module ? module : modules->count ? (struct mob_module *)modules->items[0] : NULL;
}

static int64_t add_variable_offset(struct lowering *l, struct mob_module *module, int64_t byte)
{
    struct mob_space *file = l->writer->space;
    if (file->dialect->bcd) // whose links give the word itself
        return byte * MOB_BYTE / file->dialect->word;
    if (!module->variables.record)
        module->variables.record = mob_add(file, MOB_VARIABLES, &mob_variables_layout);
    struct mob_record *variables = module->variables.record;
    struct mob_number *offset = mob_record_new(file, &mob_number_layout);
    offset->number.number = byte;
    APPEND(l->job, variables->items, &offset->record);
    mob_add_position(&l->items, variables, variables->items.count - 1);
    return variables->items.count;
}

static int64_t add_exported_type(struct lowering *l, const struct mob_identifier *own)
{
    struct mob_space *file = l->writer->space;
    struct mob_type_id *type = mob_add(file, MOB_TYPES, &mob_type_id_layout);
    type->version = ((struct mob_header *)file->header)->version;
    type->id.number = own && own->record.use == USE_TYPE ? own->value.number : 0;
    return type->record.at * mob_type_link_step(file);
}

// Which of its module's entries, external variables or types the symbol is.
static int64_t own_offset(struct lowering *l, const struct symbol *symbol,
                          struct mob_module *module, int64_t kind)
{
    if (get_value(symbol->attributes, KEY_offset))
        return get_number(l->job, symbol->attributes, KEY_offset, 0);
    struct mob_identifier *own = mob_own_named(&l->items, module, symbol->name);
    int64_t offset = mob_own_offset(&l->items, module, own, kind);
    if (offset >= 0)
        return offset;
    if (kind == MOB_LINK_TYPE)
        return add_exported_type(l, own);
    if (module && own && kind == MOB_LINK_VARIABLE && own->record.use == USE_DATA)
        return add_variable_offset(l, module, own->value.number / MOB_BYTE);
    offset = symbol->binding == BINDING_LOCAL ? mob_item_slot(symbol->name, -1) : -1;
    offset = get_number(l->job, symbol->origin, KEY_offset, offset);
    if (offset >= 0 || !module || kind == MOB_LINK_OTHER)
        return offset < 0 ? 0 : offset;
    struct mob_space *space = mob_item_name(symbol->name) ? mob_symbols_of(module) : NULL;
    int64_t entry = kind == MOB_LINK_PROCEDURE ? module->entries.number++ : 0;
    if (space) {
        own = mob_declare_own(space, symbol, entry);
        mob_add_own(&l->items, own);
    }
    if (kind == MOB_LINK_PROCEDURE)
        return entry;
    return add_variable_offset(l, module, space ? own->value.number / MOB_BYTE : 0);
}

static struct mob_link own_link(struct lowering *l, const struct symbol *symbol)
{
    struct mob_module *module = module_of(l, symbol);
    struct mob_link link = {.kind = link_kind(symbol)};
    int64_t usual = module && link.kind != MOB_LINK_TYPE ? module->number.number : 0;
    link.module = get_number(l->job, symbol->attributes, KEY_module, usual);
    link.offset = own_offset(l, symbol, module, link.kind);
    if (module && symbol->section && link.kind == MOB_LINK_PROCEDURE &&
        l->writer->space->dialect->bcd)
        bcd_set_entry(l->writer, module, link.offset,
                      (struct range){symbol->section, symbol->offset, symbol->size});
    set_link(l, symbol, link);
    return link;
}

static void lower_local(struct lowering *l, const struct symbol *symbol)
{
    struct mob_identifier *own = mob_own_linked(&l->items, own_link(l, symbol));
    const char *name = new_name(l, symbol, false);
    if (own && name && !mob_own_named(&l->items, module_of(l, symbol), name))
        own->name.text = name;
}

static void lower_exported(struct lowering *l, const struct symbol *symbol)
{
    struct mob_writer *writer = l->writer;
    if (!l->export) {
        const struct mob_module *module = module_of(l, symbol);
        l->export =
            add_interface(writer, false, module ? module->name.text : writer->module->name, NULL);
    }
    struct mob_export *export = l->export;
    struct mob_exported *item = mob_record_new(writer->space, &mob_exported_layout);
    mob_take(writer, item, symbol->attributes, symbol->origin);
    mob_apply_field(writer, item, &item->pad);
    item->slot.number = take_slot(l, export, symbol);
    struct mob_link link = own_link(l, symbol);
    item->link.number = pack_mob_link(l->job, &link);
    APPEND(l->job, export->record.items, &item->record);

    const char *name = new_name(l, symbol, false);
    struct mob_identifier *named = mob_exported(&l->items, export, item);
    struct mob_identifier *declared =
        mob_item_in_slot(&l->items, export->name.text, item->slot.number);
    if (name && declared && same_text(declared->name.text, named->name.text))
        declared->name.text = name;
    if (name && named)
        named->name.text = name;
    else if (name)
        name_slot(l, export->name.text, item->slot.number, name, symbol);
}

static int compare_items(const void *a, const void *b)
{
    const struct mob_exported *x = *(struct mob_exported *const *)a,
                              *y = *(struct mob_exported *const *)b;
    int64_t order = x->slot.number != y->slot.number ? x->slot.number - y->slot.number
                                                     : x->record.at - y->record.at;
    return (order > 0) - (order < 0);
}

// The binder finds an item by its position, so they go by slot unless all have an origin's rank.
static void order_items(struct lowering *l, struct mob_record *export)
{
    bool ranked = true;
    EACH (item, export->items) {
        item->at = item_index;
        ranked = ranked && get_value(item->origin, KEY_at);
    }
    SORT(export->items, compare_items);
    if (ranked)
        mob_order_records(l->job, &export->items);
}

static int compare_relocations(const void *a, const void *b)
{
    const struct relocation *x = *(struct relocation *const *)a,
                            *y = *(struct relocation *const *)b;
    int order = strcmp(x->section->name, y->section->name);
    return order ? order : (x->offset > y->offset) - (x->offset < y->offset);
}

static int64_t link_of(struct lowering *l, const struct relocation *relocation)
{
    const struct symbol *symbol = relocation->symbol;
    const int64_t *word = symbol ? map_find_pointer(&l->links, symbol) : NULL;
    if (relocation->kind != RELOCATION_LINK || relocation->width != MOB_LINK_BITS ||
        relocation->target)
        fail(l->job, "a %s's only relocations are links of %d bits to a symbol",
             l->writer->space->dialect->title, MOB_LINK_BITS);
    if (symbol && !word)
        fail(l->job, "a link leads to an item, and '%s' is a whole module or interface",
             printable(l->job, symbol->name));
    return word ? *word : 0;
}

static struct mob_link_item *add_link(struct lowering *l, struct mob_module *module, int64_t link)
{
    if (!module)
        fail(l->job, "there are links, but no module to hold them");
    if (!module->links.record)
        mob_add_fragment(l->writer, module);
    struct mob_link_item *item = mob_record_new(l->writer->space, &mob_link_item_layout);
    item->link.number = link;
    APPEND(l->job, ((struct mob_record *)module->links.record)->items, &item->record);
    return item;
}

struct share {
    int64_t offset;
    struct mob_module *module;
};

static int compare_shares(const void *a, const void *b)
{
    const struct share *x = a, *y = b;
    int64_t order = x->offset != y->offset ? x->offset - y->offset
                                           : x->module->record.at - y->module->record.at;
    return (order > 0) - (order < 0);
}

// A link belongs to the module whose range of the table it lies in, or else to the first.
static void plan_links(struct lowering *l)
{
    struct mob_writer *writer = l->writer;
    const mob_records *modules = &writer->space->tables[MOB_MODULES];
    LIST(struct share) shares = {0};
    EACH (module, *modules)
        EACH (range, ((const struct unit *)module->note)->ranges)
            if (range->section->kind == SECTION_TABLE)
                APPEND(l->job, shares, {range->offset, (struct mob_module *)module});
    SORT(shares, compare_shares);
    LIST(struct relocation *) links = {0};
    EACH (relocation, writer->module->relocations)
        APPEND(l->job, links, relocation);
    SORT(links, compare_relocations);
    struct mob_module *module = modules->count ? (struct mob_module *)modules->items[0] : NULL;
    size_t next = 0;
    int64_t number = 0;
    EACH (relocation, links) {
        const struct mob_module *before = module;
        for (; next < shares.count && shares.items[next].offset <= relocation->offset; next++)
            module = shares.items[next].module;
        struct mob_link_place *place = NEW(l->job, struct mob_link_place);
        number = module == before ? number : 0;
        *place = (struct mob_link_place){module, number++};
        if (!map_find_pointer(&l->places, relocation->symbol))
            map_set_pointer(&l->places, relocation->symbol, place);
        APPEND(l->job, l->planned, {relocation, module});
    }
}

static void lower_links(struct lowering *l)
{
    struct mob_writer *writer = l->writer;
    const mob_records *modules = &writer->space->tables[MOB_MODULES];
    struct mob_module *module = modules->count ? (struct mob_module *)modules->items[0] : NULL;
    struct map linked = {.job = l->job};
    for (size_t i = 0; i < l->planned.count; i++) {
        const struct relocation *relocation = l->planned.items[i].relocation;
        module = l->planned.items[i].module;
        struct mob_link_item *item = add_link(l, module, link_of(l, relocation));
        mob_take(writer, item, relocation->attributes, relocation->origin);
        mob_apply(writer, item);
        map_set_pointer(&linked, relocation->symbol, item);
    }
    // Only a link says that an item is imported.
    EACH (symbol, writer->module->symbols) {
        const int64_t *word = map_find_pointer(&l->links, symbol);
        if (word && symbol->place == PLACE_UNDEFINED && !map_find_pointer(&linked, symbol))
            add_link(l, module, *word);
    }
}

// The code of a BCD has its own table of catch phrases.
static bool is_phrase(const struct symbol *symbol)
{
    return symbol->section &&
           (get_value(symbol->attributes, KEY_phrase) || bcd_is_phrase_name(symbol->name));
}

void mob_lower_items(struct mob_writer *writer)
{
    struct job *job = writer->job;
    struct lowering l = {writer,
                         job,
                         mob_items_of(writer->space),
                         .links = {.job = job},
                         .imports = {.job = job},
                         .next_slots = {.job = job},
                         .places = {.job = job}};
    plan_links(&l);
    EACH (import, writer->space->tables[MOB_IMPORTS])
        map_set_text(&l.imports, mob_slots(import)->text, import);
    EACH (symbol, writer->module->symbols) {
        struct mob_record *interface = map_find_pointer(&writer->modules, symbol);
        if (mob_is(interface, &mob_import_layout))
            l.import = (struct mob_import *)interface;
        else if (interface)
            l.export = (struct mob_export *)interface;
        else if (symbol->kind == SYMBOL_MODULE || is_phrase(symbol))
            continue;
        else if (symbol->place == PLACE_UNDEFINED)
            lower_imported(&l, symbol);
        else if (symbol->binding == BINDING_LOCAL)
            lower_local(&l, symbol);
        else
            lower_exported(&l, symbol);
    }
    EACH (export, writer->space->tables[MOB_EXPORTS])
        order_items(&l, export);
    lower_links(&l);
}
