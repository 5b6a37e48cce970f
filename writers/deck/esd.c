// Builds a module's external symbol dictionary, and punches ESD and XSD cards.
//
// Items are made in the model's order, sections first. Under a plan they take the order and the
// ESDIDs of their origins instead, provided that all have them.
#include "formats/deck/keys.h"
#include "writers/deck/writer.h"

#include <inttypes.h>
#include <string.h>

static struct external *add_external(struct punch *punch, const char *name, int64_t type,
                                     const struct value *attributes, const struct value *origin)
{
    struct job *job = punch->job;
    struct external *external = NEW(job, struct external);
    if (esd_role(type) == ROLE_COMMON && same_text(name, BLANK_COMMON_NAME))
        name = NULL;
    external->text = name;
    external->name = ebcdic_encode(job, name ? name : "");
    external->item = (struct esd_item){type, 0, EBCDIC_BLANK, BLANK_ADDRESS};
    external->xsd_flags = get_number(job, attributes, KEY_xsd_flags, NO_XSD);
    external->order = get_number(job, origin, KEY_item, -1);
    external->id = type == ESD_LD ? 0 : get_number(job, origin, KEY_id, 0);
    if (external->id && !map_find_number(&punch->by_id, external->id))
        map_set_number(&punch->by_id, external->id, external);
    APPEND(job, punch->externals, external);
    return external;
}

static int64_t storage_length(struct job *job, int64_t size, int64_t alignment)
{
    if (alignment > QUAD_ALIGNMENT)
        fail(job, "a deck cannot align it to more than %d bytes", QUAD_ALIGNMENT / BYTE);
    int64_t length = in_octets(job, size, "size");
    if (length >= ADDRESS_LIMIT)
        fail(job, "it has %" PRId64 " bytes, and a deck allows %d", length, ADDRESS_LIMIT - 1);
    return length;
}

// The origin's own flag, if it still says what the attributes do.
static int64_t storage_flag(struct job *job, const struct value *attributes,
                            const struct value *origin)
{
    int64_t flag = flag_from_modes(job, attributes);
    int64_t kept = get_number(job, origin, KEY_flag, flag);
    struct value *modes = NULL;
    modes_from_flag(job, kept, &modes);
    return kept >= 0 && kept <= UINT8_MAX && flag_from_modes(job, modes) == flag ? kept : flag;
}

// A section that no symbol names may go by its own name.
const char *section_name(const struct share *share, const struct section *section)
{
    const struct symbol *symbol = map_find_pointer(share->naming_symbols, section);
    if (symbol)
        return symbol->name;
    bool usable = is_assembler_name(section->name) && !map_find_text(share->names, section->name);
    return usable ? section->name : NULL;
}

// A section without an origin is assembled as near as it can be to where the model has it.
static int64_t section_address(struct punch *punch, const struct section *section, int64_t length)
{
    const struct share *share = punch->share;
    bool first = !share->model->units.count || share->unit == share->model->units.items[0];
    int64_t address = (section->address - (first ? 0 : share->sections.items[0]->address)) / BYTE;
    address = round_up(
        address > punch->next_address ? address : punch->next_address,
        (section->alignment > SECTION_ALIGNMENT ? QUAD_ALIGNMENT : SECTION_ALIGNMENT) / BYTE);
    const struct value *odd = map_find_pointer(share->odd_origins, section);
    address += odd ? odd->number : 0;
    if (get_value(section->origin, KEY_item) && !share->model->segments.count)
        address = get_number(punch->job, section->origin, KEY_address, 0);
    if (address < 0 || address >= ADDRESS_LIMIT || length > ADDRESS_LIMIT - address)
        address = 0;
    punch->next_address = address + length;
    return address;
}

static void add_section_item(struct punch *punch, const struct section *section, bool common)
{
    struct job *job = punch->job;
    job->subject = format_text(job, "section %s", section->name);
    const char *name = section_name(punch->share, section);
    bool quad = section->alignment > SECTION_ALIGNMENT;
    int64_t type = quad ? ESD_QUAD_SD : ESD_SD;
    if (common || get_flag(job, section->attributes, KEY_common)) {
        type = quad ? ESD_QUAD_CM : ESD_CM;
    } else if (!name && !get_flag(job, section->origin, KEY_blank_sd)) {
        type = quad ? ESD_QUAD_PC : ESD_PC;
        name = get_text(job, section->origin, KEY_private_name, NULL);
    }
    struct external *external =
        add_external(punch, name, type, section->attributes, section->origin);
    external->item.length = storage_length(job, section->size, section->alignment);
    external->item.address = section_address(punch, section, external->item.length);
    external->item.flag = storage_flag(job, section->attributes, section->origin);
    external->section = section;
    external->contents = section->contents; // until a field in them is moved
    external->contents.unit_bits = BYTE;
    struct image overrun = image_of_bytes(get_octets(job, section->attributes, KEY_overrun));
    if (overrun.count && !punch->share->model->segments.count) {
        external->contents = image_copy(job, &external->contents);
        image_paste(job, &external->contents, section->size, &overrun);
    }
    map_set_pointer(&punch->by_entity, section, external);
}

