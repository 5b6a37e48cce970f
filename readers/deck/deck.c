// Reads a file of object modules into one model, with a unit for each module.
//
// The cards are first sorted into modules, since translators punch them in any order. Then the
// dictionaries of all modules are read, so that a reference can lead to a later module, and
// last the text, relocations, entry points and SYM items.
//
// Each card leaves a short record in its unit's origin, from which the writer can break the
// tables at the same places. A card that is no part of a module is kept as text.
#include "formats/deck/keys.h"
#include "ir/bind/order.h"
#include "ir/relocation.h"
#include "ir/support/text.h"
#include "readers/deck/reader.h"
#include "readers/readers.h"

#include <inttypes.h>
#include <string.h>

void card_fail(const struct card *card, const char *format, ...)
{
    struct job *job = card->cursor.module->job;
    va_list arguments;
    va_start(arguments, format);
    const char *cause = vformat_text(job, format, arguments);
    va_end(arguments);
    fail(job, "card %" PRId64 ": %s", card->number, cause);
}

void card_warn(const struct card *card, const char *format, ...)
{
    struct job *job = card->cursor.module->job;
    va_list arguments;
    va_start(arguments, format);
    warn(job, "card %" PRId64 ": %s", card->number, vformat_text(job, format, arguments));
    va_end(arguments);
}

static void check_count(const struct card *card)
{
    int64_t least = card->kind == CARD_XSD ? XSD_FIXED_SIZE : 0;
    int64_t most = card->kind == CARD_ESD ? ESD_ITEMS_PER_CARD * ESD_ITEM_SIZE : PAYLOAD_SIZE;
    if (card->head.count < least || card->head.count > most)
        card_fail(card, "the byte count is %" PRId64 ", but %s cards hold %" PRId64 " to %" PRId64,
                  card->head.count, card_kind_names[card->kind], least, most);
}

static struct card *read_card(const struct cursor *file, int64_t index, bool in_module)
{
    struct card *card = SCRATCH(file->module->job, struct card);
    card->cursor = cursor_window(file, index * CARD_SIZE * BYTE, CARD_SIZE * BYTE, "card");
    card->octets = file->module->reading.image.octets + index * CARD_SIZE;
    card->number = index + 1;
    card->kind = card_kind(card->octets);
    if (card->kind <= CARD_END)
        card->head = get_card_head(&card->cursor, 0);
    if (!in_module && is_idle_end(card->octets))
        card->kind = CARD_FOREIGN;
    if (card->kind < CARD_END)
        check_count(card);
    return card;
}

// `sequence` is the field that the card before leads one to expect.
static void note_layout(struct job *job, struct card *card, uint8_t *sequence)
{
    set_text(job, &card->origin, KEY_type, card_kind_names[card->kind]);
    if (card->kind > CARD_END) {
        cursor_claim(&card->cursor, 0, CARD_SIZE * BYTE, "foreign card");
        return;
    }
    int64_t used = HEAD_SIZE;
    if (card->kind != CARD_END) {
        set_unusual(job, &card->origin, KEY_count, card->head.count, PAYLOAD_SIZE);
        used += card->head.count;
    }
    cursor_claim(&card->cursor, used * BYTE, (SEQUENCE_AT - used) * BYTE,
                 card->kind == CARD_END ? "END card" : "filler");
    struct bytes filler;
    if (take_filler(job, card->octets, &filler))
        set_octets(job, &card->origin, KEY_filler, filler);

    const uint8_t *field =
        cursor_take(&card->cursor, SEQUENCE_AT * BYTE, SEQUENCE_SIZE * BYTE, "sequence field")
            .octets;
    if (memcmp(field, sequence, SEQUENCE_SIZE) != 0)
        set_text(job, &card->origin, KEY_sequence, trimmed_text(job, field, SEQUENCE_SIZE));
    memcpy(sequence, field, SEQUENCE_SIZE);
    next_sequence(sequence);
}

static struct deck_module *deck_module_new(struct module *model, int64_t index)
{
    struct deck_module *module = NEW(model->job, struct deck_module);
    *module = (struct deck_module){.model = model, .index = index, .by_id = {.job = model->job}};
    return module;
}

