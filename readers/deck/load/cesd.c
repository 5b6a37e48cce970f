// Reads the composite ESD into segments, sections and symbols.
//
// An overlay's segments share addresses in storage, which sections of the model cannot. So all but
// the root are moved, each to a page of its own, and an attribute says where they load.
#include "formats/deck/keys.h"
#include "readers/deck/load/reader.h"

#include <inttypes.h>
#include <sys/param.h>

enum { PAGE = 4096 };

static bool is_section(const struct cesd_item *item)
{
    return item->type.type == ESD_SD || item->type.type == ESD_PC || item->type.type == ESD_CM;
}

struct cesd_item *section_with_id(const struct load_reader *reader, int64_t id)
{
    struct cesd_item *item = map_find_number(&reader->by_id, id);
    return item && item->section ? item : NULL;
}

static void read_record(struct load_reader *reader, struct record *record)
{
    struct job *job = reader->job;
    const struct cursor *cursor = &record->cursor;
    struct cesd_head head = get_cesd_head(cursor, 0);
    if (!reader->items.count)
        reader->modes = head.modes;
    set_number(job, &record->origin, KEY_count, head.count / ESD_ITEM_SIZE);
    set_unusual(job, &record->origin, KEY_id, head.id, reader->items.count + 1);
    set_unusual(job, &record->origin, KEY_spare, head.spare, 0);
    set_flag(job, &record->origin, KEY_modes, head.modes);
    for (int64_t at = cesd_head_bits, id = head.id; at < cursor->size;
         at += ESD_ITEM_SIZE * BYTE, id++) {
        struct cesd_item *item = SCRATCH(job, struct cesd_item);
        const uint8_t *name = cursor_take(cursor, at, NAME_SIZE * BYTE, "CESD name").octets;
        *item = (struct cesd_item){id, trimmed_text(job, name, NAME_SIZE),
                                   get_esd_item(cursor, at + NAME_SIZE * BYTE),
                                   .octets = {name, ESD_ITEM_SIZE}};
        item->type = unpack_cesd_type(item->item.type);
        if (!id || id > LAST_ID || map_find_number(&reader->by_id, id))
            cursor_fail(cursor, at, "CESD item", "it cannot have the ESDID %" PRId64, id);
        map_set_number(&reader->by_id, id, item);
        APPEND(job, reader->items, item);
    }
}

static int by_address(const void *left, const void *right)
{
    const struct cesd_item *a = *(struct cesd_item *const *)left,
                           *b = *(struct cesd_item *const *)right;
    if (a->item.address != b->item.address)
        return a->item.address < b->item.address ? -1 : 1;
    if (a->item.length != b->item.length)
        return a->item.length < b->item.length ? -1 : 1;
    return a->id < b->id ? -1 : 1;
}

static void gather_segments(struct load_reader *reader)
{
    struct job *job = reader->job;
    struct load_segment *numbered[SEGMENT_LIMIT] = {0};
    bool overlay = false;
    EACH (item, reader->items)
        overlay |= !reader->modes && is_section(item) && item->type.table;
    EACH (item, reader->items) {
        if (!is_section(item))
            continue;
        int64_t number = overlay ? item->item.flag : ROOT_SEGMENT;
        if (!numbered[number])
            numbered[number] = SCRATCH(job, struct load_segment);
        item->segment = numbered[number];
        item->segment->place.number = number;
        APPEND(job, item->segment->sections, item);
    }
    for (size_t i = 0; i < SEGMENT_LIMIT; i++)
        if (numbered[i])
            APPEND(job, reader->segments, numbered[i]);
}

// `free` is the first address in the model that no segment before it has.
static void place_segment(struct load_reader *reader, struct load_segment *segment, int64_t free)
{
    struct overlay_segment *place = &segment->place;
    SORT(segment->sections, by_address);
    place->address = free ? segment->sections.items[0]->item.address : 0;
    int64_t end = 0;
    EACH (item, segment->sections) {
        if (item->item.length && item->item.address < end)
            fail(reader->job, "CESD item %" PRId64 ": the section %s overlaps the one before it",
                 item->id, item->name);
        end = MAX(end, item->item.address + item->item.length);
    }
    place->size = round_up(end, SECTION_ALIGNMENT / BYTE) - place->address;
    place->displacement =
        free ? round_up(free, PAGE) - (place->address - place->address % PAGE) : 0;
    struct segment *loaded = NEW(reader->job, struct segment);
    *loaded = (struct segment){(place->address + place->displacement) * BYTE, place->size * BYTE,
                               true, true};
    APPEND(reader->job, reader->model->segments, loaded);
}

static void note_item(struct job *job, const struct cesd_item *item, int64_t type, int64_t flag,
                      struct value **origin)
{
    set_number(job, origin, KEY_id, item->id);
    set_unusual(job, origin, KEY_code, item->item.type, type);
    set_unusual(job, origin, KEY_flag, item->item.flag, flag);
}

static const char *section_title(const struct cesd_item *item)
{
    if (item->type.type == ESD_PC && item->type.table)
        return item->item.address ? "$ENTAB" : "$SEGTAB";
    if (item->type.type == ESD_PC || !*item->name)
        return item->type.type == ESD_CM ? BLANK_COMMON_NAME : PRIVATE_NAME;
    return item->name;
}

