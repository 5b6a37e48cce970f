// Writes a load module's control, text and RLD records.
//
// A loader relocates a field when it meets its item, so in a fresh layout the items follow the text
// record that completes their fields.
#include "formats/deck/keys.h"
#include "writers/deck/load/writer.h"

#include <string.h>
#include <sys/param.h>

enum { LONGEST_TEXT = 6144 }; // the usual block size of a load library, which suits every disk

static int by_address(const void *left, const void *right)
{
    const struct section *a = *(const struct section *const *)left,
                         *b = *(const struct section *const *)right;
    if (a->address != b->address)
        return a->address < b->address ? -1 : 1;
    return a->size != b->size ? (a->size < b->size ? -1 : 1) : strcmp(a->name, b->name);
}

static void add_segment(struct load_writer *writer, struct overlay_segment place)
{
    struct segment_text *segment = NEW(writer->job, struct segment_text);
    *segment = (struct segment_text){place, .text.unit_bits = BYTE, .written.unit_bits = BYTE};
    APPEND(writer->job, writer->segments, segment);
}

void build_segments(struct load_writer *writer)
{
    struct job *job = writer->job;
    const struct module *model = writer->model;
    const struct value *overlay = get_list(job, model->attributes, KEY_overlay_segments),
                       *record = value_first(overlay);
    if (overlay &&
        (value_count(overlay) != model->segments.count || model->segments.count > SEGMENT_LIMIT))
        fail(job, "the attribute %s must have a record for each of at most %d segments",
             KEY_overlay_segments, SEGMENT_LIMIT);
    for (size_t i = 0; record; i++, record = record->next) {
        int64_t address = get_number(job, record, KEY_address, 0);
        const struct segment *loaded = model->segments.items[i];
        add_segment(writer, (struct overlay_segment){
                                get_number(job, record, KEY_number, ROOT_SEGMENT), address,
                                loaded->address / BYTE - address, loaded->size / BYTE});
    }
    if (!overlay)
        add_segment(writer, (struct overlay_segment){ROOT_SEGMENT, 0, 0, ADDRESS_LIMIT});
    EACH (section, model->sections) {
        if (section->kind == SECTION_TABLE)
            continue;
        struct segment_text *found = NULL;
        EACH (segment, writer->segments) {
            int64_t start =
                section->address / BYTE - segment->place.displacement - segment->place.address;
            if (start >= 0 && start + section->size / BYTE <= segment->place.size)
                found = segment;
        }
        if (!found)
            fail(job, "section %s lies outside the module's %s", section->name,
                 overlay ? "segments" : "16 MiB");
        APPEND(job, found->sections, section);
        map_set_pointer(&writer->segment_of, section, found);
    }
    EACH (segment, writer->segments)
        SORT(segment->sections, by_address);
}

static int64_t id_of(const struct load_writer *writer, const void *entity)
{
    const struct value *id = map_find_pointer(&writer->ids, entity);
    return id ? id->number : 0;
}

static void add_constant_for(struct load_writer *writer, const struct relocation *relocation)
{
    struct job *job = writer->job;
    const struct symbol *symbol = relocation->symbol;
    struct constant *constant = NEW(job, struct constant);
    constant->origin = writer->planned ? relocation->origin : NULL;
    constant->item = rld_item_of(job, relocation);
    constant->item.reserved =
        is_unresolved(relocation) != get_flag(job, constant->origin, KEY_reserved);
    constant->item.address = linked_address_of(writer, relocation->section) +
                             in_octets(job, relocation->offset, "offset");
    int64_t target = id_of(writer, symbol ? (const void *)symbol : relocation->target);
    if (!target)
        target =
            symbol ? id_of(writer, symbol->section) : get_number(job, constant->origin, KEY_id, 0);
    constant->pointers = (struct rld_pointers){target, id_of(writer, relocation->section)};
    APPEND(job, writer->rld.constants, constant);
}

