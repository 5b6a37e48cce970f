// Reads records by their layouts, and turns their indexes into pointers.
//
// A table is its records, back to back. So an index is good only if a record starts there.
#include "formats/mesa/bcd/bcd.h"
#include "formats/mesa/keys.h"
#include "readers/mesa/reader.h"

#include <inttypes.h>

enum { SLOT_LIMIT = 1 << 14 };

void mob_fail(const struct mob_reader *reader, const void *record, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const char *cause = vformat_text(reader->job, format, arguments);
    va_end(arguments);
    cursor_fail(&reader->file, note_of(record)->place,
                ((const struct mob_record *)record)->layout->bits.name, "%s", cause);
}

// Where the mapper is known to slip, the half that is zero must be the high one.
static void convert_field(const struct mob_reader *reader, struct mob_record *record, size_t index)
{
    const struct mob_field *field = mob_field(record, index);
    struct mob_slot *slot = &mob_slots(record)[index];
    if (field->role == ROLE_VARIES || !mob_has(record, slot))
        return;
    if (record->shape) {
        slot->number = bcd_from_stored(record, index, slot->number);
        return;
    }
    slot->number = mob_from_host(reader->form, record->space, field,
                                 record->layout->bits.fields[index].width, slot->number);
    int64_t exchanged = mob_exchange(slot->number);
    if (mob_may_be_unmapped(reader->form, field) && slot->number > UINT16_MAX &&
        exchanged <= (field->unmapped ? UINT16_MAX : SLOT_LIMIT)) {
        slot->number = exchanged;
        set_flag(reader->job, &record->origin, KEY_exchanged, true);
    }
}

static void read_text(struct mob_reader *reader, struct mob_record *record,
                      const struct cursor *cursor, int64_t at)
{
    const struct mob_slot *counts = mob_counter(record);
    int64_t length = counts[0].number,
            room = round_up(counts[1].number, dialect_of(record)->word / MOB_BYTE);
    if (length > counts[1].number)
        mob_fail(reader, record, "has more characters than room for them");
    struct image text = cursor_take(cursor, at * MOB_BYTE, room * MOB_BYTE, "string");
    record->text = mob_text(reader->job, (struct bytes){text.octets, length});
    while (room > length && !text.octets[room - 1])
        room--;
    if (room > length)
        set_octets(reader->job, &record->origin, KEY_tail,
                   (struct bytes){text.octets + length, room - length});
}

static bool fits_shape(const struct mob_shape *shape, const struct cursor *cursor, int64_t at)
{
    for (const struct mob_cell *cell = shape->cells; cell->key; cell++)
        if (cell->kind == CELL_FIXED &&
            (int64_t)cursor_peek(cursor, at * MOB_BYTE + cell->offset, cell->width,
                                 shape->bits.name) != cell->value)
            return false;
    return true;
}

static void read_fields(struct mob_reader *reader, struct mob_record *record,
                        const struct cursor *cursor, int64_t at)
{
    const struct mob_shape *special = mob_special_shape(record);
    if (special && fits_shape(special, cursor, at))
        record->shape = special;
    const struct layout *places = mob_places(record);
    int64_t stored[MOB_MOST_FIELDS];
    layout_get(places, cursor, at * MOB_BYTE, stored);
    for (size_t i = 0; i < places->field_count; i++) {
        int field = record->shape ? record->shape->fields[i] : (int)i;
        if (field >= 0 && places->fields[i].width)
            mob_slots(record)[field].number = stored[i];
    }
    for (size_t i = 0; i < record->layout->bits.field_count; i++)
        convert_field(reader, record, i);
    if (special && record->shape == special && mob_is(record, &mob_node_layout))
        set_flag(reader->job, &record->origin, KEY_long_list, true);
}

void *mob_read_record(struct mob_reader *reader, struct mob_space *space,
                      const struct cursor *cursor, int64_t at, const struct mob_layout *layout)
{
    struct mob_record *record = mob_record_new(space, layout);
    record->at = at;
    record->note = SCRATCH(reader->job, struct mob_note);
    note_of(record)->place = cursor->start + at * MOB_BYTE;
    read_fields(reader, record, cursor, at);
    at += mob_places(record)->bits / MOB_BYTE;
    if (layout->text) {
        read_text(reader, record, cursor, at);
        return record;
    }
    for (int64_t left = layout->item ? mob_counter(record)->number : 0; left; left--) {
        APPEND(reader->job, record->items,
               mob_read_record(reader, space, cursor, at, layout->item));
        at += mob_bytes(space, layout->item);
    }
    return record;
}