struct external *section_item(const struct punch *punch, const struct section *section)
{
    return map_find_pointer(&punch->by_entity, section);
}

static void add_label(struct punch *punch, const struct symbol *symbol)
{
    struct job *job = punch->job;
    bool numbered = punch->planned && get_value(symbol->origin, KEY_id);
    struct external *label = add_external(punch, symbol->name, numbered ? ESD_LR : ESD_LD,
                                          symbol->attributes, symbol->origin);
    label->symbol = symbol;
    label->owner = section_item(punch, symbol->section);
    if (!label->owner)
        fail(job, "it lies in a table, which a deck does not have");
    label->item.address =
        assembled_address(&label->owner->item) + in_octets(job, symbol->offset, "offset");
    if (label->item.address < 0 || label->item.address >= ADDRESS_LIMIT)
        fail(job, "its address does not fit a deck's 24 bits");
}

// A common or an external dummy section.
static struct external *add_storage(struct punch *punch, const struct symbol *symbol,
                                    const struct value *origin)
{
    struct job *job = punch->job;
    int64_t type = symbol->place == PLACE_DUMMY            ? ESD_XD
                   : symbol->alignment > SECTION_ALIGNMENT ? ESD_QUAD_CM
                                                           : ESD_CM;
    struct external *external = add_external(punch, symbol->name, type, symbol->attributes, origin);
    struct esd_item *item = &external->item;
    item->length = storage_length(job, symbol->size, symbol->alignment);
    if (type == ESD_XD) {
        int64_t flag = dummy_flag(symbol->alignment),
                kept = get_number(job, origin, KEY_flag, flag);
        item->flag = dummy_alignment(kept) == dummy_alignment(flag) ? kept : flag;
    } else {
        item->address = get_number(job, origin, KEY_address, 0);
        item->flag = storage_flag(job, symbol->attributes, origin);
    }
    external->symbol = symbol;
    map_set_pointer(&punch->by_entity, symbol, external);
    return external;
}

// Of several references to a name, the first on the cards is the usual one.
static struct external *add_reference(struct punch *punch, const char *name, bool weak,
                                      const struct value *attributes, const struct value *origin)
{
    struct external *external =
        add_external(punch, name, weak ? ESD_WX : ESD_ER, attributes, origin);
    external->xsd_flags = get_number(punch->job, origin, KEY_xsd_flags, external->xsd_flags);
    if (!map_find_text(&punch->references, name))
        map_set_text(&punch->references, name, external);
    return external;
}

void build_esd(struct punch *punch)
{
    EACH (section, punch->share->sections)
        add_section_item(punch, section, false);
    EACH (section, punch->share->commons)
        if (!section_item(punch, section))
            add_section_item(punch, section, true);
    EACH (listed, punch->share->symbols) {
        const struct symbol *symbol = listed->symbol;
        punch->job->subject = format_text(punch->job, "symbol %s", symbol->name);
        if (listed->is_reference)
            add_reference(punch, symbol->name, listed->weak, symbol->attributes, listed->origin)
                ->symbol = symbol;
        else if (symbol->place == PLACE_SECTION)
            add_label(punch, symbol);
        else
            add_storage(punch, symbol, symbol->origin);
    }
}

static const struct external *picked_item(const struct punch *punch, const struct value *origin)
{
    return map_find_number(&punch->by_id, get_number(punch->job, origin, KEY_id, 0));
}

const struct external *reference_item(struct punch *punch, const char *name,
                                      const struct value *origin)
{
    const struct external *external = picked_item(punch, origin);
    if (external && external->symbol && external->symbol->place != PLACE_DUMMY &&
        same_text(external->symbol->name, name))
        return external;
    external = map_find_text(&punch->references, name);
    return external ? external : add_reference(punch, name, false, NULL, NULL);
}

const struct external *symbol_item(struct punch *punch, const struct symbol *symbol,
                                   const struct value *origin)
{
    const struct external *external = picked_item(punch, origin);
    if (external && external->symbol == symbol)
        return external;
    if (symbol->place == PLACE_COMMON || symbol->place == PLACE_DUMMY) {
        external = map_find_pointer(&punch->by_entity, symbol);
        return external ? external : add_storage(punch, symbol, NULL);
    }
    external = map_find_text(&punch->references, symbol->name);
    bool weak = symbol->place == PLACE_UNDEFINED && symbol->binding == BINDING_WEAK;
    return external ? external : add_reference(punch, symbol->name, weak, NULL, NULL);
}