void build_text(struct load_writer *writer)
{
    struct job *job = writer->job;
    const struct module *model = writer->model;
    EACH (segment, writer->segments)
        EACH (section, segment->sections) {
            int64_t at = (linked_address_of(writer, section) - segment->place.address) * BYTE;
            struct image overrun =
                image_of_bytes(get_octets(job, section->attributes, KEY_overrun));
            image_paste(job, &segment->text, at, &section->contents);
            image_paste(job, &segment->text, at + section->size, &overrun);
        }
    const struct value *stray =
        writer->planned ? value_first(get_list(job, model->origin, KEY_strays)) : NULL;
    add_strays(&writer->rld, &stray);
    EACH (relocation, model->relocations) {
        add_constant_for(writer, relocation);
        add_strays(&writer->rld, &stray);
    }
    for (size_t i = model->relocations.count; i--;) {
        struct relocation field = *model->relocations.items[i];
        struct segment_text *segment = map_find_pointer(&writer->segment_of, field.section);
        field.offset += (linked_address_of(writer, field.section) - segment->place.address) * BYTE;
        move_field(job, &segment->text, &field, -overlay_distance(&field, &writer->segment_of));
    }
}

static void add_text(struct load_writer *writer, const struct segment_text *segment,
                     struct control_head head)
{
    int64_t start = head.address - segment->place.address, at = image_bits(&writer->out);
    int64_t stated = MIN(head.length, (int64_t)segment->text.count - start);
    if (stated > 0)
        add_octets(writer, (struct bytes){segment->text.octets + start, stated});
    image_extend(writer->job, &writer->out, at + head.length * BYTE);
}

static struct segment_text *planned_segment(const struct load_writer *writer, struct bytes parts)
{
    struct image image = image_of_bytes(parts);
    struct text_part first;
    layout_decode(&text_part_layout, &image, 0, &first);
    return writer->segments.count == 1
               ? writer->segments.items[0]
               : map_find_pointer(&writer->segment_of,
                                  map_find_number(&writer->sections_by_id, first.id));
}

bool write_control(struct load_writer *writer, const struct value *plan)
{
    struct job *job = writer->job;
    struct image *out = &writer->out;
    struct bytes parts = get_octets(job, plan, KEY_parts),
                 superseded = get_octets(job, plan, KEY_superseded);
    int64_t at = image_bits(out);
    struct control_head head;
    image_put(job, out, at, BYTE, get_number(job, plan, KEY_code, 0));
    layout_decode(&control_head_layout, out, at, &head);
    head.spare = get_number(job, plan, KEY_spare, 0);
    head.parts_size = parts.size;
    head.rld_size = get_number(job, plan, KEY_count, 0);
    head.command = get_number(job, plan, KEY_command, head.has_text ? READ_COMMAND : 0);
    head.address = get_number(job, plan, KEY_address, 0);
    head.flags = get_number(job, plan, KEY_flags, head.has_text ? COMMAND_CHAINING : 0);
    head.length = get_number(job, plan, KEY_length, 0);
    put_control_head(job, out, at, &head);
    if (put_constants(&writer->rld, out, out->count, head.rld_size, plan) != head.rld_size)
        return false;
    add_octets(writer, parts);
    if (!head.has_text || !head.length)
        return true;
    struct segment_text *segment = planned_segment(writer, parts);
    if (!segment || head.address < segment->place.address ||
        (superseded.size && (int64_t)superseded.size != head.length))
        return false;
    if (superseded.size)
        add_octets(writer, superseded);
    else
        add_text(writer, segment, head);
    struct image text = image_slice(out, out->count - head.length, head.length);
    image_paste(job, &segment->written, (head.address - segment->place.address) * BYTE, &text);
    return true;
}

bool text_remains(const struct load_writer *writer)
{
    EACH (segment, writer->segments)
        for (size_t i = 0; i < MAX(segment->text.count, segment->written.count); i++)
            if (image_unit(&segment->text, i) != image_unit(&segment->written, i))
                return true;
    return writer->rld.next_constant < writer->rld.constants.count;
}

bool has_any_text(const struct load_writer *writer)
{
    EACH (segment, writer->segments)
        if (segment->text.count)
            return true;
    return writer->rld.constants.count;
}

// A fresh layout of one segment.
struct dealer {
    struct load_writer *writer;
    const struct segment_text *segment;
    LIST(struct constant *) constants; // by address
    size_t next_constant;
    struct control_head head; // of the text that is being gathered
    struct image parts;
    int64_t last_head; // where it stands in the output, or -1
};

static int64_t field_end(const struct constant *constant)
{
    return constant->item.address + rld_field_size(&constant->item);
}

static int by_field(const void *left, const void *right)
{
    const struct constant *a = *(struct constant *const *)left,
                          *b = *(struct constant *const *)right;
    return field_end(a) != field_end(b) ? (field_end(a) < field_end(b) ? -1 : 1)
           : a->order < b->order        ? -1
                                        : 1;
}

