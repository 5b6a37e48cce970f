// Reads RLD cards into relocations.
//
// In a deck, a constant includes the address that the translator gave its target: that of the
// ESD item, or none for a reference. In the model it includes the model's address. So each item
// moves its field by the difference, which the writer undoes in the reverse order.
#include "formats/deck/keys.h"
#include "readers/deck/reader.h"

#include <inttypes.h>

static void aim(struct relocation *relocation, const struct external *target)
{
    struct job *job = target->card->cursor.module->job;
    if (target->section)
        relocation->target = target->section;
    else
        relocation->symbol = target->symbol;
    if (target->id != target->first_id || target->role == ROLE_LABEL)
        set_number(job, &relocation->origin, KEY_id, target->id);
}

struct relocation *add_constant(struct module *model, struct section *section, int64_t offset,
                                const struct rld_item *item)
{
    // No kind counts halfwords, so a relative-immediate field is left to a loader.
    enum relocation_kind kind = rld_is_relative(item) ? RELOCATION_LINK : rld_kinds[item->type];
    struct relocation *relocation =
        add_relocation(model, section, offset * BYTE, rld_field_size(item) * BYTE, kind);
    relocation->subtract = item->subtract;
    set_flag(model->job, &relocation->attributes, KEY_relative_immediate, kind == RELOCATION_LINK);
    return relocation;
}

// Returns NULL for one outside its section, which the linkage editor ignores.
static struct relocation *add_item(struct deck_module *module, const struct card *card,
                                   struct rld_pointers pointers, struct rld_item item,
                                   int64_t *hole_allowance)
{
    struct module *model = module->model;
    const struct external *holder =
        find_external(module, card, pointers.position, "the section of a constant");
    if (!holder->section)
        card_fail(card, "a constant lies in ESDID %" PRId64 ", which is not a control section",
                  pointers.position);
    int64_t size = rld_field_size(&item);
    int64_t offset = item.address - assembled_address(&holder->item);
    if (offset < 0 || offset + size > holder->section->size / BYTE) {
        card_warn(card, "the constant at 0x%" PRIX64 " is not within %s, and is ignored",
                  item.address, holder->section->name);
        return NULL;
    }
    struct relocation *relocation = add_constant(model, holder->section, offset, &item);
    set_flag(model->job, &relocation->origin, KEY_reserved, item.reserved);
    if (relocation->kind == RELOCATION_DUMMY_LENGTH) {
        set_unusual(model->job, &relocation->origin, KEY_id, pointers.target, 0);
        return relocation;
    }
    const struct external *target =
        find_external(module, card, pointers.target, "the target of a constant");
    aim(relocation, target);
    int64_t distance = rebase_distance(model, relocation, assembled_address(&target->item));
    if (distance)
        fill_hole(card, holder->section, offset + size, hole_allowance);
    move_field(model->job, &holder->section->contents, relocation, distance);
    return relocation;
}

bool next_rld_item(struct rld_walk *walk)
{
    if (walk->at + (walk->item.chained ? 0 : RLD_POINTERS_SIZE) + RLD_ITEM_SIZE > walk->end)
        return false;
    walk->could_be_short = false;
    if (!walk->item.chained) {
        struct rld_pointers next = get_rld_pointers(walk->cursor, walk->at * BYTE);
        walk->could_be_short =
            next.target == walk->pointers.target && next.position == walk->pointers.position;
        walk->pointers = next;
        walk->at += RLD_POINTERS_SIZE;
    }
    walk->item = get_rld_item(walk->cursor, walk->at * BYTE);
    walk->at += RLD_ITEM_SIZE;
    return true;
}

static void read_rld_card(struct deck_module *module, struct card *card, int64_t *hole_allowance)
{
    struct job *job = module->model->job;
    struct rld_walk walk = {&card->cursor, HEAD_SIZE, HEAD_SIZE + card->head.count};
    for (; next_rld_item(&walk); module->constants++) {
        struct relocation *relocation =
            add_item(module, card, walk.pointers, walk.item, hole_allowance);
        struct value *stray =
            relocation ? NULL : stray_item(job, module->constants, walk.pointers, walk.item);
        set_flag(job, relocation ? &relocation->origin : &stray, KEY_full, walk.could_be_short);
        if (stray)
            value_append(job, &module->strays, stray);
    }
    if (walk.at < walk.end)
        card_fail(card, "the byte count, %" PRId64 ", ends in the middle of an RLD item",
                  card->head.count);
    set_flag(job, &card->origin, KEY_chained, walk.item.chained);
}

void read_rld(struct deck_module *module, int64_t *hole_allowance)
{
    EACH (card, module->cards)
        if (card->kind == CARD_RLD)
            read_rld_card(module, card, hole_allowance);
    set_value(module->model->job, &module->unit->origin, KEY_strays, module->strays);
}
