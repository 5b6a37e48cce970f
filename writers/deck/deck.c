// Writes a model as object modules, one for each unit.
//
// A module's tables are always built from the model's entities. If its unit's origin lists
// cards, the items are first dealt onto cards of those kinds and sizes. If they do not come out
// even, the model has changed, and the module is punched afresh in the order of IBM's
// assemblers: SYM, ESD, TXT, RLD, END. Foreign cards are attributes, and survive either way.
#include "formats/deck/keys.h"
#include "ir/spell/names.h"
#include "writers/deck/writer.h"
#include "writers/writers.h"

#include <string.h>

static void punch_foreign(struct punch *punch, struct value *text, bool in_module)
{
    uint8_t *card = start_card(punch).octets;
    value_expect(punch->job, text, VALUE_TEXT, "a foreign card");
    put_text(punch->job, card, CARD_SIZE, text->text, "a card");
    if (card_kind(card) <= CARD_END && (in_module || !is_idle_end(card)))
        fail(punch->job, "the foreign card \"%s\" would be read as an object card", text->text);
}

static void punch_all_foreign(struct punch *punch, const struct value *attributes, const char *key,
                              bool in_module)
{
    EACH_ITEM (text, get_list(punch->job, attributes, key))
        punch_foreign(punch, text, in_module);
}

// Takes the next of `texts` for a foreign card.
static bool punch_other(struct punch *punch, int kind, struct value **texts, bool in_module)
{
    if (kind == CARD_BLANK || kind == CARD_ZERO) {
        memset(start_card(punch).octets, kind == CARD_BLANK ? EBCDIC_BLANK : 0, CARD_SIZE);
        return true;
    }
    if (kind != CARD_FOREIGN || !*texts)
        return false;
    punch_foreign(punch, *texts, in_module);
    *texts = (*texts)->next;
    return true;
}

static int planned_kind(struct job *job, const struct value *plan)
{
    return name_index(card_kind_names, get_text(job, plan, KEY_type, ""));
}

static struct punch start_punch(const struct share *share, const struct value *end_plan)
{
    struct job *job = share->model->job;
    struct map empty = {.job = job};
    struct punch punch = {job,
                          share,
                          {.job = job},
                          .end_plan = end_plan,
                          .planned = end_plan != NULL,
                          .by_entity = empty,
                          .by_id = empty,
                          .references = empty};
    put_text(job, punch.sequence, SEQUENCE_SIZE, end_plan ? "" : "00000001", "a sequence field");
    build_esd(&punch);
    build_rld(&punch);
    build_entry(&punch);
    build_sym(&punch);
    job->subject = NULL;
    return punch;
}

static bool esd_remains(const struct punch *punch)
{
    return punch->next_external < punch->externals.count;
}

static bool rld_remains(const struct punch *punch)
{
    return punch->next_constant < punch->constants.count;
}

static bool follow_plans(struct punch *punch, const struct value *plans)
{
    static bool (*const punches[])(struct punch *, const struct value *) = {
        [CARD_ESD] = punch_esd, [CARD_XSD] = punch_xsd, [CARD_TXT] = punch_txt,
        [CARD_RLD] = punch_rld, [CARD_SYM] = punch_sym,
    };
    struct job *job = punch->job;
    const struct value *attributes = punch->share->unit->attributes;
    struct value *before = value_first(get_list(job, attributes, KEY_cards_before));
    struct value *within = value_first(get_list(job, attributes, KEY_cards_within));
    bool begun = false;
    if (!number_esd(punch) || !defer_length(punch))
        return false;
    for (const struct value *plan = plans->first; plan != punch->end_plan; plan = plan->next) {
        int kind = planned_kind(job, plan);
        bool is_object = kind >= 0 && kind < CARD_END;
        begun |= is_object;
        if (is_object ? !punches[kind](punch, plan)
                      : !punch_other(punch, kind, begun ? &within : &before, begun))
            return false;
    }
    return (begun || punch->share->entry) && !before && !within && !esd_remains(punch) &&
           !txt_remains(punch) && !rld_remains(punch) && !punch->sym.size;
}

static void punch_symbols(struct punch *punch)
{
    while (punch->sym.size)
        punch_sym(punch, NULL);
    do {
        if (esd_remains(punch) && needs_xsd(punch->externals.items[punch->next_external]))
            punch_xsd(punch, NULL);
        else
            punch_esd(punch, NULL);
    } while (esd_remains(punch));
}

static void punch_afresh(struct punch *punch)
{
    const struct value *attributes = punch->share->unit->attributes;
    number_esd(punch);
    punch_all_foreign(punch, attributes, KEY_cards_before, false);
    punch_symbols(punch);
    while (txt_remains(punch))
        punch_txt(punch, NULL);
    punch_all_foreign(punch, attributes, KEY_cards_within, true); // where a loader wants REP cards
    while (rld_remains(punch))
        punch_rld(punch, NULL);
}

static struct bytes write_module(const struct share *share)
{
    struct job *job = share->model->job;
    const struct value *plans = get_list(job, share->unit->origin, KEY_cards);
    bool has_plans = plans && planned_kind(job, plans->last) == CARD_END;
    struct punch punch = start_punch(share, has_plans ? plans->last : NULL);
    if (has_plans && !follow_plans(&punch, plans))
        punch = start_punch(share, NULL);
    if (!punch.planned)
        punch_afresh(&punch);
    punch_end(&punch);
    return buffer_bytes(&punch.cards);
}

struct bytes symbol_cards(const struct share *share)
{
    struct punch punch = start_punch(share, NULL);
    if (!punch.sym.size)
        return (struct bytes){0};
    number_esd(&punch);
    punch_symbols(&punch);
    return buffer_bytes(&punch.cards);
}

// What follows the last module.
static struct bytes write_tail(const struct module *model)
{
    struct job *job = model->job;
    struct punch punch = {job, .cards = {.job = job}};
    struct value *texts = value_first(get_list(job, model->attributes, KEY_cards_after));
    EACH_ITEM (plan, get_list(job, model->origin, KEY_cards))
        punch_other(&punch, planned_kind(job, plan), &texts, false);
    for (; texts; texts = texts->next)
        punch_foreign(&punch, texts, false);
    return buffer_bytes(&punch.cards);
}

struct bytes write_deck(const struct module *module, const struct write_options *options)
{
    struct buffer cards = {.job = module->job};
    share_list shares = divide_model(module);
    EACH (share, shares) {
        struct bytes part = write_module(share);
        buffer_add(&cards, part.data, part.size);
    }
    uint8_t blank_end[CARD_SIZE];
    blank_end_card(module->job, blank_end);
    if (get_flag(module->job, module->origin, KEY_no_end) && cards.data &&
        !memcmp(cards.data + cards.size - CARD_SIZE, blank_end, CARD_SIZE))
        cards.size -= CARD_SIZE;
    struct bytes tail = write_tail(module);
    buffer_add(&cards, tail.data, tail.size);
    return frame_cards(module, buffer_bytes(&cards), options->encoding);
}
