#include "formats/mesa/record.h"

#include "formats/mesa/dialect.h"
#include "formats/mesa/mob/symbols.h"
#include "formats/mesa/mob/tables.h"
#include "ir/support/text.h"

void *mob_record_new(struct mob_space *space, const struct mob_layout *layout)
{
    // A plain record type has room to become a linked one.
    size_t count = layout->bits.field_count + (layout == &mob_record_type_layout);
    struct mob_record *record =
        allocate_scratch(space->job, sizeof *record + count * sizeof(struct mob_slot));
    record->layout = layout;
    record->space = space;
    record->shape = space->dialect->bcd ? mob_shape(space, layout) : NULL;
    for (size_t i = 0; i < layout->bits.field_count; i++) {
        const struct mob_cell *cell = record->shape ? record->shape->cell_of[i] : NULL;
        mob_slots(record)[i].number =
            cell && cell->kind == CELL_USUAL ? cell->value : layout->fields[i].usual;
    }
    return record;
}

struct mob_space *mob_file_space(struct job *job, const struct mob_dialect *dialect)
{
    struct mob_space *space = NEW(job, struct mob_space);
    *space = (struct mob_space){job, dialect, space};
    space->self = mob_record_new(space, &mob_file_layout);
    return space;
}

struct mob_space *mob_segment_space(struct mob_space *file)
{
    struct mob_space *space = NEW(file->job, struct mob_space);
    *space = (struct mob_space){file->job, file->dialect, file, .self = file->self};
    return space;
}

const struct mob_field *mob_field(const struct mob_record *record, size_t index)
{
    const struct mob_field *field = &record->layout->fields[index];
    return field->role == ROLE_VARIES ? record->layout->refine(record, index) : field;
}

struct mob_slot *mob_counter(const struct mob_record *record)
{
    for (size_t i = record->layout->bits.field_count; i--;)
        if (record->layout->fields[i].role == ROLE_COUNT)
            return &mob_slots(record)[i];
    return NULL;
}

int64_t mob_record_size(const struct mob_record *record)
{
    const struct mob_layout *layout = record->layout;
    int64_t size = mob_places(record)->bits / MOB_BYTE;
    if (layout->text)
        size += round_up(mob_counter(record)[1].number, dialect_of(record)->word / MOB_BYTE);
    return layout->item
               ? size + (int64_t)record->items.count * mob_bytes(record->space, layout->item)
               : size;
}

void mob_reverse(mob_records *records)
{
    for (size_t low = 0, high = records->count; low + 1 < high; low++, high--) {
        struct mob_record *record = records->items[low];
        records->items[low] = records->items[high - 1];
        records->items[high - 1] = record;
    }
}

enum mob_table mob_name_table(const struct mob_space *space)
{
    return space->file == space ? MOB_STRINGS : MOB_NAMES;
}

int64_t mob_null(enum mob_table table)
{
    if (table < MOB_HASH_VECTOR)
        return MOB_NULL;
    const struct mob_table_facts *facts = &mob_tables[table];
    struct mob_index index = {facts->tag, facts->null_at_start ? 0 : MOB_NO_OFFSET};
    return pack_mob_index(NULL, &index);
}

const char *mob_negation(struct job *job, const struct mob_field *field)
{
    return format_text(job, "%s_%s", field->role == ROLE_NAME ? "no" : "not", field->key);
}

const char *mob_text(struct job *job, struct bytes characters)
{
    struct buffer text = {.job = job};
    for (size_t i = 0; i < characters.size; i++)
        add_character(&text, characters.data[i]);
    return buffer_text(&text);
}

struct bytes mob_characters(struct job *job, const char *text, const char *what)
{
    struct buffer characters = {.job = job};
    for (const char *rest = text; *rest;) {
        uint32_t code = next_character(&rest);
        if (code > UINT8_MAX)
            fail(job, "the %s '%s' has a character that Cedar lacks", what, printable(job, text));
        *buffer_extend(&characters, 1) = code;
    }
    return buffer_bytes(&characters);
}