struct cursor mob_table_window(struct mob_reader *reader, const struct cursor *cursor, int64_t at,
                               int64_t size, const char *title)
{
    // Nothing is asked of an empty table's offset.
    struct cursor window = cursor_window(cursor, size ? at * MOB_BYTE : 0, size * MOB_BYTE, title);
    if ((reader->budget -= size) < 0)
        cursor_fail(&window, 0, title, "overlaps other tables");
    return window;
}

static int compare_claims(const void *a, const void *b)
{
    const struct claim *x = *(const struct claim *const *)a, *y = *(const struct claim *const *)b;
    return x->at != y->at ? (x->at > y->at) - (x->at < y->at) : (x > y) - (x < y);
}

// The mapper points all the lists of a discarded run-time block at one zero word.
void mob_refuse_overlaps(const struct mob_reader *reader)
{
    const struct reading *reading = &reader->module->reading;
    LIST(const struct claim *) claims = {0};
    for (size_t i = 0; i < reading->claims.count; i++)
        if (reading->claims.items[i].size)
            APPEND(reader->job, claims, &reading->claims.items[i]);
    SORT(claims, compare_claims);
    for (size_t i = 1; i < claims.count; i++) {
        const struct claim *a = claims.items[i - 1], *b = claims.items[i];
        bool blank = a->at == b->at && a->size == MOB_WORD && b->size == MOB_WORD &&
                     a->layout != b->layout && !image_get(&reading->image, a->at, MOB_WORD);
        if (b->at < a->at + a->size && !blank)
            cursor_fail(&reader->file, b->at, b->what, "overlaps the %s", a->what);
    }
    DISCARD(claims);
}

static bool fits(const struct mob_space *space, const struct mob_layout *layout,
                 const struct cursor *cursor, int64_t at)
{
    if (!mob_bytes(space, layout))
        return false;
    if (space->dialect->bcd)
        return fits_shape(mob_shape(space, layout), cursor, at);
    for (size_t i = 0; i < layout->bits.field_count; i++) {
        const struct field *field = &layout->bits.fields[i];
        if (layout->fields[i].role == ROLE_IS &&
            (int64_t)cursor_peek(cursor, at * MOB_BYTE + field->offset, field->width,
                                 layout->bits.name) != layout->fields[i].usual)
            return false;
    }
    return true;
}

const struct mob_layout *mob_find_layout(const struct mob_space *space, enum mob_table table,
                                         const struct cursor *cursor, int64_t at)
{
    for (const struct mob_layout *const *layout = mob_tables[table].layouts; *layout; layout++)
        if (fits(space, *layout, cursor, at))
            return *layout;
    cursor_fail(cursor, at * MOB_BYTE, "record", "is of no class that the %s may hold",
                mob_tables[table].title);
}

int64_t mob_read_next(struct mob_reader *reader, struct mob_space *space, enum mob_table table,
                      const struct cursor *cursor, int64_t at, const struct mob_layout *layout)
{
    if (!layout)
        layout = mob_find_layout(space, table, cursor, at);
    struct mob_record *record = mob_read_record(reader, space, cursor, at, layout);
    record->table = table;
    set_number(reader->job, &record->origin, KEY_at, at);
    APPEND(reader->job, space->tables[table], record);
    return at + mob_record_size(record);
}

void mob_read_table(struct mob_reader *reader, struct mob_space *space, enum mob_table table,
                    const struct cursor *cursor, int64_t at)
{
    while (at * MOB_BYTE < cursor->size)
        at = mob_read_next(reader, space, table, cursor, at, NULL);
}