// Returns what follows the last module.
static struct deck_module *sort_cards(const struct cursor *file, deck_module_list *modules)
{
    struct job *job = file->module->job;
    struct deck_module *module = deck_module_new(file->module, 0);
    bool begun = false;
    uint8_t sequence[SEQUENCE_SIZE];
    for (int64_t i = 0; i < file->size / (CARD_SIZE * BYTE); i++) {
        if (!begun)
            memset(sequence, EBCDIC_BLANK, SEQUENCE_SIZE);
        struct card *card = read_card(file, i, begun);
        note_layout(job, card, sequence);
        APPEND(job, module->cards, card);
        begun |= card->kind < CARD_END;
        if (card->kind == CARD_END) {
            module->end = card;
            APPEND(job, *modules, module);
            module = deck_module_new(file->module, modules->count);
            begun = false;
        }
    }
    return module;
}

// Returns how many foreign cards there are.
static size_t keep_cards(const struct deck_module *module, const char *key,
                         struct value **attributes, struct value **origin)
{
    struct job *job = module->model->job;
    struct value *layout = NULL, *outside = NULL, *within = NULL;
    bool begun = false;
    EACH (card, module->cards) {
        value_append(job, &layout, card->origin);
        begun |= card->kind < CARD_END;
        if (card->kind != CARD_FOREIGN)
            continue;
        const char *text = trimmed_text(job, card->octets, CARD_SIZE);
        value_append(job, begun ? &within : &outside, value_of_text(job, text));
        if (!strncmp(text, "\002REP", strlen("\002REP")))
            card_warn(card, "this REP card is kept, but its patch is not applied");
    }
    set_value(job, attributes, key, outside);
    set_value(job, attributes, KEY_cards_within, within);
    set_value(job, origin, KEY_cards, layout);
    return value_count(outside) + value_count(within);
}

// Release 0.1.0 stopped short of this, and so gave V and Q constants addends.
void upgrade_deck(struct module *model)
{
    EACH (relocation, model->relocations)
        ignore_addend(model->job, relocation);
}

static void read_modules(struct module *model, const deck_module_list *modules)
{
    struct map symbols = {.job = model->job};
    EACH (symbol, model->symbols)
        if (symbol->place != PLACE_DUMMY)
            map_set_text(&symbols, symbol->name, symbol);
    int64_t hole_allowance = HOLE_LIMIT;
    size_t sym_items = 0;
    EACH (module, *modules) {
        read_txt(module, &hole_allowance);
        read_rld(module, &hole_allowance);
        read_end(module, &symbols);
        sym_items += read_sym(module);
    }
    map_clear(&symbols);
    addends_from_fields(model);
    upgrade_deck(model);
    add_remark(model, "%zu object module%s", modules->count, plural(modules->count));
    if (sym_items)
        add_remark(model, "%zu SYM item%s", sym_items, plural(sym_items));
}

// The linkage editor takes the end of the file for a blank END card.
static struct image with_end_card(struct module *model, struct image cards)
{
    struct job *job = model->job;
    size_t at = cards.count;
    while (at && card_kind(cards.octets + at - CARD_SIZE) > CARD_END)
        at -= CARD_SIZE;
    if (!at || card_kind(cards.octets + at - CARD_SIZE) == CARD_END)
        return cards;
    warn(job, "the last module has no END card, so the file may be cut short");
    set_flag(job, &model->origin, KEY_no_end, true);
    struct image end = image_new(job, BYTE, CARD_SIZE);
    blank_end_card(job, end.octets);
    image_paste(job, &cards, image_bits(&cards), &end);
    return cards;
}

struct module *read_deck(struct job *job, struct bytes file, const struct read_options *options)
{
    (void)options;
    struct module *model = module_new(job, "deck", &s370_machine);
    struct cursor cursor = cursor_open(model, with_end_card(model, read_framing(model, file)));
    model->reading.table_bits = cursor.size;
    deck_module_list modules = {0};
    const struct deck_module *rest = sort_cards(&cursor, &modules);
    if (!modules.count)
        fail(job, "no card of the file belongs to an object module");

    EACH (module, modules)
        read_esd(module);
    add_externals(model, &modules);
    model->name = modules.items[0]->unit->name;
    read_modules(model, &modules);

    size_t foreign = keep_cards(rest, KEY_cards_after, &model->attributes, &model->origin);
    EACH (module, modules)
        foreign +=
            keep_cards(module, KEY_cards_before, &module->unit->attributes, &module->unit->origin);
    if (foreign)
        add_remark(model, "%zu foreign card%s", foreign, plural(foreign));
    return model;
}
