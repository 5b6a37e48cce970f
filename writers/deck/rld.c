// Builds a module's relocation dictionary, and punches RLD cards.
//
// Each relocated field is moved from the model's addresses to the assembled ones. Fields may
// overlap, so this goes in the reverse of the reader's order.
#include "formats/deck/keys.h"
#include "writers/deck/writer.h"

#include <inttypes.h>
#include <stdio.h>

// Returns the address that the field must include for its target.
static int64_t aim(struct punch *punch, const struct relocation *relocation,
                   struct constant *constant)
{
    struct job *job = punch->job;
    const struct symbol *symbol = relocation->symbol;
    if (symbol && (symbol->place != PLACE_SECTION || symbol->binding != BINDING_LOCAL)) {
        constant->target = symbol_item(punch, symbol, relocation->origin);
        return assembled_address(&constant->target->item);
    }
    const struct section *section = symbol ? symbol->section : relocation->target;
    if (!section)
        fail(job, "it has no target");
    constant->target = section_item(punch, section);
    if (!constant->target) {
        const char *name = section_name(punch->share, section);
        if (!name)
            fail(job, "it leads to %s, which is in another module and has no external name",
                 section->name);
        constant->target = reference_item(punch, name, NULL);
    }
    return assembled_address(&constant->target->item) + (symbol ? symbol->offset / BYTE : 0);
}

void add_strays(struct punch *punch, const struct value **stray)
{
    struct job *job = punch->job;
    for (; *stray && get_number(job, *stray, KEY_item, -1) == (int64_t)punch->constants.count;
         *stray = (*stray)->next) {
        struct constant *constant = NEW(job, struct constant);
        unpack_stray(job, *stray, &constant->pointers, &constant->item);
        constant->origin = *stray;
        APPEND(job, punch->constants, constant);
    }
}

void build_rld(struct punch *punch)
{
    struct job *job = punch->job;
    const struct share *share = punch->share;
    int64_t *distances = allocate(job, share->relocations.count, sizeof *distances);
    char *subject = allocate(job, MESSAGE_SIZE, 1);
    job->subject = subject;
    const struct value *stray =
        punch->planned ? value_first(get_list(job, share->unit->origin, KEY_strays)) : NULL;
    add_strays(punch, &stray);
    EACH (relocation, share->relocations) {
        snprintf(subject, MESSAGE_SIZE, "relocation at %s+0x%" PRIX64, relocation->section->name,
                 relocation->offset / BYTE);
        struct constant *constant = NEW(job, struct constant);
        constant->holder = section_item(punch, relocation->section);
        if (!constant->holder)
            fail(job, "it lies in a table, which a deck does not have");
        constant->item = rld_item_of(job, relocation);
        constant->item.address = assembled_address(&constant->holder->item) +
                                 in_octets(job, relocation->offset, "offset");
        constant->origin = punch->planned ? relocation->origin : NULL;
        int64_t assembled =
            relocation->kind == RELOCATION_DUMMY_LENGTH ? 0 : aim(punch, relocation, constant);
        distances[relocation_index] = rebase_distance(share->model, relocation, assembled);
        APPEND(job, punch->constants, constant);
        add_strays(punch, &stray);
    }
    for (size_t i = share->relocations.count; i--;) {
        const struct relocation *relocation = share->relocations.items[i];
        struct image *contents = &section_item(punch, relocation->section)->contents;
        if (contents->octets == relocation->section->contents.octets)
            *contents = image_copy(job, contents);
        contents->unit_bits = BYTE;
        move_field(job, contents, relocation, -distances[i]);
    }
}

static struct rld_pointers pointers_of(struct job *job, const struct constant *constant)
{
    if (!constant->holder)
        return constant->pointers;
    int64_t target =
        constant->target ? constant->target->id : get_number(job, constant->origin, KEY_id, 0);
    return (struct rld_pointers){target, constant->holder->id};
}

// Whether the next constant can do without pointers, after one that had `last`.
static bool next_is_short(const struct punch *punch, struct rld_pointers last)
{
    if (punch->next_constant == punch->constants.count)
        return false;
    const struct constant *constant = punch->constants.items[punch->next_constant];
    struct rld_pointers next = pointers_of(punch->job, constant);
    return next.target == last.target && next.position == last.position &&
           !get_flag(punch->job, constant->origin, KEY_full);
}

int64_t put_constants(struct punch *punch, struct image *record, int64_t at, int64_t count,
                      const struct value *plan)
{
    struct job *job = punch->job;
    int64_t used = 0;
    bool is_short = false;
    while (punch->next_constant < punch->constants.count &&
           used + (is_short ? 0 : RLD_POINTERS_SIZE) + RLD_ITEM_SIZE <= count) {
        const struct constant *constant = punch->constants.items[punch->next_constant++];
        struct rld_pointers pointers = pointers_of(job, constant);
        if (!is_short) {
            put_rld_pointers(job, record, (at + used) * BYTE, &pointers);
            used += RLD_POINTERS_SIZE;
        }
        used += RLD_ITEM_SIZE;
        is_short = used + RLD_ITEM_SIZE <= count && next_is_short(punch, pointers);
        struct rld_item item = constant->item;
        item.chained = is_short || (used == count && get_flag(job, plan, KEY_chained));
        put_rld_item(job, record, (at + used - RLD_ITEM_SIZE) * BYTE, &item);
    }
    return used;
}

bool punch_rld(struct punch *punch, const struct value *plan)
{
    int64_t count = planned_count(punch, plan);
    struct image card = start_card(punch);
    struct card_head head = blank_head(CARD_RLD);
    head.count = put_constants(punch, &card, HEAD_SIZE, count, plan);
    finish_card(punch, &card, &head, plan);
    return head.count == count;
}
