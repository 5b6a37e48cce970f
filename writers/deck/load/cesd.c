// Builds a load module's composite ESD. Under a plan, items keep the ESDIDs of their origins.
#include "formats/deck/keys.h"
#include "writers/deck/load/writer.h"

int64_t linked_address_of(const struct load_writer *writer, const struct section *section)
{
    const struct overlay_segment *segment = map_find_pointer(&writer->segment_of, section);
    if (!section)
        fail(writer->job, "a symbol of a load module lies in no section");
    if (!segment)
        fail(writer->job, "section %s is a table, which a load module does not have",
             section->name);
    return section->address / BYTE - segment->displacement;
}

static bool add_item_octets(struct load_writer *writer, int64_t id, const uint8_t *octets)
{
    if (!writer->planned && id > LAST_ID)
        fail(writer->job, "there are more external symbols than a load module can number");
    if (id < 1 || id > LAST_ID || map_find_number(&writer->items, id))
        return false;
    map_set_number(&writer->items, id, (void *)octets);
    return true;
}

static bool add_item(struct load_writer *writer, const void *entity, const char *name,
                     struct esd_item item, const struct value *origin)
{
    struct job *job = writer->job;
    int64_t id =
        writer->planned ? get_number(job, origin, KEY_id, 0) : (int64_t)writer->items.count + 1;
    if (writer->planned) {
        int64_t type = get_number(job, origin, KEY_code, item.type) & UINT8_MAX;
        if (esd_role(unpack_cesd_type(type).type) == esd_role(unpack_cesd_type(item.type).type))
            item.type = type;
        item.flag = get_number(job, origin, KEY_flag, item.flag);
    }
    struct image octets = image_new(job, BYTE, ESD_ITEM_SIZE);
    put_text(job, octets.octets, NAME_SIZE, name ? name : "", "a name in a load module");
    put_esd_item(job, &octets, NAME_SIZE * BYTE, &item);
    map_set_pointer(&writer->ids, entity, value_of_number(job, id));
    return add_item_octets(writer, id, octets.octets);
}

static bool add_section_item(struct load_writer *writer, const struct section *section,
                             const struct symbol *naming)
{
    struct job *job = writer->job;
    const struct overlay_segment *segment = map_find_pointer(&writer->segment_of, section);
    job->subject = format_text(job, "section %s", section->name);
    const char *name = naming ? naming->name : NULL;
    bool common = naming && (get_flag(job, section->attributes, KEY_common) ||
                             (section->kind != SECTION_CODE && naming->kind == SYMBOL_OBJECT));
    struct cesd_type type = {0, !naming && get_flag(job, section->attributes, KEY_overlay_table),
                             common   ? ESD_CM
                             : naming ? ESD_SD
                                      : ESD_PC};
    if (common && same_text(name, BLANK_COMMON_NAME))
        name = NULL;
    if (!naming)
        name = get_text(job, section->origin, KEY_private_name, NULL);
    struct esd_item item = {
        pack_cesd_type(job, &type), linked_address_of(writer, section),
        usual_cesd_flag(job, section->attributes, writer->modes, segment->number),
        in_octets(job, section->size, "size")};
    // The plans say which section each part of the text is in.
    bool unmoved = item.address == get_number(job, section->origin, KEY_address, -1) &&
                   item.length == get_number(job, section->origin, KEY_length, -1);
    if ((writer->planned && !unmoved) || !add_item(writer, section, name, item, section->origin))
        return false;
    struct value *id = map_find_pointer(&writer->ids, section);
    map_set_number(&writer->sections_by_id, id->number, (void *)section);
    if (naming)
        map_set_pointer(&writer->ids, naming, id);
    return true;
}

static struct esd_item label_item(const struct load_writer *writer, const struct symbol *symbol)
{
    struct job *job = writer->job;
    int64_t address =
        linked_address_of(writer, symbol->section) + in_octets(job, symbol->offset, "offset");
    const struct value *id = map_find_pointer(&writer->ids, symbol->section);
    struct image octets =
        image_of_bytes((struct bytes){map_find_number(&writer->items, id->number), ESD_ITEM_SIZE});
    struct esd_item owner;
    layout_decode(&esd_item_layout, &octets, NAME_SIZE * BYTE, &owner);
    struct label_owner label = {get_number(job, symbol->origin, KEY_spare, 0), id->number};
    return (struct esd_item){ESD_LR, address, owner.flag, pack_label_owner(job, &label)};
}

static bool add_symbol_item(struct load_writer *writer, const struct symbol *symbol)
{
    struct job *job = writer->job;
    job->subject = format_text(job, "symbol %s", symbol->name ? symbol->name : "without a name");
    struct esd_item item;
    if (symbol->place == PLACE_SECTION)
        item = label_item(writer, symbol);
    else if (symbol->place == PLACE_DUMMY)
        item = (struct esd_item){ESD_XD, symbol->offset / BYTE, dummy_flag(symbol->alignment),
                                 in_octets(job, symbol->size, "size")};
    else if (symbol->place == PLACE_UNDEFINED)
        item = (struct esd_item){symbol->binding == BINDING_WEAK ? ESD_WX : ESD_ER,
                                 get_number(job, symbol->origin, KEY_address, 0), 0,
                                 get_number(job, symbol->origin, KEY_length, 0)};
    else
        fail(job, "it lies in no section, as a load module's must");
    return add_item(writer, symbol, symbol->name, item, symbol->origin);
}

bool build_cesd(struct load_writer *writer)
{
    struct job *job = writer->job;
    struct map naming = naming_symbols(writer->model);
    bool suits = true;
    EACH (segment, writer->segments)
        EACH (section, segment->sections)
            suits = suits && add_section_item(writer, section, map_find_pointer(&naming, section));
    EACH (symbol, writer->model->symbols)
        if (suits && !map_find_pointer(&writer->ids, symbol) &&
            !(symbol->section && symbol->binding == BINDING_LOCAL))
            suits = add_symbol_item(writer, symbol);
    job->subject = NULL;
    EACH_ITEM (slot, writer->planned ? get_list(job, writer->model->origin, KEY_slots) : NULL) {
        struct bytes octets = get_octets(job, slot, KEY_filler);
        suits = suits && octets.size == ESD_ITEM_SIZE &&
                add_item_octets(writer, get_number(job, slot, KEY_id, 0), octets.data);
    }
    return suits;
}

bool write_cesd(struct load_writer *writer, const struct value *plan)
{
    struct job *job = writer->job;
    int64_t left = writer->items.count - writer->items_written, most = RECORD_ROOM / ESD_ITEM_SIZE;
    int64_t count = get_number(job, plan, KEY_count, left < most ? left : most);
    if (count < 0 || count > left)
        return false;
    struct cesd_head head = {
        get_number(job, plan, KEY_code,
                   count == left && !has_any_text(writer) ? CODE_LAST_CESD : CODE_CESD),
        plan ? get_flag(job, plan, KEY_modes) : writer->modes, get_number(job, plan, KEY_spare, 0),
        get_number(job, plan, KEY_id, writer->items_written + 1), count * ESD_ITEM_SIZE};
    put_cesd_head(job, &writer->out, image_bits(&writer->out), &head);
    for (int64_t i = 0; i < count; i++, writer->items_written++) {
        const uint8_t *item = map_find_number(&writer->items, head.id + i);
        if (!item)
            return false;
        add_octets(writer, (struct bytes){item, ESD_ITEM_SIZE});
    }
    return true;
}