struct value *mob_keep_place(struct mob_record *header, const char *key, int64_t at, int64_t size)
{
    struct job *job = header->space->job;
    struct value *parts = get_value(header->origin, KEY_parts), *place = NULL;
    set_number(job, &place, KEY_at, at);
    set_number(job, &place, KEY_size, size);
    bool first = !parts;
    set_value(job, &parts, key, place);
    if (first)
        set_value(job, &header->origin, KEY_parts, parts);
    return place;
}

void *mob_record_at(const struct mob_space *space, enum mob_table table, int64_t at)
{
    const mob_records *records = &space->tables[table];
    for (size_t low = 0, high = records->count; low < high;) {
        size_t middle = low + (high - low) / 2;
        if (records->items[middle]->at == at)
            return records->items[middle];
        if (records->items[middle]->at < at)
            low = middle + 1;
        else
            high = middle;
    }
    return NULL;
}

static struct mob_record *find_target(const struct mob_space *space, enum mob_table table,
                                      int64_t number)
{
    if (table < MOB_HASH_VECTOR)
        return mob_record_at(space->file, table, number);
    struct mob_index index = unpack_mob_index(number);
    if (!space || index.tag != mob_tables[table].tag || number == mob_null(table))
        return NULL;
    return mob_record_at(space, table, index.offset);
}

static enum mob_table target_table(const struct mob_record *record, const struct mob_field *field,
                                   int64_t number)
{
    static const enum mob_table by_tag[] = {MOB_TREES, MOB_NAMES, MOB_SYMBOLS, MOB_LITERALS,
                                            MOB_STRING_LITERALS};
    if (field->role == ROLE_NAME)
        return mob_name_table(record->space);
    size_t tag = unpack_mob_index(number).tag;
    return field->role == ROLE_TREE_LINK && tag < COUNT(by_tag) ? by_tag[tag] : field->table;
}

static void resolve_field(struct mob_reader *reader, struct mob_record *record, size_t index,
                          struct mob_space *symbols)
{
    const struct mob_field *field = mob_field(record, index);
    struct mob_slot *slot = &mob_slots(record)[index];
    if ((field->role != ROLE_NAME && field->role != ROLE_INDEX && field->role != ROLE_TREE_LINK) ||
        !mob_has(record, slot))
        return;
    enum mob_table table = target_table(record, field, slot->number);
    struct mob_record *target =
        find_target(table < MOB_HASH_VECTOR ? record->space : symbols, table, slot->number);
    slot->record = target;
    if (target) {
        target->uses++;
        target->type_uses += field->neutral;
        if (table == mob_name_table(record->space)) {
            slot->text = target->text;
            mob_keep_name_place(record, field->key, target);
        }
    } else if (table == MOB_FILES && mob_means_self(slot->number)) {
        slot->record = record->space->self;
        set_unusual(reader->job, &record->origin, field->key, slot->number, MOB_SELF);
    } else if (field->soft) {
        return;
    } else if (table != MOB_STRINGS && slot->number == mob_null(table)) {
        if (field->role == ROLE_TREE_LINK)
            set_unusual(reader->job, &record->origin, KEY_null, slot->number, mob_null(MOB_TREES));
    } else if (!slot->number && mob_tables[table].tag) {
        set_flag(reader->job, &record->origin, format_text(reader->job, "%s_zero", field->key),
                 true);
    } else {
        mob_fail(reader, record,
                 "its %s index 0x%" PRIX64 " lies outside the %s, or inside a record", field->key,
                 record->shape ? bcd_to_stored(record, index, slot->number) : slot->number,
                 mob_tables[table].title);
    }
}

void mob_resolve(struct mob_reader *reader, struct mob_record *record, struct mob_space *symbols)
{
    for (size_t i = 0; i < record->layout->bits.field_count; i++)
        resolve_field(reader, record, i, symbols);
    EACH (item, record->items)
        mob_resolve(reader, item, symbols);
}

void mob_resolve_identifier(struct mob_reader *reader, struct mob_identifier *identifier)
{
    struct mob_record *record = &identifier->record;
    record->use = mob_identifier_use(identifier);
    for (size_t i = 0; i < record->layout->bits.field_count; i++) {
        if (record->layout->fields[i].role != ROLE_VARIES)
            continue;
        convert_field(reader, record, i);
        resolve_field(reader, record, i, record->space);
    }
}