static void write_rld_up_to(struct dealer *d, int64_t end)
{
    struct job *job = d->writer->job;
    struct image *out = &d->writer->out;
    size_t past = d->next_constant;
    while (past < d->constants.count && field_end(d->constants.items[past]) <= end)
        past++;
    struct punch some = {job, .constants = {d->constants.items, past},
                         .next_constant = d->next_constant};
    while (some.next_constant < past) {
        d->last_head = image_bits(out);
        int64_t size = put_constants(&some, out, out->count + CONTROL_HEAD_SIZE, RECORD_ROOM, NULL);
        put_control_head(job, out, d->last_head,
                         &(struct control_head){.has_rld = true, .rld_size = size});
    }
    d->next_constant = past;
}

static void flush_text(struct dealer *d)
{
    struct load_writer *writer = d->writer;
    if (!d->head.length)
        return;
    d->head.parts_size = d->parts.count;
    d->last_head = image_bits(&writer->out);
    put_control_head(writer->job, &writer->out, d->last_head, &d->head);
    add_octets(writer, (struct bytes){d->parts.octets, d->parts.count});
    add_text(writer, d->segment, d->head);
    write_rld_up_to(d, d->head.address + d->head.length);
    d->head.length = 0;
    d->parts = (struct image){.unit_bits = BYTE};
}

static void deal_section(struct dealer *d, const struct section *section, int64_t start,
                         int64_t end)
{
    while (start < end) {
        if (d->head.address + d->head.length != start || d->head.length == LONGEST_TEXT ||
            d->parts.count == RECORD_ROOM)
            flush_text(d);
        if (!d->head.length)
            d->head.address = start;
        struct text_part part = {id_of(d->writer, section),
                                 MIN(end - start, LONGEST_TEXT - d->head.length)};
        put_text_part(d->writer->job, &d->parts, image_bits(&d->parts), &part);
        d->head.length += part.length;
        start += part.length;
    }
}

// A section's text goes as far as its contents and its relocated fields, and on to a doubleword.
static void deal_segment(struct dealer *d, const struct map *last_fields)
{
    struct load_writer *writer = d->writer;
    EACH (section, d->segment->sections) {
        const struct constant *last = map_find_number(last_fields, id_of(writer, section));
        size_t overrun = get_octets(writer->job, section->attributes, KEY_overrun).size;
        int64_t start = linked_address_of(writer, section);
        int64_t end = start + (overrun ? section->size / BYTE + overrun : section->contents.count);
        end = MAX(end, last ? field_end(last) : 0);
        if (end == start)
            continue;
        end = round_up(end, SECTION_ALIGNMENT / BYTE);
        for (size_t i = section_index + 1; i < d->segment->sections.count; i++)
            if (d->segment->sections.items[i]->size) {
                end = MIN(end, linked_address_of(writer, d->segment->sections.items[i]));
                break;
            }
        deal_section(d, section, start, end);
    }
    flush_text(d);
}

static void mark_end(struct load_writer *writer, int64_t at, bool of_module)
{
    struct control_head head;
    layout_decode(&control_head_layout, &writer->out, at, &head);
    head.ends_segment = true;
    head.ends_module = of_module;
    put_control_head(writer->job, &writer->out, at, &head);
}

void write_text_afresh(struct load_writer *writer)
{
    struct job *job = writer->job;
    EACH (constant, writer->rld.constants)
        constant->order = constant_index;
    SORT(writer->rld.constants, by_field);
    struct map last_fields = {.job = job};
    EACH (constant, writer->rld.constants)
        map_set_number(&last_fields, constant->pointers.position, constant);
    int64_t last_head = -1;
    EACH (segment, writer->segments) {
        struct dealer d = {
            writer, segment,
            .head = {.has_text = true, .command = READ_COMMAND, .flags = COMMAND_CHAINING},
            .parts.unit_bits = BYTE, .last_head = -1};
        EACH (constant, writer->rld.constants)
            if (map_find_pointer(&writer->segment_of,
                                 map_find_number(&writer->sections_by_id,
                                                 constant->pointers.position)) == segment)
                APPEND(job, d.constants, constant);
        deal_segment(&d, &last_fields);
        if (d.last_head >= 0)
            mark_end(writer, last_head = d.last_head, false);
    }
    if (last_head >= 0)
        mark_end(writer, last_head, true);
}