// The order of sections, commons and dummy sections decides where a linker puts them.
static bool take_planned_order(struct punch *punch)
{
    size_t count = punch->externals.count;
    struct external **sorted = allocate(punch->job, count, sizeof *sorted);
    int64_t last_section = -1, last_storage = -1;
    EACH (external, punch->externals) {
        if ((uint64_t)external->order >= count || sorted[external->order])
            return false;
        sorted[external->order] = external;
        if (external->item.type != ESD_LD &&
            (external->id < 1 || external->id > LAST_ID ||
             map_find_number(&punch->by_id, external->id) != external))
            return false;
        enum esd_role role = esd_role(external->item.type);
        if (role == ROLE_LABEL || role == ROLE_REFERENCE)
            continue;
        int64_t *last = external->section ? &last_section : &last_storage;
        if (external->order < *last)
            return false;
        *last = external->order;
    }
    punch->externals.items = sorted;
    punch->externals.room = count;
    return true;
}

bool number_esd(struct punch *punch)
{
    if (punch->planned)
        return take_planned_order(punch);
    int64_t id = 0;
    EACH (external, punch->externals) {
        if (external->item.type == ESD_LD)
            continue;
        id += id + 1 == BLANK_ID ? 2 : 1; // which would read as no ESDID at all
        if (id > LAST_ID)
            fail(punch->job, "a module has more external symbols than a deck can number");
        external->id = id;
    }
    return true;
}

bool needs_xsd(const struct external *external)
{
    return external->xsd_flags != NO_XSD || external->name.size > NAME_SIZE;
}

static void put_item(struct punch *punch, struct image *card, int64_t at,
                     const struct external *external)
{
    struct esd_item item = external->item;
    if (external->owner)
        item.length = pack_label_owner(punch->job, &(struct label_owner){0, external->owner->id});
    put_esd_item(punch->job, card, at * BYTE, &item);
}

// `next_id` is the one that the card so far implies, or 0.
static bool may_follow(const struct external *external, int64_t next_id)
{
    if (needs_xsd(external))
        return false;
    return !external->id || (next_id ? external->id == next_id : external->id != BLANK_ID);
}

bool punch_esd(struct punch *punch, const struct value *plan)
{
    int64_t most = ESD_ITEMS_PER_CARD * ESD_ITEM_SIZE;
    int64_t count = plan ? planned_count(punch, plan) : most;
    if (count < 0 || count > most || punch->name_punched)
        return false;
    struct image card = start_card(punch);
    struct card_head head = blank_head(CARD_ESD);
    int64_t used = 0, next_id = 0;
    for (; used < count && punch->next_external < punch->externals.count; used += ESD_ITEM_SIZE) {
        const struct external *external = punch->externals.items[punch->next_external];
        if (!may_follow(external, next_id))
            break;
        if (external->id) {
            head.id = next_id ? head.id : external->id;
            next_id = external->id + 1;
        }
        put_text(punch->job, card.octets + HEAD_SIZE + used, NAME_SIZE,
                 external->text ? external->text : "", "a name");
        put_item(punch, &card, HEAD_SIZE + used + NAME_SIZE, external);
        punch->next_external++;
    }
    head.count = plan ? count : used;
    finish_card(punch, &card, &head, plan);
    return used >= head.count;
}

bool punch_xsd(struct punch *punch, const struct value *plan)
{
    struct job *job = punch->job;
    if (punch->next_external == punch->externals.count)
        return false;
    const struct external *external = punch->externals.items[punch->next_external];
    int64_t left = external->name.size - punch->name_punched;
    int64_t size = (plan ? planned_count(punch, plan) : PAYLOAD_SIZE) - XSD_FIXED_SIZE;
    if (plan && (external->xsd_flags == NO_XSD || size < (left > 0) || size > left ||
                 external->id == BLANK_ID))
        return false;
    if (external->xsd_flags == NO_XSD && !punch->name_punched)
        warn(job,
             "%s has more than %d characters, so it is on an XSD card, which old linkage "
             "editors do not read",
             external->text, NAME_SIZE);
    size = size < left ? size : left;

    struct image card = start_card(punch);
    struct card_head head = blank_head(CARD_XSD);
    head.count = XSD_FIXED_SIZE + size;
    put_xsd_name(job, &card, HEAD_SIZE * BYTE,
                 &(struct xsd_name){external->name.size, punch->name_punched + 1});
    if (!plan || !punch->name_punched) { // on later cards these are filler
        head.flags = external->xsd_flags == NO_XSD ? 0 : external->xsd_flags;
        head.id = external->id ? external->id : BLANK_ID;
        put_item(punch, &card, XSD_ITEM_AT, external);
    }
    if (size)
        memcpy(card.octets + HEAD_SIZE + XSD_FIXED_SIZE, external->name.data + punch->name_punched,
               size);
    finish_card(punch, &card, &head, plan);
    punch->name_punched = size < left ? punch->name_punched + size : 0;
    punch->next_external += size == left;
    return true;
}
