// Punches TXT cards.
//
// Planned cards may leave holes, and may carry text that later cards replace. So they are
// played back as a loader would, and stand only if the result is the section's contents.
#include "formats/deck/keys.h"
#include "writers/deck/writer.h"

#include <string.h>

static void punch_text(struct punch *punch, const struct external *holder, struct bytes text,
                       const struct value *plan)
{
    struct image card = start_card(punch);
    struct card_head head = blank_head(CARD_TXT);
    head.count = text.size;
    if (text.size) {
        head.id = holder->id;
        head.address = assembled_address(&holder->item) + punch->text_offset;
        memcpy(card.octets + HEAD_SIZE, text.data, text.size);
    }
    finish_card(punch, &card, &head, plan);
    punch->text_offset += text.size;
}

static bool punch_planned(struct punch *punch, const struct value *plan)
{
    struct job *job = punch->job;
    int64_t count = planned_count(punch, plan);
    if (!count) {
        punch_text(punch, NULL, (struct bytes){0}, plan);
        return true;
    }
    int64_t id = get_number(job, plan, KEY_id, punch->text_id);
    int64_t offset =
        get_number(job, plan, KEY_offset, id == punch->text_id ? punch->text_offset : 0);
    struct external *holder = map_find_number(&punch->by_id, id);
    if (!holder || count < 0 || offset < 0 || offset > (int64_t)holder->contents.count - count)
        return false;
    struct bytes text = {holder->contents.octets + offset, count};
    if (get_value(plan, KEY_superseded))
        text = get_octets(job, plan, KEY_superseded);
    if ((int64_t)text.size != count)
        return false;
    if (!holder->punched.count)
        holder->punched = image_new(job, BYTE, holder->contents.count);
    memcpy(holder->punched.octets + offset, text.data, count);
    punch->text_id = id;
    punch->text_offset = offset;
    punch_text(punch, holder, text, plan);
    return true;
}

static const struct external *next_holder(const struct punch *punch)
{
    return section_item(punch, punch->share->by_text.items[punch->next_section]);
}

// Moves past a gap that begins here, as far as it holds zeros. Returns where the next text must
// end.
static int64_t skip_gap(struct punch *punch)
{
    struct job *job = punch->job;
    const struct external *holder = next_holder(punch);
    int64_t end = holder->contents.count;
    EACH_ITEM (gap, get_list(job, holder->section->attributes, KEY_gaps)) {
        int64_t start = get_number(job, gap, KEY_offset, 0);
        int64_t past = start + get_number(job, gap, KEY_length, 0);
        if (start > punch->text_offset)
            return start < end ? start : end;
        while (punch->text_offset < past && punch->text_offset < end - 1 &&
               !holder->contents.octets[punch->text_offset])
            punch->text_offset++;
    }
    return end;
}

bool punch_txt(struct punch *punch, const struct value *plan)
{
    if (plan)
        return punch_planned(punch, plan);
    const struct external *holder = next_holder(punch);
    size_t left = skip_gap(punch) - punch->text_offset;
    struct bytes text = {holder->contents.octets + punch->text_offset,
                         left < PAYLOAD_SIZE ? left : PAYLOAD_SIZE};
    punch_text(punch, holder, text, NULL);
    return true;
}

static bool is_punched(const struct external *holder)
{
    const struct image *contents = &holder->contents;
    if (holder->punched.count)
        return !memcmp(holder->punched.octets, contents->octets, contents->count);
    for (size_t i = 0; i < contents->count; i++)
        if (contents->octets[i])
            return false;
    return true;
}

bool txt_remains(struct punch *punch)
{
    for (; punch->next_section < punch->share->by_text.count; punch->next_section++) {
        const struct external *holder = next_holder(punch);
        if (punch->planned ? !is_punched(holder)
                           : punch->text_offset < (int64_t)holder->contents.count)
            return true;
        punch->text_offset = 0;
    }
    return false;
}
