// Lifts the header, the configurations and the modules.
//
// Each module is a unit and a symbol. The configurations share one more unit, whose scopes nest as
// they do, with an empty scope for each of their modules.
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/dates.h"
#include "formats/mesa/keys.h"
#include "readers/mesa/reader.h"

static void add_module_symbol(struct mob_reader *reader, void *record, const char *name,
                              struct unit *unit)
{
    struct symbol *symbol = add_symbol(reader->module, name, SYMBOL_MODULE);
    symbol->place = PLACE_NOWHERE;
    symbol->unit = unit;
    note_of(record)->symbol = symbol;
}

static struct unit *add_mesa_unit(struct mob_reader *reader, const char *name)
{
    struct unit *unit = add_unit(reader->module, name);
    unit->language = LANGUAGE_MESA;
    return unit;
}

static void check_ancestry(struct mob_reader *reader, const struct mob_configuration *start)
{
    unsigned depth = 0;
    for (const struct mob_configuration *outer = start; outer; outer = outer->parent.record)
        if (++depth > NESTING_LIMIT / 2)
            mob_fail(reader, start, "the configurations around it form a cycle, or nest too deep");
}

static void lift_nested(struct mob_reader *reader, struct unit *unit, struct scope *scope,
                        const struct map *children, const void *parent)
{
    const mob_records *inner = map_find_pointer(children, parent);
    if (!inner)
        return;
    EACH (record, *inner) {
        const char *name = mob_slots(record)->text;
        struct scope *added = add_scope(reader->job, scope, SCOPE_MODULE, name);
        if (record->table == MOB_MODULES) {
            set_flag(reader->job, &added->attributes, KEY_module, true);
            continue;
        }
        mob_house(reader, record, &added->attributes, &added->origin);
        add_module_symbol(reader, record, name, unit);
        lift_nested(reader, unit, added, children, record);
    }
}

static void add_child(struct map *children, const void *parent, struct mob_record *child)
{
    mob_records *list = map_find_pointer(children, parent);
    if (!list)
        map_set_pointer(children, parent, list = NEW(children->job, mob_records));
    APPEND(children->job, *list, child);
}

static void lift_configurations(struct mob_reader *reader)
{
    const mob_records *tables = reader->space->tables;
    struct map children = {.job = reader->job};
    if (!tables[MOB_CONFIGURATIONS].count)
        return;
    EACH (record, tables[MOB_CONFIGURATIONS]) {
        struct mob_configuration *configuration = (struct mob_configuration *)record;
        check_ancestry(reader, configuration);
        add_child(&children, configuration->parent.record, record);
    }
    EACH (record, tables[MOB_MODULES])
        if (((struct mob_module *)record)->configuration.record)
            add_child(&children, ((struct mob_module *)record)->configuration.record, record);
    const mob_records *outermost = map_find_pointer(&children, NULL);
    struct unit *unit = add_mesa_unit(reader, mob_slots(outermost->items[0])->text);
    set_flag(reader->job, &unit->attributes, KEY_configurations, true);
    lift_nested(reader, unit, unit->scope, &children, NULL);
}

static void keep_configurations(struct mob_reader *reader, const struct scope *scope,
                                const struct map *records)
{
    EACH (inner, scope->scopes) {
        struct mob_configuration *configuration = map_find_pointer(records, inner->attributes);
        if (!configuration)
            continue;
        struct mob_configuration *usual = mob_usual(configuration);
        usual->name = configuration->name;
        usual->parent = configuration->parent;
        usual->file.record = reader->space->self;
        mob_keep(reader, configuration, usual);
        keep_configurations(reader, inner, records);
    }
}

