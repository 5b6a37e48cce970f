// Lowers the header, the configurations, the modules and the run-time block.
#include "writers/mesa/writer.h"

#include "formats/mesa/keys.h"
#include "ir/support/text.h"

static const char *name_or_empty(const char *name)
{
    return name ? name : "";
}

static void lower_configurations(struct mob_writer *writer, const struct scope *outer, void *parent)
{
    EACH (scope, outer->scopes) {
        if (get_flag(writer->job, scope->attributes, KEY_module))
            continue;
        // From ELF, only the name tells a module from a configuration.
        if (writer->module->neutral_only && parent && scope->name &&
            map_find_text(&writer->units, scope->name) && !scope->scopes.count) {
            map_set_text(&writer->configurations, scope->name, parent);
            continue;
        }
        struct mob_configuration *configuration =
            mob_add(writer->space, MOB_CONFIGURATIONS, &mob_configuration_layout);
        configuration->name.text = name_or_empty(scope->name);
        configuration->file.record = writer->space->self;
        configuration->parent.record = parent;
        mob_take(writer, configuration, scope->attributes, scope->origin);
        mob_apply(writer, configuration);
        lower_configurations(writer, scope, configuration);
    }
}

static struct mob_segment *add_segment(struct mob_writer *writer, const void *owner,
                                       const char *key, int64_t kind)
{
    struct mob_segment *segment = mob_add(writer->space, MOB_SEGMENTS, &mob_segment_layout);
    segment->file.record = writer->space->self;
    segment->kind.number = kind;
    mob_take_nested(writer, segment, owner, key);
    mob_apply(writer, segment);
    return segment;
}

// `named` says that the file's symbols need this unit's segment, to give its items their names.
static struct mob_segment *lower_symbols(struct mob_writer *writer, const struct unit *unit,
                                         const void *owner, bool named)
{
    struct job *job = writer->job;
    struct mob_segment *segment = NULL;
    if (!mob_has_label(owner, KEY_symbol_segment) &&
        (named || mob_has_symbols(unit) || mob_has_nested(owner, KEY_symbol_segment)))
        segment = add_segment(writer, owner, KEY_symbol_segment, MOB_SEGMENT_SYMBOLS);
    const struct value *facts = segment ? segment->record.attributes : NULL;
    if (segment && segment->kind.number == MOB_SEGMENT_SYMBOLS &&
        !get_flag(job, facts, KEY_empty) &&
        same_text(get_text(job, facts, KEY_file, MOB_THIS_FILE), MOB_THIS_FILE))
        segment->record.contents = mob_lower_symbols(writer, unit, owner);
    else if (mob_has_symbols(unit))
        fail(job,
             "the unit '%s' has declarations, but its attributes put its symbol segment elsewhere",
             printable(job, unit->name));
    return segment;
}

// A BCD's module has its code in the section where its symbol stands, which others may share.
static void lower_code(struct mob_writer *writer, struct mob_module *module)
{
    const struct symbol *base = map_find_pointer(&writer->bases, module->record.note);
    if (base &&
        (module->code_segment.record = map_find_pointer(&writer->code_segments, base->section)))
        return;
    struct mob_segment *segment = module->code_segment.record =
        add_segment(writer, module, KEY_code_segment, MOB_SEGMENT_CODE);
    if (!base)
        return;
    segment->record.note = base->section;
    map_set_pointer(&writer->code_segments, base->section, segment);
}

static void lower_module(struct mob_writer *writer, const struct unit *unit, bool named)
{
    struct mob_module *module = mob_add(writer->space, MOB_MODULES, &mob_module_layout);
    const struct mob_header *header = (struct mob_header *)writer->space->header;
    mob_take(writer, module, unit->attributes, unit->origin);
    map_set_pointer(&writer->modules, unit, module);
    module->record.note = (void *)unit;
    module->name.text = name_or_empty(unit->name);
    module->number.number = writer->space->tables[MOB_MODULES].count;
    module->file.record = writer->space->self;
    module->configuration.record = map_find_text(&writer->configurations, module->name.text);
    if (!mob_has_label(module, KEY_code_segment))
        lower_code(writer, module);
    const struct symbol *base = map_find_pointer(&writer->bases, unit);
    if (base)
        module->code_offset.number = base->offset / writer->space->dialect->word;
    module->symbol_segment.record = lower_symbols(writer, unit, module, named);
    module->entries.number = mob_entry_count(mob_symbols_of(module));
    if (!mob_has_label(module, KEY_links) &&
        (!header->definitions.number || mob_has_nested(module, KEY_links)))
        mob_add_fragment(writer, module);
    mob_apply(writer, module);
}

void mob_add_fragment(struct mob_writer *writer, struct mob_module *module)
{
    module->links.record = mob_add(writer->space, MOB_LINKS, &mob_link_fragment_layout);
    mob_take_nested(writer, module->links.record, module, KEY_links);
    mob_apply(writer, module->links.record);
}

// Only a symbol segment can hold the name of an item.
static bool needs_symbols(const struct module *module)
{
    EACH (symbol, module->symbols)
        if (symbol->kind != SYMBOL_MODULE && mob_item_name(symbol->name))
            return true;
    return false;
}

