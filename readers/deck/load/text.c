// Reads a load module's text and RLD items.
//
// The text is first put together as a loader would, and then shared out among the sections. The
// linkage editor does not clear the padding between them, so what it holds is kept as an overrun.
#include "formats/deck/keys.h"
#include "ir/bind/order.h"
#include "ir/relocation.h"
#include "readers/deck/load/reader.h"

#include <inttypes.h>
#include <string.h>
#include <sys/param.h>

static int64_t parts_at(const struct record *record)
{
    return (CONTROL_HEAD_SIZE + record->control.rld_size) * BYTE;
}

static struct image text_of(const struct record *record)
{
    return cursor_take(&record->cursor, parts_at(record) + record->control.parts_size * BYTE,
                       record->control.length * BYTE, "text");
}

static struct load_segment *segment_of(const struct load_reader *reader,
                                       const struct record *record)
{
    if (reader->segments.count == 1)
        return reader->segments.items[0];
    int64_t id = record->control.parts_size < TEXT_PART_SIZE
                     ? 0
                     : peek_text_part(&record->cursor, parts_at(record)).id;
    const struct cesd_item *item = section_with_id(reader, id);
    if (!item || record->control.address < item->segment->place.address)
        cursor_fail(&record->cursor, 0, "control record", "its text is in no overlay segment");
    return item->segment;
}

static void note_head(struct job *job, struct record *record)
{
    struct control_head head = record->control;
    struct image parts =
        cursor_take(&record->cursor, parts_at(record), head.parts_size * BYTE, "parts of the text");
    set_unusual(job, &record->origin, KEY_spare, head.spare, 0);
    set_unusual(job, &record->origin, KEY_count, head.rld_size, 0);
    set_unusual(job, &record->origin, KEY_command, head.command, head.has_text ? READ_COMMAND : 0);
    set_unusual(job, &record->origin, KEY_address, head.address, 0);
    set_unusual(job, &record->origin, KEY_flags, head.flags, head.has_text ? COMMAND_CHAINING : 0);
    set_unusual(job, &record->origin, KEY_length, head.length, 0);
    if (parts.count)
        set_octets(job, &record->origin, KEY_parts, (struct bytes){parts.octets, parts.count});
}

// A section's contents go as far as the last text that touches it.
static void note_reach(struct load_segment *segment, struct control_head head)
{
    size_t past =
        FIRST_WHERE(segment->sections, item, item->item.address >= head.address + head.length);
    for (size_t i = past; i--;) {
        struct cesd_item *item = segment->sections.items[i];
        if (item->item.length && item->item.address + item->item.length <= head.address)
            break;
        item->reach = MAX(item->reach,
                          MIN(item->item.length, head.address + head.length - item->item.address));
    }
}

static struct bytes without_last_zeros(const struct image *text, int64_t start, int64_t end)
{
    end = MIN(end, (int64_t)text->count);
    while (end > start && !text->octets[end - 1])
        end--;
    return end > start ? (struct bytes){text->octets + start, end - start} : (struct bytes){0};
}

static void share_text(struct job *job, const struct load_segment *segment)
{
    int64_t next = INT32_MAX; // where the section after this one begins
    for (size_t i = segment->sections.count; i--;) {
        const struct cesd_item *item = segment->sections.items[i];
        int64_t start = item->item.address - segment->place.address;
        if (!item->item.length)
            continue;
        if (item->reach) {
            struct image part = image_slice(&segment->text, start, item->reach);
            item->section->contents = image_copy(job, &part);
        }
        struct bytes overrun = without_last_zeros(&segment->text, start + item->item.length, next);
        if (overrun.size)
            set_octets(job, &item->section->attributes, KEY_overrun, overrun);
        next = start;
    }
    if (without_last_zeros(&segment->text, 0, next).size)
        fail(job, "there is text before the first section");
}

