// The run-time block: what the loader needs to make a module's atoms, REF literals and types.
//
// Its three lists become attributes. The text that they point into, and the maps that tell the
// garbage collector where a type's REFs are, become constant sections.
#include "formats/mesa/keys.h"
#include "readers/mesa/reader.h"

#include <inttypes.h>

static void read_list(struct mob_reader *reader, const struct cursor *cursor, int64_t at,
                      const struct mob_layout *layout)
{
    struct mob_record *list = mob_read_record(reader, reader->space, cursor, at, layout);
    mob_keep_place(reader->runtime, layout->class, at, mob_record_size(list));
    APPEND(reader->job, reader->runtime_lists, list);
}

static void read_data(struct mob_reader *reader, const struct cursor *cursor, int64_t at,
                      int64_t size, const char *name)
{
    mob_keep_place(reader->runtime, name, at, size);
    if (!size)
        return;
    struct section *section = add_section(reader->module, name, SECTION_CONSTANT);
    section->contents = cursor_take(cursor, at * MOB_BYTE, size * MOB_BYTE, name);
    section->size = size * MOB_BYTE;
    reader->module->reading.table_bits -= section->size;
}

void mob_read_runtime(struct mob_reader *reader, const struct cursor *cursor)
{
    struct mob_runtime *header =
        mob_read_record(reader, reader->space, cursor, 0, &mob_runtime_layout);
    if (header->version.number != MOB_RUNTIME_VERSION)
        mob_fail(reader, header, "its version is %" PRId64 ", and only %d is known",
                 header->version.number, MOB_RUNTIME_VERSION);
    reader->runtime = &header->record;
    set_number(reader->job, &header->record.origin, KEY_size, cursor->size / MOB_BYTE);
    read_list(reader, cursor, header->literals_at.number, &mob_literal_list_layout);
    read_list(reader, cursor, header->types_at.number, &mob_type_list_layout);
    read_list(reader, cursor, header->stamps_at.number, &mob_stamp_list_layout);
    read_data(reader, cursor, header->text_at.number, header->text_size.number, MOB_TEXT_SECTION);
    read_data(reader, cursor, header->maps_at.number, header->maps_size.number, MOB_MAP_SECTION);
}

// A type's two indexes belong to the segment that it names, unless it was declared elsewhere.
static void resolve_type(struct mob_reader *reader, struct mob_runtime_type *type)
{
    const struct mob_record *segment =
        mob_record_at(reader->space, MOB_SEGMENTS, type->segment.number);
    mob_resolve(reader, &type->record, segment ? segment->contents : NULL);
    if (type->unique_type.number != type->type.number)
        type->unique_type.record = NULL;
}

void mob_lift_runtime(struct mob_reader *reader)
{
    if (!reader->runtime)
        return;
    mob_nest(reader->space->header, KEY_runtime, reader->runtime);
    mob_want(reader, reader->runtime);
    EACH (list, reader->runtime_lists) {
        if (list->layout == &mob_type_list_layout)
            EACH (type, list->items)
                resolve_type(reader, (struct mob_runtime_type *)type);
        mob_nest(reader->runtime, list->layout->class, list);
        mob_keep(reader, list, mob_usual(list));
    }
}
