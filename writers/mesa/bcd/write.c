// Writes a BCD: the header and tables, and then each segment on a page of its own. A fresh file has
// the order of the compiler's, or of the binder's if it has configurations.
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/keys.h"
#include "ir/support/text.h"
#include "writers/mesa/writer.h"
#include "writers/writers.h"

#include <inttypes.h>

static const enum mob_table compiler_order[] = {
    MOB_CONFIGURATIONS, MOB_SPACES,   MOB_FRAME_PACKS, MOB_ATOMS,
    MOB_ATOM_NAMES,     MOB_SEGMENTS, MOB_MODULES,     MOB_ENTRY_VECTORS,
    MOB_LINKS,          MOB_IMPORTS,  MOB_INSTANCES,   MOB_EXPORTS,
    MOB_TYPES,          MOB_TYPE_MAP, MOB_FILES,       MOB_STRINGS};
static const enum mob_table binder_order[] = {
    MOB_STRINGS,     MOB_CONFIGURATIONS, MOB_MODULES,  MOB_IMPORTS,
    MOB_EXPORTS,     MOB_ENTRY_VECTORS,  MOB_SEGMENTS, MOB_FILES,
    MOB_INSTANCES,   MOB_TYPES,          MOB_TYPE_MAP, MOB_SPACES,
    MOB_FRAME_PACKS, MOB_LINKS,          MOB_ATOMS,    MOB_ATOM_NAMES};

enum { MOST_SLOTS = 255 };

// An export has a link for each slot in turn, and the null link for one that it leaves vacant.
static void fill_slots(struct mob_writer *w, struct mob_record *export)
{
    mob_records slots = {0};
    EACH (item, export->items) {
        int64_t slot = ((struct mob_exported *)item)->slot.number;
        while (slot < MOST_SLOTS && (int64_t)slots.count <= slot)
            APPEND(w->job, slots, mob_record_new(w->space, &mob_exported_layout));
        if (slot < 0 || slot >= MOST_SLOTS ||
            ((struct mob_exported *)slots.items[slot])->link.number)
            fail(w->job, "the export '%s' cannot have another item in slot %" PRId64,
                 printable(w->job, mob_slots(export)->text), slot);
        slots.items[slot] = item;
    }
    export->items = slots;
}

static void refuse_other_sections(const struct mob_writer *w)
{
    EACH (section, w->module->sections)
        if (section->kind != SECTION_TABLE && !map_find_pointer(&w->code_segments, section))
            fail(w->job,
                 "a BCD holds only the code of modules, and no module's symbol lies in the section "
                 "'%s'",
                 printable(w->job, section->name));
}

static void add_code(struct mob_writer *w, mob_parts *parts, struct mob_segment *segment)
{
    const struct section *section = segment->record.note;
    if (section->size > (int64_t)UINT8_MAX * BCD_PAGE * MOB_BYTE)
        fail(w->job, "the section '%s' is longer than a code segment's %d pages",
             printable(w->job, section->name), UINT8_MAX);
    struct image bytes = image_new(w->job, MOB_BYTE, 0);
    image_paste(w->job, &bytes, 0, &section->contents);
    image_extend(w->job, &bytes, section->size);
    struct mob_part *part = segment->record.note =
        mob_add_part(w->job, parts, "code segment", bytes);
    part->origin = mob_part_origin(&segment->record, KEY_code);
    part->alignment = BCD_PAGE;
}

// A file may end before its last segment does.
static int64_t code_pages(const struct mob_writer *w, const struct mob_part *part, bool kept)
{
    int64_t pages = bcd_pages(part->bytes.count),
            stated = get_number(w->job, part->origin, KEY_size, 0);
    bool last = kept && part->at + (int64_t)part->bytes.count + 1 >=
                            get_number(w->job, w->module->origin, KEY_size, INT64_MAX);
    return last && stated > pages ? stated : pages;
}

static void add_segments(struct mob_writer *w, mob_parts *parts)
{
    EACH (record, w->space->tables[MOB_SEGMENTS]) {
        if (record->contents)
            mob_add_segment_part(w, parts, (struct mob_segment *)record);
        else if (record->note)
            add_code(w, parts, (struct mob_segment *)record);
        struct mob_part *part = record->note;
        if (part)
            part->moved |= get_number(w->job, part->origin, KEY_at, 0) % BCD_PAGE != 0;
    }
}