static void add_item_section(struct load_reader *reader, struct cesd_item *item,
                             struct map *repeats)
{
    struct job *job = reader->job;
    struct module *model = reader->model;
    bool common = item->type.type == ESD_CM, table = item->type.type == ESD_PC && item->type.table;
    bool named = common || (item->type.type == ESD_SD && *item->name);
    const char *title = section_title(item);
    struct section *section = item->section =
        add_section(model, unique_section_name(model, repeats, title),
                    common || table ? SECTION_DATA : SECTION_CODE);
    section->address = (item->item.address + item->segment->place.displacement) * BYTE;
    section->size = item->item.length * BYTE;
    section->alignment = section->address % SECTION_ALIGNMENT ? BYTE : SECTION_ALIGNMENT;
    set_flag(job, &section->attributes, KEY_common, common);
    set_flag(job, &section->attributes, KEY_overlay_table, table);
    if (reader->modes)
        modes_from_flag(job, item->item.flag, &section->attributes);
    note_item(job, item,
              pack_cesd_type(job, &(struct cesd_type){0, table, named ? item->type.type : ESD_PC}),
              usual_cesd_flag(job, section->attributes, reader->modes, item->segment->place.number),
              &section->origin);
    set_number(job, &section->origin, KEY_address, item->item.address);
    set_number(job, &section->origin, KEY_length, item->item.length);
    if (!named) {
        set_text(job, &section->origin, KEY_private_name, *item->name ? item->name : NULL);
        return;
    }
    item->symbol =
        add_symbol(model, title, common && section->name == title ? SYMBOL_OBJECT : SYMBOL_MODULE);
    item->symbol->section = section;
    item->symbol->size = section->size;
    if (!model->name && !common)
        model->name = title;
}

static struct symbol *add_item_symbol(struct load_reader *reader, struct cesd_item *item,
                                      int64_t flag)
{
    item->symbol = add_symbol(reader->model, *item->name ? item->name : " ", SYMBOL_PLAIN);
    note_item(reader->job, item, item->type.type, flag, &item->symbol->origin);
    return item->symbol;
}

// Returns false for an empty slot, and for what makes no sense.
static bool add_other_item(struct load_reader *reader, struct cesd_item *item)
{
    struct job *job = reader->job;
    struct label_owner label = unpack_label_owner(item->item.length);
    const struct cesd_item *owner = section_with_id(reader, label.id);
    if (item->type.type == ESD_LR && owner) {
        struct symbol *symbol = add_item_symbol(reader, item, owner->item.flag);
        symbol->section = owner->section;
        symbol->offset = (item->item.address - owner->item.address) * BYTE;
        set_unusual(job, &symbol->origin, KEY_spare, label.unused, 0);
    } else if (item->type.type == ESD_XD) {
        int64_t alignment = dummy_alignment(item->item.flag);
        struct symbol *symbol = add_item_symbol(reader, item, dummy_flag(alignment));
        symbol->kind = SYMBOL_OBJECT;
        symbol->place = PLACE_DUMMY;
        symbol->offset = item->item.address * BYTE;
        symbol->size = item->item.length * BYTE;
        symbol->alignment = alignment;
    } else if (item->type.type == ESD_ER || item->type.type == ESD_WX) {
        struct symbol *symbol = add_item_symbol(reader, item, 0);
        symbol->place = PLACE_UNDEFINED;
        symbol->binding = item->type.type == ESD_WX ? BINDING_WEAK : BINDING_GLOBAL;
        set_unusual(job, &symbol->origin, KEY_address, item->item.address, 0);
        set_unusual(job, &symbol->origin, KEY_length, item->item.length, 0);
    } else if (item->type.type == ESD_LR) {
        warn(job, "CESD item %" PRId64 ": the label %s is in no section, and is left out", item->id,
             item->name);
    }
    return item->symbol;
}

void read_cesd(struct load_reader *reader)
{
    struct job *job = reader->job;
    EACH (record, reader->records)
        if (record->kind == RECORD_CESD)
            read_record(reader, record);
    gather_segments(reader);
    if (!reader->segments.count)
        fail(job, "the load module has no section");
    struct map repeats = {.job = job};
    struct value *overlay = NULL, *slots = NULL;
    int64_t free = 0;
    EACH (segment, reader->segments) {
        const struct overlay_segment *place = &segment->place;
        place_segment(reader, segment, free);
        free = place->address + place->displacement + place->size + 1;
        EACH (item, segment->sections)
            add_item_section(reader, item, &repeats);
        struct value *record = NULL;
        set_number(job, &record, KEY_number, place->number);
        set_number(job, &record, KEY_address, place->address);
        value_append(job, &overlay, record);
    }
    if (reader->segments.count > 1 || reader->segments.items[0]->place.number != ROOT_SEGMENT) {
        set_value(job, &reader->model->attributes, KEY_overlay_segments, overlay);
        add_remark(reader->model, "%zu overlay segments", reader->segments.count);
    }
    EACH (item, reader->items) {
        if (item->section || add_other_item(reader, item))
            continue;
        struct value *slot = NULL;
        set_number(job, &slot, KEY_id, item->id);
        set_octets(job, &slot, KEY_filler, item->octets);
        value_append(job, &slots, slot);
    }
    set_value(job, &reader->model->origin, KEY_slots, slots);
}
