// Writes a symbol segment's graph as bytes.
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/keys.h"
#include "writers/mesa/writer.h"

// An identifier needs a word after it unless the next one is adjacent, or there is none.
static void chain(struct mob_identifier *identifier, const struct mob_record *adjacent)
{
    struct mob_record *record = &identifier->record;
    struct job *job = record->space->job;
    const struct mob_declaration *declaration = record->declaration;
    struct mob_record *next = declaration->next.record;
    bool embedded = !next && get_value(record->attributes, KEY_base);
    if (!embedded && (!next || next == adjacent) && !get_flag(job, record->origin, KEY_linked)) {
        identifier->chain_bit.number = next != NULL;
        return;
    }
    struct mob_chain_word *word = mob_record_new(record->space, &mob_chain_word_layout);
    word->symbol.record = embedded ? declaration->embedded_in.record : next;
    word->record.origin = get_record(job, record->origin, KEY_word);
    identifier->chain_bit.number = embedded;
    APPEND(job, record->items, &word->record);
}

static bool is_fixed(const struct mob_record *record)
{
    return record->first && record->table != MOB_BODIES && record->table != MOB_DIRECTORY;
}

static void count_uses(const struct mob_record *record)
{
    for (size_t i = 0; i < record->layout->bits.field_count; i++) {
        struct mob_record *target = mob_slots(record)[i].record;
        if (target)
            target->uses++;
    }
    if (record->layout->item)
        EACH (item, record->items)
            count_uses(item);
}

// The records with fixed places are left out where the origin's segment did without them, as long
// as it still can. The compiler itself writes no null tree unless there are extensions.
static void drop_needless(struct mob_space *space, enum mob_table table)
{
    const struct value *origin = space->header->origin;
    mob_records *records = &space->tables[table];
    bool usual = !get_value(origin, KEY_parts) &&
                 (table != MOB_TREES || space->tables[MOB_EXTENSIONS].count);
    size_t fixed = 0;
    while (fixed < records->count && is_fixed(records->items[fixed]))
        fixed++;
    size_t kept = fixed;
    for (; kept && !usual; kept--) {
        const struct mob_record *last = records->items[kept - 1];
        if (last->uses || get_value(origin, last->layout->class) ||
            (kept == 1 && records->count > fixed))
            break;
    }
    for (size_t i = fixed; i < records->count; i++)
        records->items[i - (fixed - kept)] = records->items[i];
    records->count -= fixed - kept;
}

void mob_arrange_segment(struct mob_space *space)
{
    for (enum mob_table table = MOB_OUTER_PACKS; table < MOB_TABLE_COUNT; table++) {
        mob_order(space, table);
        EACH (record, space->tables[table])
            count_uses(record);
    }
    for (enum mob_table table = MOB_OUTER_PACKS; table < MOB_TABLE_COUNT; table++)
        drop_needless(space, table);
    const mob_records *symbols = &space->tables[MOB_SYMBOLS];
    EACH (record, *symbols)
        if (mob_is(record, &mob_identifier_layout))
            chain((struct mob_identifier *)record,
                  record_index + 1 < symbols->count ? symbols->items[record_index + 1] : NULL);
    for (enum mob_table table = MOB_OUTER_PACKS; table < MOB_TABLE_COUNT; table++)
        mob_allot(space, table);
}

static const enum mob_table written_order[] = {
    MOB_HASH_VECTOR, MOB_NAMES,     MOB_NAME_TEXT,       MOB_OUTER_PACKS,
    MOB_INNER_PACKS, MOB_CONSTANTS, MOB_SYMBOLS,         MOB_CONTEXTS,
    MOB_DIRECTORY,   MOB_BODIES,    MOB_ENTRY_MAP,       MOB_SPARE,
    MOB_TREES,       MOB_LITERALS,  MOB_STRING_LITERALS, MOB_EXTENSIONS};

static void put_trailer(struct mob_writer *writer, struct mob_space *space, struct image *bytes,
                        int64_t at, const struct mob_part *fine_grain, bool kept)
{
    struct mob_segment_trailer *trailer = mob_record_new(space, &mob_segment_trailer_layout);
    const struct value *origin = kept ? mob_part_origin(space->header, fine_grain->key) : NULL;
    trailer->fine_grain_at.number = get_number(writer->job, origin, KEY_stated_at, fine_grain->at);
    trailer->fine_grain_bytes.number = fine_grain->stated_size;
    mob_put(writer, bytes, at, trailer);
}

// Where the compiler's fine-grain table says that it is, and where it is, differ. A fresh one is
// put on a page boundary and says so, which suits a reader of either belief.
static struct image segment_bytes(struct mob_writer *writer, struct mob_segment *segment,
                                  bool *kept)
{
    struct job *job = writer->job;
    struct mob_space *space = segment->record.contents;
    struct image text = mob_enter_names(writer, space), bytes = image_new(job, MOB_BYTE, 0);
    struct mob_part *blocks[MOB_TABLE_COUNT];
    mob_parts parts = {0};
    for (size_t i = 0; i < COUNT(written_order); i++) {
        enum mob_table table = written_order[i];
        blocks[table] =
            mob_add_part(job, &parts, mob_tables[table].key,
                         table == MOB_NAME_TEXT ? text : mob_table_bytes(writer, space, table));
    }
    struct mob_part *fine_grain =
        mob_add_part(job, &parts, KEY_fine_grain, image_new(job, MOB_BYTE, 0));
    fine_grain->alignment = space->dialect->page;
    fine_grain->nowhere = true;
    if (space->fine_grain)
        mob_put(writer, &fine_grain->bytes, 0, space->fine_grain);

    int64_t at = mob_bytes(space, &mob_segment_header_layout);
    int64_t start = at + (int64_t)COUNT(written_order) * mob_bytes(space, &mob_extent_layout) +
                    mob_bytes(space, &mob_segment_trailer_layout);
    *kept = mob_place(writer, space->header, &parts, start, &bytes);
    mob_put(writer, &bytes, 0, space->header);
    for (enum mob_table table = MOB_HASH_VECTOR; table < MOB_TABLE_COUNT; table++)
        at = mob_put_extent(writer, &bytes, at, blocks[table]);
    put_trailer(writer, space, &bytes, at, fine_grain, *kept);

    const struct value *origin = *kept ? mob_part_origin(&segment->record, KEY_symbols) : NULL;
    int64_t size = fine_grain->bytes.count ? fine_grain->at : (int64_t)bytes.count,
            extra = fine_grain->bytes.count;
    bool in_pages = space->dialect->bcd;
    segment->extra_size.number =
        get_number(job, origin, KEY_extra_size, in_pages ? bcd_pages(extra) : extra);
    segment->size.number = get_number(job, origin, KEY_size, in_pages ? bcd_pages(size) : size);
    return bytes;
}

void mob_add_segment_part(struct mob_writer *writer, mob_parts *parts, struct mob_segment *segment)
{
    bool kept;
    struct image bytes = segment_bytes(writer, segment, &kept);
    struct mob_part *part = segment->record.note =
        mob_add_part(writer->job, parts, "symbol segment", bytes);
    part->origin = mob_part_origin(&segment->record, KEY_symbols);
    part->moved = !kept;
    part->alignment = writer->space->dialect->page;
}