void read_text_records(struct load_reader *reader)
{
    struct job *job = reader->job;
    int64_t allowance = HOLE_LIMIT + reader->model->reading.image.count;
    EACH (record, reader->records) {
        if (record->kind == RECORD_CONTROL)
            note_head(job, record);
        if (!record->control.has_text || !record->control.length)
            continue;
        struct load_segment *segment = segment_of(reader, record);
        struct image text = text_of(record);
        int64_t at = record->control.address - segment->place.address;
        if ((allowance -= MAX(0, at + (int64_t)text.count - (int64_t)segment->text.count)) < 0)
            cursor_fail(&record->cursor, 0, "control record",
                        "the holes in the text come to more than %d MiB", HOLE_LIMIT_MIB);
        segment->text.unit_bits = BYTE;
        image_paste(job, &segment->text, at * BYTE, &text);
        note_reach(segment, record->control);
        reader->model->reading.table_bits -= image_bits(&text);
    }
    EACH (record, reader->records) {
        if (!record->control.has_text || !record->control.length)
            continue;
        const struct load_segment *segment = segment_of(reader, record);
        struct image text = text_of(record);
        if (memcmp(text.octets,
                   segment->text.octets + record->control.address - segment->place.address,
                   text.count) != 0)
            set_octets(job, &record->origin, KEY_superseded,
                       (struct bytes){text.octets, text.count});
    }
    EACH (segment, reader->segments)
        share_text(job, segment);
}

// Some items name an ESDID that stands for nothing, and so have no target.
static void aim(const struct load_reader *reader, struct relocation *relocation, int64_t id)
{
    const struct cesd_item *target =
        relocation->kind == RELOCATION_DUMMY_LENGTH ? NULL : map_find_number(&reader->by_id, id);
    if (target && target->section)
        relocation->target = target->section;
    else if (target && target->symbol)
        relocation->symbol = target->symbol;
    else
        set_unusual(reader->job, &relocation->origin, KEY_id, id, 0);
}

static struct relocation *add_item(struct load_reader *reader, const struct rld_walk *walk,
                                   const struct map *displacements)
{
    struct job *job = reader->job;
    const struct cesd_item *holder = section_with_id(reader, walk->pointers.position);
    int64_t offset = holder ? walk->item.address - holder->item.address : -1;
    if (offset < 0 || offset + rld_field_size(&walk->item) > holder->item.length) {
        warn(job, "the constant at 0x%" PRIX64 " is not within its section, and is left out",
             walk->item.address);
        return NULL;
    }
    struct relocation *relocation =
        add_constant(reader->model, holder->section, offset, &walk->item);
    aim(reader, relocation, walk->pointers.target);
    set_flag(job, &relocation->origin, KEY_reserved,
             walk->item.reserved != is_unresolved(relocation));
    move_field(job, &holder->section->contents, relocation,
               overlay_distance(relocation, displacements));
    return relocation;
}

void read_rld_records(struct load_reader *reader)
{
    struct job *job = reader->job;
    struct module *model = reader->model;
    struct map displacements = {.job = job};
    EACH (item, reader->items)
        if (item->section)
            map_set_pointer(&displacements, item->section, &item->segment->place);
    struct value *strays = NULL;
    int64_t index = 0;
    EACH (record, reader->records) {
        struct rld_walk walk = {&record->cursor, CONTROL_HEAD_SIZE,
                                CONTROL_HEAD_SIZE + record->control.rld_size};
        for (; next_rld_item(&walk); index++) {
            struct relocation *relocation = add_item(reader, &walk, &displacements);
            struct value *stray =
                relocation ? NULL : stray_item(job, index, walk.pointers, walk.item);
            set_flag(job, relocation ? &relocation->origin : &stray, KEY_full, walk.could_be_short);
            if (stray)
                value_append(job, &strays, stray);
        }
        if (walk.at < walk.end)
            cursor_fail(&record->cursor, walk.at * BYTE, "RLD item",
                        "its record ends in the middle of it");
        set_flag(job, &record->origin, KEY_chained, walk.item.chained);
    }
    set_value(job, &model->origin, KEY_strays, strays);
    addends_from_fields(model);
    // A call to another segment goes by way of $ENTAB, which loads it. The model has the call
    // itself.
    if (reader->segments.count > 1)
        EACH (relocation, model->relocations)
            if (relocation->kind == RELOCATION_CALL && (relocation->symbol || relocation->target))
                ignore_addend(job, relocation);
}