// What was in memory goes back only where no part has grown over it.
static void put_padding(const struct mob_writer *w, const mob_parts *parts, struct image *file)
{
    EACH_ITEM (padding, get_list(w->job, w->module->origin, KEY_padding)) {
        int64_t at = get_number(w->job, value_expect(w->job, padding, VALUE_RECORD, KEY_padding),
                                KEY_at, -1);
        struct image tail = image_of_bytes(get_octets(w->job, padding, KEY_tail));
        bool blank = at > 0 && at <= (int64_t)file->count + MOB_TRAILING_LIMIT;
        for (size_t i = 0; blank && i < tail.count; i++)
            blank = !image_unit(file, at + i);
        EACH (part, *parts)
            blank = blank && (same_text(part->key, "symbol segment") || at < part->at ||
                              at >= part->at + (int64_t)part->bytes.count);
        if (blank)
            image_paste(w->job, file, at * MOB_BYTE, &tail);
    }
}

static struct bytes write_file(struct mob_writer *w)
{
    struct job *job = w->job;
    struct mob_space *space = w->space;
    struct mob_header *header = (struct mob_header *)space->header;
    struct image strings = mob_enter_names(w, space), file = image_new(job, MOB_BYTE, 0);
    struct mob_part *tables[MOB_HASH_VECTOR];
    mob_parts parts = {0};
    struct image notice = image_of_bytes(
        mob_characters(job, get_text(job, header->record.attributes, KEY_notice, ""), "notice"));
    mob_add_part(job, &parts, KEY_notice, image_copy(job, &notice));
    for (size_t i = 0; i < COUNT(binder_order); i++) {
        enum mob_table table =
            (space->tables[MOB_CONFIGURATIONS].count ? binder_order : compiler_order)[i];
        tables[table] =
            mob_add_part(job, &parts, mob_tables[table].key,
                         table == MOB_STRINGS ? strings : mob_table_bytes(w, space, table));
    }
    add_segments(w, &parts);

    int64_t at = BCD_WORD_BYTES + mob_record_size(space->header), end = 0;
    bool kept =
        mob_place(w, space->header, &parts,
                  at + (int64_t)COUNT(binder_order) * mob_bytes(space, &mob_extent_layout), &file);
    // Only now do the segment records know their pages.
    EACH (record, space->tables[MOB_SEGMENTS]) {
        struct mob_segment *segment = (struct mob_segment *)record;
        const struct mob_part *part = record->note;
        if (part)
            segment->base.number = part->at / BCD_PAGE + 1;
        if (part && !record->contents)
            segment->size.number = code_pages(w, part, kept);
        mob_put(w, &file, tables[MOB_SEGMENTS]->at + record->at, record);
    }
    for (size_t i = 0; i < space->dialect->table_count; i++) {
        const struct mob_part *table = tables[space->dialect->tables[i]];
        at = mob_put_extent(w, &file, at, table);
        end = table->at + table->stated_size > end ? table->at + table->stated_size : end;
    }
    if (kept) {
        put_padding(w, &parts, &file);
    } else {
        header->bytes.number = bcd_pages(end);
        image_extend(job, &file, header->bytes.number * BCD_PAGE * MOB_BYTE);
    }
    image_put(job, &file, 0, BCD_WORD, BCD_VERSION);
    mob_put(w, &file, BCD_WORD_BYTES, header);
    mob_put_residue(w, &file, kept);
    return (struct bytes){file.octets, file.count};
}

struct bytes write_bcd(const struct module *module, const struct write_options *options)
{
    if (options->encoding)
        fail(module->job, "a BCD has only one encoding");
    struct mob_writer *w = mob_lower(module, bcd_dialect(module->job), &bcd_form);
    refuse_other_sections(w);
    bcd_lower_lines(w);
    EACH (export, w->space->tables[MOB_EXPORTS])
        fill_slots(w, export);
    EACH (fragment, w->space->tables[MOB_LINKS])
        mob_reverse(&fragment->items);
    mob_arrange(w);
    return write_file(w);
}