static const struct unit *implied_unit(const struct module *module)
{
    struct unit *unit = NEW(module->job, struct unit);
    unit->name = module->name;
    unit->scope = NEW(module->job, struct scope);
    unit->scope->kind = SCOPE_UNIT;
    EACH (symbol, module->symbols)
        if (symbol->kind == SYMBOL_MODULE && symbol->place != PLACE_UNDEFINED && !unit->name)
            unit->name = symbol->name;
    return unit;
}

static void lower_units(struct mob_writer *writer)
{
    const struct module *module = writer->module;
    bool named = needs_symbols(module);
    EACH (unit, module->units) {
        named = named && !mob_has_symbols(unit) && !get_value(unit->attributes, KEY_symbol_segment);
        map_set_text(&writer->units, name_or_empty(unit->name), unit);
    }
    EACH (unit, module->units) {
        if (get_flag(writer->job, unit->attributes, KEY_configurations)) {
            lower_configurations(writer, unit->scope, NULL);
        } else if (get_flag(writer->job, unit->attributes, KEY_unlisted)) {
            struct mob_record *holder = mob_record_new(writer->space, &mob_number_layout);
            mob_take(writer, holder, unit->attributes, unit->origin);
            lower_symbols(writer, unit, holder, true);
        } else {
            lower_module(writer, unit, named);
            named = false;
        }
    }
    if (module->units.count || get_flag(writer->job, module->attributes, KEY_no_modules))
        return;
    const struct unit *implied = implied_unit(module);
    map_set_text(&writer->units, name_or_empty(implied->name), (void *)implied);
    lower_module(writer, implied, named);
}

static void lower_runtime(struct mob_writer *writer)
{
    static const struct mob_layout *const lists[] = {&mob_literal_list_layout,
                                                     &mob_type_list_layout, &mob_stamp_list_layout};
    if (writer->space->dialect->bcd)
        return;
    if (!mob_has_nested(writer->space->header, KEY_runtime) &&
        !find_section(writer->module, MOB_TEXT_SECTION) &&
        !find_section(writer->module, MOB_MAP_SECTION))
        return;
    writer->runtime = mob_record_new(writer->space, &mob_runtime_layout);
    mob_take_nested(writer, writer->runtime, writer->space->header, KEY_runtime);
    for (size_t i = 0; i < COUNT(lists); i++) {
        struct mob_record *list = mob_record_new(writer->space, lists[i]);
        mob_take_nested(writer, list, writer->runtime, lists[i]->class);
        mob_apply(writer, list);
        APPEND(writer->job, writer->runtime_lists, list);
    }
}

static void lower_files(struct mob_writer *writer)
{
    mob_apply_rest(writer, writer->space, MOB_FILES);
    EACH (record, writer->space->tables[MOB_FILES]) {
        const char *name = ((struct mob_file *)record)->name.text;
        if (name && !map_find_text(&writer->files, name))
            map_set_text(&writer->files, name, record);
    }
}

// The compiler has its source's name in the string table, but leaves the header's field null.
static void lower_header(struct mob_writer *writer)
{
    struct mob_header *header = (struct mob_header *)writer->space->header;
    const struct unit *first = writer->module->units.count ? writer->module->units.items[0] : NULL;
    const char *source = first && first->files.count ? first->files.items[0]->path : NULL;
    if (get_value(header->record.origin, KEY_unset_source))
        header->record.text = source;
    else
        header->source.text = source;
    mob_usual_header(header, writer->space->tables);
    mob_apply(writer, header);
}

static void refuse_code(const struct module *module)
{
    EACH (section, module->sections)
        if (section->kind != SECTION_TABLE && !same_text(section->name, MOB_TEXT_SECTION) &&
            !same_text(section->name, MOB_MAP_SECTION))
            fail(module->job, "a Mob holds no code or data, and so not the section '%s'",
                 printable(module->job, section->name));
}

static void find_bases(struct mob_writer *writer)
{
    EACH (symbol, writer->module->symbols) {
        if (symbol->kind != SYMBOL_MODULE || !symbol->section || !symbol->unit)
            continue;
        if (symbol->offset % writer->space->dialect->word)
            fail(writer->job, "the code of '%s' does not begin on a word",
                 printable(writer->job, symbol->name));
        map_set_pointer(&writer->bases, symbol->unit, symbol);
    }
}

void mob_lower_modules(struct mob_writer *writer)
{
    struct mob_space *space = writer->space;
    if (space->dialect->bcd)
        find_bases(writer);
    else
        refuse_code(writer->module);
    space->header = mob_record_new(space, &mob_header_layout);
    mob_take(writer, space->header, writer->module->attributes, writer->module->origin);
    mob_apply(writer, space->header); // its stamps are the usual ones of the symbol segments
    lower_files(writer);
    lower_units(writer);
    mob_lower_interfaces(writer);
    for (enum mob_table table = MOB_VARIABLES; table < MOB_RUNTIME; table++)
        if (table != MOB_FILES)
            mob_apply_rest(writer, space, table);
    lower_runtime(writer);
    mob_resolve_labels(writer);
    mob_finish_symbols(writer);
    mob_order(space, MOB_TYPES); // links count its records
    mob_lower_items(writer);
    lower_header(writer);
}
