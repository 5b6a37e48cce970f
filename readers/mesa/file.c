// Reads the file's own tables, and has the whole graph lifted: see reader.h.
#include "readers/mesa/reader.h"

struct mob_reader mob_open(struct job *job, struct bytes file, const struct mob_dialect *dialect)
{
    struct module *module = module_new(job, dialect->format, dialect->machine);
    struct mob_reader reader = {
        .job = job,
        .module = module,
        .file = cursor_open(module, image_of_bytes(file)),
        .budget = file.size,
        .space = mob_file_space(job, dialect),
        .code_bases = {.job = job},
        .labels = {.job = job},
    };
    module->reading.table_bits = reader.file.size;
    return reader;
}

void mob_read_tables(struct mob_reader *r, int64_t at)
{
    const struct mob_dialect *dialect = r->space->dialect;
    struct mob_extent *extents[MOB_MOST_TABLES];
    for (size_t i = 0; i < dialect->table_count; i++) {
        extents[i] = mob_read_record(r, r->space, &r->file, at, &mob_extent_layout);
        at += mob_record_size(&extents[i]->record);
    }
    for (size_t i = 0; i < dialect->table_count; i++) {
        enum mob_table table = dialect->tables[i];
        int64_t offset = extents[i]->offset.number, size = extents[i]->size.number;
        struct cursor window = mob_table_window(r, &r->file, offset, size, mob_tables[table].title);
        mob_keep_place(r->space->header, mob_tables[table].key, offset, size);
        if (table == MOB_STRINGS)
            mob_read_strings(r, &window);
        else if (table != MOB_RUNTIME)
            mob_read_table(r, r->space, table, &window, 0);
        else if (size)
            mob_read_runtime(r, &window);
    }
    mob_refuse_overlaps(r); // now, since that would explain any bad index
    mob_resolve(r, r->space->header, NULL);
    for (enum mob_table table = MOB_CONFIGURATIONS; table < MOB_RUNTIME; table++)
        EACH (record, r->space->tables[table])
            mob_resolve(r, record, NULL);
}

bool mob_holds_symbols(const struct mob_segment *segment)
{
    return segment->file.record == segment->record.space->self && segment->size.number &&
           segment->kind.number == MOB_SEGMENT_SYMBOLS;
}

// Neither format gives its sections addresses. These keep them apart, and put the code base of a
// section's first module at a multiple of 0x10000, so that an address ends in its program counter.
static void place_sections(struct module *module)
{
    enum { CODE_SPACE = 0x10000 * MOB_BYTE };
    struct map bases = {.job = module->job};
    EACH (symbol, module->symbols)
        if (symbol->kind == SYMBOL_MODULE && symbol->section &&
            !map_find_pointer(&bases, symbol->section))
            map_set_pointer(&bases, symbol->section, symbol);
    int64_t address = 0;
    EACH (section, module->sections) {
        const struct symbol *base = map_find_pointer(&bases, section);
        section->address =
            base ? round_up(address + base->offset, CODE_SPACE) - base->offset : address;
        address = round_up(section->address + section->size, MOB_WORD);
    }
}

struct module *mob_lift_file(struct mob_reader *reader)
{
    struct module *module = reader->module;
    mob_lift_modules(reader);
    mob_refuse_overlaps(reader);
    if (reader->space->dialect->bcd)
        bcd_keep_padding(reader);
    mob_add_remarks(reader);
    mob_tidy(reader);
    place_sections(module);
    cursor_residue(&reader->file, claimed_units(module), "file", NULL);
    return module;
}
