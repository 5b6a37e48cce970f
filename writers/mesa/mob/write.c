// Lowers the model, and writes the header, the tables, the run-time block and the symbol segments:
// see writer.h. A fresh file has the order of the compiler's, or of the binder's if it has
// configurations.
#include "writers/mesa/writer.h"
#include "writers/writers.h"

#include "formats/mesa/keys.h"
#include "ir/support/text.h"

#include <string.h>

static const enum mob_table compiler_order[] = {MOB_CONFIGURATIONS,
                                                MOB_SPACES,
                                                MOB_FRAME_PACKS,
                                                MOB_SEGMENTS,
                                                MOB_MODULES,
                                                MOB_LINKS,
                                                MOB_LITERAL_FRAGMENTS,
                                                MOB_TYPE_FRAGMENTS,
                                                MOB_IMPORTS,
                                                MOB_INSTANCES,
                                                MOB_EXPORTS,
                                                MOB_VARIABLES,
                                                MOB_TYPES,
                                                MOB_TYPE_MAP,
                                                MOB_FILES,
                                                MOB_STRINGS,
                                                MOB_RUNTIME};

static const enum mob_table binder_order[] = {
    MOB_STRINGS,        MOB_CONFIGURATIONS, MOB_MODULES,     MOB_IMPORTS,   MOB_EXPORTS,
    MOB_VARIABLES,      MOB_SEGMENTS,       MOB_FILES,       MOB_INSTANCES, MOB_TYPES,
    MOB_TYPE_MAP,       MOB_SPACES,         MOB_FRAME_PACKS, MOB_LINKS,     MOB_LITERAL_FRAGMENTS,
    MOB_TYPE_FRAGMENTS, MOB_RUNTIME};

static const struct mob_form *choose_form(const struct module *module, const char *name)
{
    if (!name)
        name = get_text(module->job, module->origin, KEY_encoding, mob_forms[0].name);
    for (const struct mob_form *form = mob_forms; form->name; form++)
        if (!strcmp(form->name, name))
            return form;
    fail(module->job, "'%s' is no encoding of a Mob; there are %s, %s and %s",
         printable(module->job, name), mob_forms[0].name, mob_forms[1].name, mob_forms[2].name);
}

static struct mob_part *add_data(struct mob_writer *w, mob_parts *parts, const char *name)
{
    const struct section *section = find_section(w->module, name);
    struct image bytes = image_new(w->job, MOB_BYTE, 0);
    if (section && section->kind != SECTION_TABLE) {
        image_paste(w->job, &bytes, 0, &section->contents);
        image_extend(w->job, &bytes, section->size);
    }
    return mob_add_part(w->job, parts, name, bytes);
}

static struct mob_part *add_list(struct mob_writer *w, mob_parts *parts,
                                 const struct mob_record *list)
{
    struct image bytes = image_new(w->job, MOB_BYTE, 0);
    mob_put(w, &bytes, 0, list);
    return mob_add_part(w->job, parts, list->layout->class, bytes);
}

static struct image runtime_bytes(struct mob_writer *w, bool *kept)
{
    struct image bytes = image_new(w->job, MOB_BYTE, 0);
    struct mob_runtime *header = (struct mob_runtime *)w->runtime;
    *kept = true;
    if (!header)
        return bytes;
    mob_parts parts = {0};
    const struct mob_part *literals = add_list(w, &parts, w->runtime_lists.items[0]);
    const struct mob_part *types = add_list(w, &parts, w->runtime_lists.items[1]);
    const struct mob_part *maps = add_data(w, &parts, MOB_MAP_SECTION);
    const struct mob_part *stamps = add_list(w, &parts, w->runtime_lists.items[2]);
    const struct mob_part *text = add_data(w, &parts, MOB_TEXT_SECTION);
    int64_t maps_size = maps->bytes.count, text_size = text->bytes.count;
    *kept = mob_place(w, w->runtime, &parts, mob_record_size(w->runtime), &bytes);
    header->literals_at.number = literals->at;
    header->types_at.number = types->at;
    header->stamps_at.number = stamps->at;
    header->maps_at.number = maps->at;
    header->maps_size.number = w->form->in_halves ? round_up(maps_size, 2) : maps_size;
    header->text_at.number = text->at;
    header->text_size.number = w->form->in_halves ? round_up(text_size, 2) : text_size;
    mob_put(w, &bytes, 0, header);
    int64_t size = *kept ? get_number(w->job, w->runtime->origin, KEY_size, 0) : 0;
    if (size - (int64_t)bytes.count <= MOB_TRAILING_LIMIT)
        image_extend(w->job, &bytes, size * MOB_BYTE);
    return bytes;
}