static void keep_segment(struct mob_reader *reader, struct mob_segment *segment, int64_t kind)
{
    struct mob_segment *usual = mob_usual(segment);
    struct mob_record *record = &segment->record;
    usual->file.record = reader->space->self;
    usual->kind.number = kind;
    if (record->contents) {
        usual->base = segment->base;
        usual->size = segment->size;
        usual->extra_size = segment->extra_size;
        struct value *place = mob_keep_place(
            record, KEY_symbols,
            reader->space->dialect->bcd ? bcd_segment_start(segment) : segment->base.number,
            segment->size.number);
        set_number(reader->job, &place, KEY_extra_size, segment->extra_size.number);
    } else if (note_of(record)->section) {
        usual->base = segment->base;
        usual->size = segment->size;
        mob_keep_place(record, KEY_code, bcd_segment_start(segment), segment->size.number);
    } else if (kind == MOB_SEGMENT_SYMBOLS) {
        set_flag(reader->job, &record->attributes, KEY_empty,
                 segment->file.record == reader->space->self && segment->kind.number == kind);
    }
    mob_keep(reader, segment, usual);
}

static void lift_segment(struct mob_reader *reader, void *owner, struct mob_record *segment,
                         struct unit *unit)
{
    note_of(segment)->unit = unit;
    mob_nest(owner, KEY_symbols, segment->contents->header);
    mob_lift_symbols(reader, segment->contents, unit);
}

static struct mob_module *lift_module(struct mob_reader *reader, struct mob_module *module)
{
    struct mob_module *usual = mob_usual(module);
    struct unit *unit = note_of(module)->unit;
    struct mob_record *symbols = module->symbol_segment.record;
    struct mob_fragment *links = module->links.record;
    bool definitions = ((struct mob_header *)reader->space->header)->definitions.number;
    if (reader->space->dialect->bcd)
        bcd_find_code(reader, module);
    if (symbols && symbols->contents && !note_of(symbols)->unit) {
        note_of(symbols->contents->header)->code = note_of(module)->code;
        lift_segment(reader, module, symbols, unit);
        usual->entries.number = mob_entry_count(symbols->contents);
    }
    if (mob_adopt(reader, module, KEY_symbol_segment, &module->symbol_segment,
                  &usual->symbol_segment, mob_has_symbols(unit)) &&
        symbols)
        keep_segment(reader, (struct mob_segment *)symbols, MOB_SEGMENT_SYMBOLS);
    // Symbols that only stand for code here have their home with a unit.
    struct mob_record *code = module->code_segment.record;
    usual->code_segment.record = mob_made_up(module);
    if (code && !code->contents &&
        mob_adopt(reader, module, KEY_code_segment, &module->code_segment, &usual->code_segment,
                  true))
        keep_segment(reader, (struct mob_segment *)code, MOB_SEGMENT_CODE);
    if (mob_adopt(reader, module, KEY_links, &module->links, &usual->links,
                  !definitions ||
                      (links && links->record.items.count && !note_of(links)->housed)) &&
        links)
        note_of(links)->unit = unit;
    usual->name = module->name;
    usual->file.record = reader->space->self;
    return usual;
}

// A segment that no module names still describes one.
static void lift_unlisted_segments(struct mob_reader *reader)
{
    EACH (segment, reader->space->tables[MOB_SEGMENTS]) {
        if (!segment->contents || note_of(segment)->unit)
            continue;
        const struct mob_directory_entry *own = mob_record_at(segment->contents, MOB_DIRECTORY, 0);
        struct unit *unit =
            add_mesa_unit(reader, own && own->module.text ? own->module.text : MOB_UNNAMED);
        struct mob_record *holder = mob_holder(reader->space);
        mob_house(reader, holder, &unit->attributes, &unit->origin);
        set_flag(reader->job, &holder->attributes, KEY_unlisted, true);
        lift_segment(reader, holder, segment, unit);
        mob_nest(holder, KEY_symbol_segment, segment);
        mob_want(reader, segment);
        keep_segment(reader, (struct mob_segment *)segment, MOB_SEGMENT_SYMBOLS);
    }
}

