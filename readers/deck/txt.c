// Reads TXT cards into the sections' contents. Where cards overlap the later wins, and what no
// card covers is zero.
#include "formats/deck/keys.h"
#include "readers/deck/reader.h"

#include <string.h>

static bool has_text(const struct card *card)
{
    return card->kind == CARD_TXT && card->head.count;
}

static struct external *holder(const struct deck_module *module, const struct card *card)
{
    return map_find_number(&module->by_id, card->head.id);
}

static int64_t text_offset(const struct deck_module *module, const struct card *card)
{
    return offset_in(holder(module, card), card, card->head.address, card->head.count, "the text");
}

void fill_hole(const struct card *card, struct section *section, int64_t end, int64_t *allowance)
{
    int64_t size = end - (int64_t)section->contents.count;
    if (size > 0 && (*allowance -= size) < 0)
        card_fail(card, "the holes in the file's text come to more than %d MiB", HOLE_LIMIT_MIB);
    image_extend(card->cursor.module->job, &section->contents, end * BYTE);
}

// A card that carries on from the one before needs no place in its origin.
static void note_places(const struct deck_module *module)
{
    struct job *job = module->model->job;
    int64_t id = 0, next = 0;
    EACH (card, module->cards) {
        if (!has_text(card))
            continue;
        int64_t offset = text_offset(module, card);
        set_unusual(job, &card->origin, KEY_id, card->head.id, id);
        set_unusual(job, &card->origin, KEY_offset, offset, card->head.id == id ? next : 0);
        id = card->head.id;
        next = offset + card->head.count;
        struct bytes text = {card->octets + HEAD_SIZE, card->head.count};
        const uint8_t *final = holder(module, card)->section->contents.octets + offset;
        if (memcmp(text.data, final, text.size) != 0)
            set_octets(job, &card->origin, KEY_superseded, text);
    }
}

void read_txt(struct deck_module *module, int64_t *hole_allowance)
{
    EACH (card, module->cards) {
        if (!has_text(card))
            continue;
        struct section *section = holder(module, card)->section;
        int64_t offset = text_offset(module, card);
        struct image text =
            cursor_take(&card->cursor, HEAD_SIZE * BYTE, card->head.count * BYTE, "text");
        fill_hole(card, section, offset, hole_allowance);
        image_paste(module->model->job, &section->contents, offset * BYTE, &text);
        module->model->reading.table_bits -= image_bits(&text);
    }
    note_places(module);
}