static void put_format(const struct mob_writer *w, struct image *file)
{
    enum { HALF_BITS = 16 };
    const struct mob_form *form = w->form;
    const struct value *origin = w->module->origin;
    int64_t word = form->was_in_halves ? HALF_BITS : MOB_WORD,
            unit = form->was_in_halves ? HALF_BITS : MOB_BYTE;
    if (!same_text(get_text(w->job, origin, KEY_encoding, NULL), form->name))
        origin = NULL;
    put_mob_format(
        w->job, file, 0,
        &(struct mob_format){
            .version = form->exchanged ? mob_exchange(MOB_VERSION) : MOB_VERSION,
            .byte_order = MOB_BYTE_ORDER,
            .half_order = MOB_HALF_ORDER,
            .sign = form->was_exchanged ? mob_exchange(MOB_SIGN) : MOB_SIGN,
            .word_bits = word,
            .word_bits_again = get_number(w->job, origin, KEY_word_bits_again, mob_again(word)),
            .unit_bits = unit,
            .unit_bits_again = get_number(w->job, origin, KEY_unit_bits_again, mob_again(unit)),
        });
}

static struct bytes write_file(struct mob_writer *w)
{
    struct job *job = w->job;
    struct mob_space *space = w->space;
    struct mob_header *header = (struct mob_header *)space->header;
    bool bound = space->tables[MOB_CONFIGURATIONS].count != 0, runtime_kept;
    struct image strings = mob_enter_names(w, space), runtime = runtime_bytes(w, &runtime_kept);
    struct mob_part *tables[MOB_HASH_VECTOR];
    mob_parts parts = {0};
    for (size_t i = 0; i < COUNT(binder_order); i++) {
        enum mob_table table = (bound ? binder_order : compiler_order)[i];
        struct image bytes = table == MOB_STRINGS   ? strings
                             : table == MOB_RUNTIME ? runtime
                                                    : mob_table_bytes(w, space, table);
        tables[table] = mob_add_part(job, &parts, mob_tables[table].key, bytes);
        tables[table]->nowhere = !bound && (table == MOB_CONFIGURATIONS || table == MOB_SPACES ||
                                            table == MOB_FRAME_PACKS ||
                                            (table == MOB_RUNTIME && header->definitions.number));
    }
    tables[MOB_RUNTIME]->moved = !runtime_kept;
    tables[MOB_RUNTIME]->alignment = bound ? MOB_WORD_BYTES : mob_dialect.page;
    EACH (record, space->tables[MOB_SEGMENTS])
        if (record->contents)
            mob_add_segment_part(w, &parts, (struct mob_segment *)record);

    struct image file = image_new(job, MOB_BYTE, 0);
    int64_t at = mob_format_bits / MOB_BYTE + mob_record_size(space->header), end = 0;
    bool kept = mob_place(
        w, space->header, &parts,
        at + (int64_t)mob_dialect.table_count * mob_bytes(space, &mob_extent_layout), &file);
    // Only now do the segment records know where their symbols are.
    EACH (record, space->tables[MOB_SEGMENTS]) {
        if (record->contents)
            ((struct mob_segment *)record)->base.number = ((struct mob_part *)record->note)->at;
        mob_put(w, &file, tables[MOB_SEGMENTS]->at + record->at, record);
    }
    for (size_t i = 0; i < mob_dialect.table_count; i++) {
        enum mob_table table = mob_dialect.tables[i];
        at = mob_put_extent(w, &file, at, tables[table]);
        if (tables[table]->at + tables[table]->stated_size > end)
            end = tables[table]->at + tables[table]->stated_size;
    }
    if (!kept) {
        header->bytes.number = end;
        image_extend(job, &file, end * MOB_BYTE);
    }
    header->mapping_started.number = w->form->mapped;
    header->mapping_finished.number =
        w->form->mapped || get_number(job, header->record.origin, KEY_mapping_finished, 0);
    put_format(w, &file);
    mob_put(w, &file, mob_format_bits / MOB_BYTE, header);
    mob_put_residue(w, &file, kept);
    return (struct bytes){file.octets, file.count};
}

struct bytes write_mob(const struct module *module, const struct write_options *options)
{
    struct mob_writer *w = mob_lower(module, &mob_dialect, choose_form(module, options->encoding));
    mob_arrange(w);
    return write_file(w);
}
