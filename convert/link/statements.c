// The linkage editor's control statements, which stand among a deck's cards.
//
// A statement has a blank in column 1, an operation and operands. A mark in column 72 continues it
// in column 16 of the next card. CHANGE OLD(NEW) holds for the next module alone.
#include "convert/link/link.h"
#include "formats/deck/keys.h"
#include "ir/relocation.h"
#include "ir/support/buffer.h"

#include <string.h>

enum { CONTINUATION_COLUMN = 71, LOADER_MARK = 0x02 };

static const char capitals[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZ";

static const char *word_at(struct job *job, const char *card, const char **rest)
{
    *rest += strspn(*rest, " ");
    size_t length = strcspn(*rest, " "), column = *rest - card;
    if (column + length > CONTINUATION_COLUMN)
        length = column < CONTINUATION_COLUMN ? CONTINUATION_COLUMN - column : 0;
    *rest += length;
    return copy_text(job, *rest - length, length);
}

static void note_changes(struct link *link, const char *operands)
{
    struct job *job = link->job;
    for (const char *rest = operands; *rest;) {
        size_t old = strcspn(rest, "(),"),
               new = rest[old] == '(' ? strcspn(rest + old + 1, "(),") : 0;
        if (!old || !new || rest[old + 1 + new] != ')')
            fail(job, "CHANGE %s: each operand must be OLD(NEW)", operands);
        map_set_text(&link->changes, copy_text(job, rest, old),
                     copy_text(job, rest + old + 1, new));
        rest += old + new + strlen("()");
        rest += *rest == ',';
    }
}

// Returns the card after the statement.
static struct value *obey(struct link *link, struct value *card)
{
    struct job *job = link->job;
    const char *text = value_expect(job, card, VALUE_TEXT, "a foreign card")->text, *rest = text;
    if (*text == LOADER_MARK && strspn(text + 1, capitals) >= 3 && strncmp(text + 1, "END", 3) != 0)
        warn(job, "the loader card %.3s is not obeyed", text + 1);
    const char *operation = word_at(job, text, &rest);
    if (*text != ' ' || !*operation || operation[strspn(operation, capitals)])
        return card->next;
    struct buffer operands = {.job = job};
    buffer_add_text(&operands, word_at(job, text, &rest));
    while (strlen(text) > CONTINUATION_COLUMN && text[CONTINUATION_COLUMN] != ' ' && card->next) {
        card = card->next;
        rest = text = value_expect(job, card, VALUE_TEXT, "a foreign card")->text;
        if (operands.size && operands.data[operands.size - 1] == ',')
            buffer_add_text(&operands, word_at(job, text, &rest));
    }
    if (!strcmp(operation, "CHANGE"))
        note_changes(link, buffer_text(&operands));
    else if (!strcmp(operation, "ENTRY") && operands.size && !link->entry)
        link->entry = buffer_text(&operands);
    else
        warn(job, "the statement %s%s%s is not obeyed", operation, operands.size ? " " : "",
             buffer_text(&operands));
    return card->next;
}

static void obey_all(struct link *link, const struct value *attributes, const char *key)
{
    for (struct value *card = value_first(get_list(link->job, attributes, key)); card;)
        card = obey(link, card);
}

// The modules of a file share one symbol for each name. This gives each module its own references.
static void part_references(struct module *module)
{
    struct job *job = module->job;
    struct map units = {.job = job}, copies = {.job = job};
    EACH (unit, module->units)
        EACH (range, unit->ranges)
            map_set_pointer(&units, range->section, unit);
    EACH (relocation, module->relocations) {
        const struct symbol *symbol = relocation->symbol;
        struct unit *unit = map_find_pointer(&units, relocation->section);
        if (!symbol || symbol->unit == unit || symbol->binding == BINDING_LOCAL ||
            (symbol->place != PLACE_SECTION && symbol->place != PLACE_UNDEFINED))
            continue;
        struct symbol *copy = map_find_pointer(&copies, symbol);
        if (!copy || copy->unit != unit) {
            copy = add_symbol(module, symbol->name, SYMBOL_PLAIN);
            copy->place = PLACE_UNDEFINED;
            copy->binding = symbol->place == PLACE_UNDEFINED ? symbol->binding : BINDING_GLOBAL;
            copy->unit = unit;
            map_set_pointer(&copies, symbol, copy);
        }
        relocation->symbol = copy;
    }
    fields_from_addends(module);
}

static const char *changed(const struct map *changes, const char *name)
{
    const char *new = changes &&name ? map_find_text(changes, name) : NULL;
    return new ? new : name;
}

static void change_names(struct module *module, const struct map *by_unit)
{
    part_references(module);
    EACH (symbol, module->symbols)
        symbol->name = changed(map_find_pointer(by_unit, symbol->unit), symbol->name);
    uint64_t index = get_number(module->job, module->origin, KEY_entry_unit, 0);
    if (expr_is(module->entry, EXPR_SYMBOL) && index < module->units.count) {
        struct expr entry = *module->entry;
        entry.name = changed(map_find_pointer(by_unit, module->units.items[index]), entry.name);
        module->entry = expr_new(module->job, entry);
    }
}

void obey_statements(struct link *link, struct module *module)
{
    struct job *job = link->changes.job = link->job;
    struct map by_unit = {.job = job};
    EACH (unit, module->units) {
        obey_all(link, unit->attributes, KEY_cards_before);
        if (link->changes.count) {
            map_set_pointer(&by_unit, unit,
                            memcpy(NEW(job, struct map), &link->changes, sizeof link->changes));
            link->changes = (struct map){.job = job};
        }
        obey_all(link, unit->attributes, KEY_cards_within);
    }
    obey_all(link, module->attributes, KEY_cards_after);
    if (by_unit.count)
        change_names(module, &by_unit);
}

const char *chosen_entry(const struct link *link, const char *scripted)
{
    const char *given = option_value(link->arguments, "entry");
    if (given || scripted)
        return given ? given : scripted;
    if (!link->entry || find_definition(link->binder, link->entry))
        return link->entry;
    warn(link->job, "the statement ENTRY %s is not obeyed, since nothing has that name",
         link->entry);
    return NULL;
}
