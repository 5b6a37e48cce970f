// Reads an END card: the entry point, and who made the module.
//
// The first entry point in a file is the program's, as it is for the linkage editor. A later
// one is kept as the entry of its unit's scope.
#include "formats/deck/dates.h"
#include "formats/deck/keys.h"
#include "readers/deck/reader.h"

#include <string.h>

static const struct expr *read_entry(struct deck_module *module, struct map *symbols)
{
    struct job *job = module->model->job;
    struct card *card = module->end;
    if (names_an_id(card->head.id)) {
        const struct external *target = find_external(module, card, card->head.id, "the entry");
        if (target->role == ROLE_DUMMY)
            card_fail(card, "the entry point is in an external dummy section");
        bool blank = card->head.address == BLANK_ADDRESS;
        int64_t offset = blank ? 0 : (card->head.address - assembled_address(&target->item)) * BYTE;
        set_flag(job, &card->origin, KEY_blank_address, blank);
        if (target->section)
            return expr_at(job, target->section, offset);
        set_number(job, &card->origin, KEY_id, target->id);
        return expr_new(job, (struct expr){EXPR_SYMBOL, {offset}, .name = target->symbol->name});
    }
    if (card->octets[END_NAME_AT] <= EBCDIC_BLANK)
        return NULL;
    const char *name = trimmed_text(job, card->octets + END_NAME_AT, NAME_SIZE);
    set_flag(job, &card->origin, KEY_by_name, true);
    if (!map_find_text(symbols, name)) {
        struct symbol *symbol = add_symbol(module->model, name, SYMBOL_PLAIN);
        symbol->place = PLACE_UNDEFINED;
        symbol->unit = module->unit;
        set_flag(job, &symbol->origin, KEY_only_entry, true);
        map_set_text(symbols, name, symbol);
    }
    return expr_new(job, (struct expr){EXPR_SYMBOL, .name = name});
}

// Returns false if the columns hold free text, as they do from Stanford Pascal.
static bool read_idr(struct job *job, struct unit *unit, const uint8_t *octets)
{
    const char *count = trimmed_text(job, octets, 1);
    const uint8_t *version = octets + 1 + IDR_TRANSLATOR_SIZE, *date = version + IDR_VERSION_SIZE;
    const char *date_text = trimmed_text(job, date, IDR_DATE_SIZE);
    struct provenance provenance = {
        .translator = trimmed_text(job, octets + 1, IDR_TRANSLATOR_SIZE),
        .version = trimmed_text(job, version, IDR_VERSION_SIZE),
        .date = iso_day(job, date_text, FIRST_IBM_YEAR),
    };
    bool two = same_text(count, "2");
    if (!(two || same_text(count, "1")) || !*provenance.translator ||
        (*date_text && !provenance.date))
        return false;
    if (!*provenance.version)
        provenance.version = NULL;
    unit->provenance = provenance;
    const char *rest = trimmed_text(job, octets + 1 + IDR_SIZE, END_TEXT_SIZE - 1 - IDR_SIZE);
    if (two || *rest)
        set_text(job, &unit->attributes, two ? KEY_second_idr : KEY_end_text, rest);
    return true;
}

enum language language_of(const char *translator)
{
    static const struct {
        const char *start;
        enum language language;
    } products[] = {
        {"360SAS", LANGUAGE_ASSEMBLER},    {"ASMG", LANGUAGE_ASSEMBLER},
        {"5734AS1", LANGUAGE_ASSEMBLER},   {"566896201", LANGUAGE_ASSEMBLER},
        {"5741SC103", LANGUAGE_ASSEMBLER}, {"569623400", LANGUAGE_ASSEMBLER},
        {"5734-F0", LANGUAGE_FORTRAN},     {"5734-PL1", LANGUAGE_PL1},
        {"PASCAL", LANGUAGE_PASCAL},
    };
    for (size_t i = 0; i < COUNT(products); i++)
        if (!strncmp(translator, products[i].start, strlen(products[i].start)))
            return products[i].language;
    return LANGUAGE_UNKNOWN;
}

void read_end(struct deck_module *module, struct map *symbols)
{
    struct module *model = module->model;
    struct unit *unit = module->unit;
    const struct expr *entry = read_entry(module, symbols);
    if (model->entry) {
        unit->scope->entry = entry;
    } else if (entry) {
        model->entry = entry;
        if (entry->op == EXPR_SYMBOL)
            set_number(model->job, &model->origin, KEY_entry_unit, module->index);
    }
    const uint8_t *octets = module->end->octets + END_TEXT_AT;
    const char *text = trimmed_text(model->job, octets, END_TEXT_SIZE);
    if (read_idr(model->job, unit, octets))
        text = unit->provenance.translator;
    else if (*text)
        set_text(model->job, &unit->attributes, KEY_end_text, text);
    unit->language = language_of(text);
}