// A source's stamp is its time of creation and a zero, which comes first in a BCD.
static const char *source_date(const struct mob_reader *reader, uint64_t stamp)
{
    uint32_t high = stamp >> MOB_WORD, low = stamp;
    if (reader->space->dialect->bcd)
        return high ? NULL : mesa_date(reader->job, low);
    return low ? NULL : mesa_date(reader->job, high);
}

// The compiler enters its source's name second in the string table, and never points at it.
static const char *find_source(struct mob_reader *reader, struct mob_header *header)
{
    struct mob_record *second = mob_record_at(reader->space, MOB_STRINGS, 1);
    if (!header->source.text || *header->source.text)
        return header->source.text;
    if (header->source.number || !second || second->uses || !*second->text)
        return NULL;
    second->uses++;
    mob_keep_name_place(&header->record, KEY_unset_source, second);
    return second->text;
}

static void keep_header(struct mob_reader *reader, bool source_unset)
{
    struct mob_header *header = (struct mob_header *)reader->space->header,
                      *usual = mob_usual(header);
    const mob_records *tables = reader->space->tables;
    const struct unit *first = reader->module->units.count ? reader->module->units.items[0] : NULL;
    if (first && first->files.count && !source_unset)
        usual->source.text = first->files.items[0]->path;
    mob_usual_header(usual, tables);
    usual->mapping_started.number = usual->mapping_finished.number = reader->form->mapped;
    mob_keep(reader, header, usual);
}

static void add_units(struct mob_reader *reader)
{
    struct mob_header *header = (struct mob_header *)reader->space->header;
    struct module *module = reader->module;
    lift_configurations(reader);
    EACH (record, reader->space->tables[MOB_MODULES]) {
        struct unit *unit = add_mesa_unit(reader, ((struct mob_module *)record)->name.text);
        note_of(record)->unit = unit;
        mob_house(reader, record, &unit->attributes, &unit->origin);
        add_module_symbol(reader, record, unit->name, unit);
    }
    if (!module->units.count)
        return;
    module->name = module->units.items[0]->name;
    const struct mob_file *file = header->source_file.record;
    const char *source = file ? file->name.text : find_source(reader, header);
    if (source)
        add_file(reader->job, module->units.items[0], source)->date =
            source_date(reader, (file ? file->version : header->source_version).number);
    if (reader->space->dialect->bcd) // the stamp holds the time at which the file was made
        module->provenance.date = mesa_date(reader->job, header->version.number);
}

void mob_lift_modules(struct mob_reader *reader)
{
    struct mob_space *space = reader->space;
    struct module *module = reader->module;
    mob_house(reader, space->header, &module->attributes, &module->origin);
    mob_keep_rest(reader, space, MOB_FILES);
    EACH (file, space->tables[MOB_FILES])
        mob_label(reader, file);
    add_units(reader);

    LIST(struct mob_module *) usuals = {0};
    EACH (record, space->tables[MOB_MODULES])
        APPEND(reader->job, usuals, lift_module(reader, (struct mob_module *)record));
    lift_unlisted_segments(reader);
    set_flag(reader->job, &space->header->attributes, KEY_no_modules, !module->units.count);
    mob_lift_items(reader);
    EACH (usual, usuals) {
        usual->number.number = usual_index + 1;
        bcd_lift_code(reader, (struct mob_module *)space->tables[MOB_MODULES].items[usual_index],
                      usual);
        mob_keep(reader, space->tables[MOB_MODULES].items[usual_index], usual);
    }
    struct map configurations = {.job = reader->job};
    EACH (record, space->tables[MOB_CONFIGURATIONS])
        map_set_pointer(&configurations, record->attributes, record);
    if (configurations.count)
        keep_configurations(reader, module->units.items[0]->scope, &configurations);
    for (enum mob_table table = MOB_VARIABLES; table < MOB_RUNTIME; table++)
        if (table != MOB_FILES)
            mob_keep_rest(reader, space, table);
    mob_lift_runtime(reader);
    keep_header(reader, get_value(space->header->origin, KEY_unset_source) != NULL);
    mob_keep_names(reader, space);
}
