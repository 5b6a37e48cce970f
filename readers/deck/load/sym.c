// Reads SYM records, in which the linkage editor copies each deck's SYM cards and then its ESD
// cards. Those name the deck's own sections, which are found again in the module by name, or for
// private code, by length.
#include "formats/deck/keys.h"
#include "ir/support/text.h"
#include "readers/deck/load/reader.h"

#include <string.h>

struct sym_decks {
    struct load_reader *reader;
    deck_module_list decks;
    bool in_esd; // the last card was one
    bool skipping;
    size_t cards;
    struct map named; // sections
    size_t next_private;
};

// `copy` is for the origin, and loses the items, which the model holds.
static void add_card(struct sym_decks *s, const struct record *record, int64_t at, uint8_t *copy)
{
    struct job *job = s->reader->job;
    struct card *card = SCRATCH(job, struct card);
    card->cursor = cursor_window(&record->cursor, at, CARD_SIZE * BYTE, "card");
    card->octets = cursor_take(&card->cursor, 0, CARD_SIZE * BYTE, "card").octets;
    card->number = ++s->cards;
    card->kind = card_kind(card->octets);
    card->head = peek_card_head(&card->cursor, 0);
    if (card->head.count >
            (card->kind == CARD_SYM ? PAYLOAD_SIZE : ESD_ITEMS_PER_CARD * ESD_ITEM_SIZE) ||
        (card->kind != CARD_SYM && card->kind != CARD_ESD))
        return;
    if (card->kind == CARD_SYM) {
        memset(copy + HEAD_SIZE, EBCDIC_BLANK, card->head.count);
        if (s->in_esd || !s->decks.count) {
            struct deck_module *deck = SCRATCH(job, struct deck_module);
            *deck = (struct deck_module){s->reader->model, .by_id = {.job = job}};
            APPEND(job, s->decks, deck);
        }
        s->skipping = false;
    } else {
        // A deck without SYM cards leaves only its ESD, which starts again from 1.
        s->skipping |= !s->decks.count || (s->in_esd && card->head.id == 1);
    }
    s->in_esd = card->kind == CARD_ESD;
    if (!s->skipping)
        APPEND(job, s->decks.items[s->decks.count - 1]->cards, card);
}

static struct cesd_item *find_twin(struct sym_decks *s, const struct external *external)
{
    const struct load_reader *reader = s->reader;
    if (external->name || external->role == ROLE_COMMON)
        return map_find_text(&s->named, external->name ? external->name : BLANK_COMMON_NAME);
    for (size_t i = s->next_private; external->item.length && i < reader->items.count; i++) {
        struct cesd_item *item = reader->items.items[i];
        if (item->section && !item->symbol && item->item.length == external->item.length) {
            s->next_private = i + 1;
            return item;
        }
    }
    s->next_private = external->item.length ? reader->items.count : s->next_private;
    return NULL;
}

static void call_read_esd(void *deck)
{
    read_esd(deck);
}

// Items in a section that the module lacks make read_sym leave the deck's table out.
static void adopt_sections(struct sym_decks *s, struct deck_module *deck)
{
    struct job *job = s->reader->job;
    size_t kept = 0;
    EACH (external, deck->externals) {
        bool common = external->role == ROLE_COMMON;
        struct cesd_item *twin =
            common || external->role == ROLE_SECTION ? find_twin(s, external) : NULL;
        if (!twin || (twin->unit && !common))
            continue;
        external->section = twin->section;
        external->item.length = twin->item.length;
        deck->externals.items[kept++] = external;
        if (common)
            continue;
        twin->unit = deck->unit;
        add_range(job, deck->unit, (struct range){twin->section, 0, twin->section->size});
        if (!deck->unit->name)
            deck->unit->name = twin->section->name;
    }
    deck->externals.count = kept;
}

void read_sym_records(struct load_reader *reader)
{
    struct job *job = reader->job;
    struct sym_decks s = {reader, .named = {.job = job}};
    EACH (record, reader->records) {
        if (record->kind != RECORD_SYM)
            continue;
        set_unusual(job, &record->origin, KEY_spare, get_length_head(&record->cursor, 0).spare, 0);
        struct image cards = cursor_take(&record->cursor, length_head_bits,
                                         record->cursor.size - length_head_bits, "cards");
        cards = image_copy(job, &cards);
        for (size_t at = 0; at + CARD_SIZE <= cards.count; at += CARD_SIZE)
            add_card(&s, record, length_head_bits + at * BYTE, cards.octets + at);
        set_octets(job, &record->origin, KEY_filler, (struct bytes){cards.octets, cards.count});
    }
    EACH (item, reader->items)
        if (item->section && item->symbol)
            map_set_text(&s.named, item->symbol->name, item);
    size_t items = 0;
    EACH (deck, s.decks) {
        deck->unit = add_unit(reader->model, NULL);
        if (!attempt(job, call_read_esd, deck))
            deck->externals.count = 0;
        adopt_sections(&s, deck);
        deck->end = deck->cards.items[0];
        items += read_sym(deck);
    }
    if (items)
        add_remark(reader->model, "%zu SYM item%s", items, plural(items));
}
