// Gives records their places in their tables, and writes them by their layouts.
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/keys.h"
#include "writers/mesa/writer.h"

struct ranked {
    struct mob_record *record;
    int64_t rank;
    size_t index;
};

static int compare_ranks(const void *a, const void *b)
{
    const struct ranked *x = a, *y = b;
    if (x->rank != y->rank)
        return x->rank < y->rank ? -1 : 1;
    return (x->index > y->index) - (x->index < y->index);
}

// The records that have fixed places, the root body, and the module's own directory entry stay
// first. Then come those with an origin, in its order, and then the others as they were made.
void mob_order_records(struct job *job, mob_records *records)
{
    LIST(struct ranked) ranked = {0};
    EACH (record, *records) {
        int64_t rank =
            record->first ? INT64_MIN : get_number(job, record->origin, KEY_at, INT64_MAX);
        APPEND(job, ranked, {record, rank, record_index});
    }
    SORT(ranked, compare_ranks);
    for (size_t i = 0; i < ranked.count; i++)
        records->items[i] = ranked.items[i].record;
}

void mob_order(struct mob_space *space, enum mob_table table)
{
    mob_order_records(space->job, &space->tables[table]);
}

void mob_count_contents(struct mob_record *record)
{
    struct mob_slot *counts = mob_counter(record);
    if (record->layout->text) {
        counts[0].number = mob_characters(record->space->job, record->text, "string").size;
        if (!get_value(record->origin, KEY_room) || counts[1].number < counts[0].number)
            counts[1].number = round_up(counts[0].number, dialect_of(record)->word / MOB_BYTE);
    } else if (counts) {
        counts->number = record->items.count;
    }
}

void mob_allot(struct mob_space *space, enum mob_table table)
{
    int64_t at = 0;
    EACH (record, space->tables[table]) {
        if (record->shape)
            bcd_choose_shape(record);
        mob_count_contents(record);
        record->at = at;
        at += mob_record_size(record);
    }
    int64_t most =
        space->dialect->bcd ? space->dialect->no_body * BCD_WORD_BYTES : MOB_NO_OFFSET - UINT16_MAX;
    if (table >= MOB_HASH_VECTOR && at >= most)
        fail(space->job, "the %s is too large for its indexes", mob_tables[table].title);
}

static int64_t index_of(const struct mob_record *record, const struct mob_field *field,
                        const struct mob_slot *slot)
{
    struct job *job = record->space->job;
    const struct mob_record *target = slot->record;
    if (target == record->space->self) {
        int64_t self = get_value(record->origin, field->key)
                           ? get_number(job, record->origin, field->key, 0)
                           : 0;
        return mob_means_self(self) ? self : MOB_SELF;
    }
    if (target && target->table < MOB_HASH_VECTOR)
        return target->at;
    if (target)
        return pack_mob_index(job, &(struct mob_index){mob_tables[target->table].tag, target->at});
    if (field->soft)
        return slot->number;
    if (mob_has_flag(record->origin, "", field->key, "_zero"))
        return 0;
    if (field->role == ROLE_TREE_LINK) {
        int64_t null = get_number(job, record->origin, KEY_null, 0);
        for (enum mob_table table = MOB_NAMES; table < MOB_TABLE_COUNT; table++)
            if (mob_tables[table].tag && null == mob_null(table))
                return null;
    }
    return mob_null(field->role == ROLE_NAME ? MOB_NAMES : field->table);
}

// A literal's hash chain may only lead back to an earlier one.
static int64_t literal_chain(const struct mob_record *literal, int64_t chain)
{
    struct mob_index index = unpack_mob_index(chain);
    bool kept = get_number(literal->space->job, literal->origin, KEY_at, -1) == literal->at;
    return kept || index.offset == MOB_NO_OFFSET ? chain : mob_null(literal->table);
}

static int64_t stored_field(const struct mob_writer *writer, const struct mob_record *record,
                            size_t index)
{
    const struct mob_field *field = mob_field(record, index);
    const struct mob_slot *slot = &mob_slots(record)[index];
    int64_t number = slot->number;
    if (field->role == ROLE_NAME || field->role == ROLE_INDEX || field->role == ROLE_TREE_LINK)
        number = index_of(record, field, slot);
    if (field->role == ROLE_STALE && record->table >= MOB_LITERALS)
        number = literal_chain(record, number);
    if (record->shape)
        return bcd_to_stored(record, index, number);
    if (mob_may_be_unmapped(writer->form, field) && number >= 0 && number <= UINT16_MAX &&
        get_flag(writer->job, record->origin, KEY_exchanged))
        number = mob_exchange(number);
    return mob_to_host(writer->form, record->space, field, record->layout->bits.fields[index].width,
                       number);
}

static int64_t put_text(const struct mob_writer *writer, struct image *image, int64_t at,
                        const struct mob_record *record)
{
    struct job *job = writer->job;
    struct image text = image_of_bytes(mob_characters(job, record->text, "string"));
    struct image tail = image_of_bytes(get_octets(job, record->origin, KEY_tail));
    int64_t room = round_up(mob_counter(record)[1].number, dialect_of(record)->word / MOB_BYTE);
    image_extend(job, image, (at + room) * MOB_BYTE);
    image_paste(job, image, at * MOB_BYTE, &text);
    if ((int64_t)(text.count + tail.count) <= room)
        image_paste(job, image, at * MOB_BYTE + image_bits(&text), &tail);
    return at + room;
}

void mob_put(const struct mob_writer *writer, struct image *image, int64_t at, const void *any)
{
    struct mob_record *record = (struct mob_record *)any;
    const struct mob_layout *layout = record->layout;
    int64_t stored[MOB_MOST_FIELDS];
    mob_count_contents(record);
    const struct layout *places = mob_places(record);
    for (size_t i = 0; i < places->field_count; i++) {
        const struct mob_cell *cell = record->shape ? &record->shape->cells[i] : NULL;
        if (cell && cell->kind == CELL_FIXED)
            stored[i] = cell->value;
        else
            stored[i] =
                places->fields[i].width
                    ? stored_field(writer, record, cell ? (size_t)record->shape->fields[i] : i)
                    : 0;
    }
    layout_put(places, writer->job, image, at * MOB_BYTE, stored);
    at += places->bits / MOB_BYTE;
    if (layout->text)
        at = put_text(writer, image, at, record);
    if (!layout->item)
        return;
    EACH (item, record->items) {
        mob_put(writer, image, at, item);
        at += mob_record_size(item);
    }
}

struct image mob_table_bytes(const struct mob_writer *writer, const struct mob_space *space,
                             enum mob_table table)
{
    struct image bytes = image_new(writer->job, MOB_BYTE, 0);
    EACH (record, space->tables[table])
        mob_put(writer, &bytes, record->at, record);
    return bytes;
}

int64_t mob_put_extent(const struct mob_writer *writer, struct image *image, int64_t at,
                       const struct mob_part *part)
{
    struct mob_extent *extent = mob_record_new(writer->space, &mob_extent_layout);
    extent->offset.number = part->at;
    extent->size.number = part->stated_size;
    mob_put(writer, image, at, extent);
    return at + mob_record_size(&extent->record);
}
