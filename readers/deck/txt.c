// Reads TXT cards into the sections' contents. Where cards overlap the later wins, and what no
// card covers is zero.
#include "formats/deck/keys.h"
#include "ir/support/text.h"
#include "readers/deck/reader.h"

#include <string.h>

enum { LONG_GAP = 64 << 10 }; // bytes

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
    return offset_in(holder(module, card), card, card->head.address, "the text");
}

static void allow_hole(const struct card *card, int64_t size, int64_t *allowance)
{
    if (size > 0 && (*allowance -= size) < 0)
        card_fail(card, "the holes in the file's text come to more than %d MiB", HOLE_LIMIT_MIB);
}

void fill_hole(const struct card *card, struct section *section, int64_t end, int64_t *allowance)
{
    allow_hole(card, end - (int64_t)section->contents.count, allowance);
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

// A long stretch that no card covers is meaning, so that a fresh layout does not punch it as zeros.
static void note_gap(struct job *job, struct section *section, int64_t start, int64_t end)
{
    if (end - start < LONG_GAP)
        return;
    struct value *gaps = get_list(job, section->attributes, KEY_gaps), *gap = NULL;
    if (!gaps)
        set_value(job, &section->attributes, KEY_gaps, gaps = value_new(job, VALUE_LIST));
    set_number(job, &gap, KEY_offset, start);
    set_number(job, &gap, KEY_length, end - start);
    value_append(job, &gaps, gap);
}

struct text {
    const struct card *card;
    struct section *section;
    int64_t id, start, end;
};

static int by_place(const void *left, const void *right)
{
    const struct text *a = left, *b = right;
    return a->id != b->id ? (a->id < b->id ? -1 : 1)
                          : (a->start > b->start) - (a->start < b->start);
}

// Makes each section's contents once, as far as its furthest text.
static void make_room(const struct deck_module *module, int64_t *hole_allowance)
{
    struct job *job = module->model->job;
    LIST(struct text) texts = {0};
    EACH (card, module->cards) {
        if (!has_text(card))
            continue;
        int64_t start = text_offset(module, card);
        APPEND(
            job, texts,
            {card, holder(module, card)->section, card->head.id, start, start + card->head.count});
    }
    SORT(texts, by_place);
    int64_t end = 0;
    for (size_t i = 0; i < texts.count; i++) {
        const struct text *text = &texts.items[i];
        allow_hole(text->card, text->start - end, hole_allowance);
        note_gap(job, text->section, end, text->start);
        end = text->end > end ? text->end : end;
        if (i + 1 == texts.count || text[1].id != text->id) {
            image_extend(job, &text->section->contents, end * BYTE);
            end = 0;
        }
    }
}

struct placed {
    int64_t index, first_text;
};

static int by_first_text(const void *left, const void *right)
{
    const struct placed *a = left, *b = right;
    return a->first_text < b->first_text ? -1 : 1;
}

// What decides where the linkage editor puts the sections, if it is not the usual.
static void note_order(const struct deck_module *module)
{
    struct job *job = module->model->job;
    LIST(struct placed) sections = {0};
    struct value *origins = NULL, *order = NULL;
    bool odd = false, shuffled = false;
    int64_t index = 0;
    EACH (external, module->externals) {
        if (!external->section)
            continue;
        int64_t past = assembled_address(&external->item) % (SECTION_ALIGNMENT / BYTE);
        value_append(job, &origins, value_of_number(job, past));
        odd |= past != 0;
        if (external->first_text)
            APPEND(job, sections, {index, external->first_text->number});
        index++;
    }
    SORT(sections, by_first_text);
    for (size_t i = 0; i < sections.count; i++) {
        value_append(job, &order, value_of_number(job, sections.items[i].index));
        shuffled |= i && sections.items[i].index < sections.items[i - 1].index;
    }
    set_value(job, &module->unit->attributes, KEY_odd_origins, odd ? origins : NULL);
    set_value(job, &module->unit->attributes, KEY_text_order, shuffled ? order : NULL);
}

// IBM's linkage editor takes such text in silence, and keeps what falls in the padding.
static void cut_overruns(const struct deck_module *module)
{
    EACH (external, module->externals) {
        struct section *section = external->section;
        if (!section || image_bits(&section->contents) <= section->size)
            continue;
        size_t length = section->size / BYTE, more = section->contents.count - length;
        card_warn(external->card, "the text of %s runs %zu byte%s past its length", section->name,
                  more, plural(more));
        set_octets(module->model->job, &section->attributes, KEY_overrun,
                   (struct bytes){section->contents.octets + length, more});
        section->contents = image_slice(&section->contents, 0, length);
    }
}

void read_txt(struct deck_module *module, int64_t *hole_allowance)
{
    make_room(module, hole_allowance);
    EACH (card, module->cards) {
        if (!has_text(card))
            continue;
        struct image text =
            cursor_take(&card->cursor, HEAD_SIZE * BYTE, card->head.count * BYTE, "text");
        image_paste(module->model->job, &holder(module, card)->section->contents,
                    text_offset(module, card) * BYTE, &text);
        module->model->reading.table_bits -= image_bits(&text);
    }
    note_places(module);
    note_order(module);
    cut_overruns(module);
}
