// Reads ESD and XSD cards into each module's dictionary.
//
// A dictionary is not complete without the module's other cards: an END card may give a
// section's length, and a common that has text or labels must be treated as a section.
#include "formats/deck/keys.h"
#include "ir/support/buffer.h"
#include "readers/deck/reader.h"

#include <inttypes.h>
#include <string.h>

struct external *find_external(const struct deck_module *module, const struct card *card,
                               int64_t id, const char *what)
{
    struct external *external = map_find_number(&module->by_id, id);
    if (!external)
        card_fail(card, "%s is ESDID %" PRId64 ", which no ESD item of the module has", what, id);
    return external;
}

// The item that text or a label lies in.
static struct external *find_holder(const struct deck_module *module, const struct card *card,
                                    int64_t id, const char *what)
{
    struct external *external = find_external(module, card, id, what);
    if (external->role != ROLE_SECTION && external->role != ROLE_COMMON)
        card_fail(card, "%s is ESDID %" PRId64 ", which is not a control section", what, id);
    external->has_parts = true;
    return external;
}

int64_t offset_in(const struct external *holder, const struct card *card, int64_t address,
                  const char *what)
{
    int64_t start = assembled_address(&holder->item);
    if (address < start)
        card_fail(card, "%s at 0x%" PRIX64 " lies before %s, which begins at 0x%" PRIX64, what,
                  address, holder->section->name, start);
    return address - start;
}

// JCC numbers its writable data as a second section 1, and gives its contents on cards of its own.
static bool is_from_jcc(const struct deck_module *module)
{
    EACH (card, module->cards) {
        const char *kind = trimmed_text(module->model->job, card->octets, strlen("\002FNC"));
        if (same_text(kind, "\002FNC") || same_text(kind, "\002RNT"))
            return true;
    }
    return false;
}

static struct external *add_external(struct deck_module *module, struct card *card, int64_t at,
                                     int64_t id)
{
    struct job *job = module->model->job;
    struct external *external = SCRATCH(job, struct external);
    external->card = card;
    external->index = module->externals.count;
    external->item = get_esd_item(&card->cursor, at * BYTE);
    external->role = esd_role(external->item.type);
    external->xsd_flags = NO_XSD;
    if (external->role == ROLE_UNKNOWN)
        card_fail(card, "an ESD item has the unknown type 0x%02" PRIX64, external->item.type);
    APPEND(job, module->externals, external);
    if (external->item.type == ESD_LD)
        return external;
    if (!id || id > LAST_ID || card->head.id == BLANK_ID)
        card_fail(card, "an ESD item has no ESDID");
    const struct external *other = map_find_number(&module->by_id, id);
    if (other && is_from_jcc(module))
        card_fail(card, "this is an object of the JCC compiler; give objlift the deck that JCC's "
                        "prelinker makes of it");
    if (other)
        card_fail(card, "ESDID %" PRId64 " was already given on card %" PRId64, id,
                  other->card->number);
    external->id = id;
    map_set_number(&module->by_id, id, external);
    return external;
}

// z390 counts only 13 octets of a reference, so a part of an item stands for all of it.
static void read_esd_card(struct deck_module *module, struct card *card)
{
    int64_t id = card->head.id;
    for (int64_t at = HEAD_SIZE; at < HEAD_SIZE + card->head.count; at += ESD_ITEM_SIZE) {
        struct image name = cursor_take(&card->cursor, at * BYTE, NAME_SIZE * BYTE, "ESD name");
        struct external *external = add_external(module, card, at + NAME_SIZE, id);
        const char *text = trimmed_text(module->model->job, name.octets, NAME_SIZE);
        if (*text && !esd_is_private(external->item.type))
            external->name = text;
        id += external->id != 0;
    }
}

// A name that is being gathered from XSD cards.
struct long_name {
    struct external *external;
    struct buffer octets;
    int64_t length;
};

static void require_whole(const struct long_name *name)
{
    if (name->external)
        card_fail(name->external->card, "only %zu of the %" PRId64 " characters of the name follow",
                  name->octets.size, name->length);
}

static void read_xsd_card(struct deck_module *module, struct card *card, struct long_name *name)
{
    struct job *job = module->model->job;
    struct xsd_name piece = get_xsd_name(&card->cursor, HEAD_SIZE * BYTE);
    if (piece.position == 1) {
        require_whole(name);
        struct external *external = add_external(module, card, XSD_ITEM_AT, card->head.id);
        external->xsd_flags = card->head.flags;
        *name = (struct long_name){external, {.job = job}, piece.length};
    } else if (!name->external || piece.length != name->length || piece.position < 1 ||
               piece.position != (int64_t)name->octets.size + 1) {
        card_fail(card, "this piece of a name does not continue the XSD card before it");
    } else {
        cursor_claim(&card->cursor, XSD_ITEM_AT * BYTE, esd_item_bits, "filler");
    }
    struct image text = cursor_take(&card->cursor, (HEAD_SIZE + XSD_FIXED_SIZE) * BYTE,
                                    (card->head.count - XSD_FIXED_SIZE) * BYTE, "XSD name");
    buffer_add(&name->octets, text.octets, text.count);
    if ((int64_t)name->octets.size > name->length || (!text.count && name->length))
        card_fail(card, "the byte count does not suit a name of %" PRId64 " characters",
                  name->length);
    if ((int64_t)name->octets.size < name->length)
        return;
    enum esd_role role = name->external->role;
    if (name->length)
        name->external->name = ebcdic_decode(job, buffer_bytes(&name->octets));
    else if (role != ROLE_SECTION && role != ROLE_COMMON)
        card_fail(card, "the symbol has no name");
    name->external = NULL;
}

// Of several sections without a length, the END card's is for the first that has text.
static void read_late_length(struct deck_module *module)
{
    struct job *job = module->model->job;
    struct end_length late = peek_end_length(&module->end->cursor, END_LENGTH_AT * BYTE);
    if (late.absent)
        return;
    struct external *owner = NULL;
    EACH (external, module->externals)
        if (external->role == ROLE_SECTION && !external->item.length &&
            (!owner || (external->first_text && !owner->first_text)))
            owner = external;
    if (owner)
        owner->item.length = late.length;
    if (owner && late.length)
        set_number(job, &module->end->origin, KEY_length_of, owner->id);
    else
        set_number(job, &module->end->origin, KEY_length, late.length);
}

void read_esd(struct deck_module *module)
{
    struct long_name name = {0};
    EACH (card, module->cards) {
        if (card->kind == CARD_ESD) {
            require_whole(&name);
            read_esd_card(module, card);
        }
        if (card->kind == CARD_XSD)
            read_xsd_card(module, card, &name);
    }
    require_whole(&name);
    EACH (card, module->cards) {
        if (card->kind != CARD_TXT || !card->head.count)
            continue;
        struct external *holder =
            find_holder(module, card, card->head.id, "the section of the text");
        if (!holder->first_text)
            holder->first_text = card;
    }
    EACH (label, module->externals)
        if (label->role == ROLE_LABEL)
            label->owner =
                find_holder(module, label->card, unpack_label_owner(label->item.length).id,
                            "the section of a label");
    if (module->end)
        read_late_length(module);
}
