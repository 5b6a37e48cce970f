#include "writers/disasm/address.h"

#include "writers/disasm/selection.h"

#include <ctype.h>
#include <string.h>

enum { MOST_DIGITS = 10 };

// All of the text, or -1.
static int64_t number_in(const char *text, unsigned radix)
{
    if (!strncasecmp(text, "0x", 2) || !strncasecmp(text, "0o", 2)) {
        radix = tolower((unsigned char)text[1]) == 'x' ? 16 : 8;
        text += 2;
    }
    size_t length = strspn(text, radix == 8 ? "01234567" : "0123456789ABCDEFabcdef");
    return length && length <= MOST_DIGITS && !text[length] ? strtoll(text, NULL, radix) : -1;
}

static struct range inside(struct range range, int64_t bits)
{
    bool fits = range.section && bits >= 0 && bits < range.size;
    return fits ? (struct range){range.section, range.offset + bits} : (struct range){0};
}

// A section may lie inside a table, and is then the better answer.
static struct range at_address(const struct module *module, int64_t units)
{
    struct range found = {0};
    EACH (section, module->sections) {
        struct range place = inside((struct range){section, 0, section->size},
                                    units * module->machine->unit_bits - section->address);
        if (place.section && (!found.section || found.section->kind == SECTION_TABLE))
            found = place;
    }
    return found;
}

// A component answers to its own name and to its segment names. `whole` is set for a name of the
// whole segment.
static const struct unit *component_named(const struct module *module, const char *name,
                                          bool *whole)
{
    *whole = !*name || same_text(name, module->name) || number_in(name, 8) >= 0;
    EACH (unit, module->units)
        if (!*whole && same_text(unit->name, name))
            return unit;
    EACH (symbol, module->symbols) {
        if (*whole || symbol->kind != SYMBOL_MODULE || !same_text(symbol->name, name))
            continue;
        *whole = !symbol->unit;
        return symbol->unit;
    }
    return NULL;
}

// As in Multics' messages, >sss>calc$calc|1000(18): the offset is the component's, not the entry's.
static struct range bar_address(const struct module *module, char *name, char *bar)
{
    *bar++ = 0;
    bar[strcspn(bar, "(")] = 0;
    name = strrchr(name, '>') ? strrchr(name, '>') + 1 : name;
    char *entry = strchr(name, '$');
    if (entry)
        *entry++ = 0;
    bool whole, ignored;
    const struct unit *unit = component_named(module, name, &whole);
    if (whole && entry && module->units.count > 1) // bound_calc_$calc names a component too
        whole = !(unit = component_named(module, entry, &ignored));
    int64_t words = number_in(bar, module->machine->radix);
    if (whole)
        return at_address(module, words);
    for (size_t i = 0; unit && i < unit->ranges.count; i++)
        if (unit->ranges.items[i]->section->kind == SECTION_CODE)
            return inside(*unit->ranges.items[i], words * module->machine->unit_bits);
    return (struct range){0};
}

static struct range syllable_address(const struct module *module, char *text)
{
    const struct machine *machine = module->machine;
    int64_t segment = number_in(strsep(&text, ":"), 16), word = number_in(strsep(&text, ":"), 16);
    int64_t bit = (text ? number_in(text, 16) : 0) * machine->byte_bits;
    EACH (section, module->sections) {
        const char *number = strrchr(section->name, '.');
        if (number && segment >= 0 && number_in(number + 1, 16) == segment && word >= 0 &&
            bit >= 0 && bit < machine->unit_bits)
            return inside((struct range){section, 0, section->size},
                          word * machine->unit_bits + bit);
    }
    return (struct range){0};
}

// An offset counts from a procedure's entry, as gdb's does, and may lead past its end.
static struct range after_name(const struct atlas *atlas, const char *name, int64_t units)
{
    selection found = named_ranges(atlas, name);
    if (!found.count || units < 0)
        return (struct range){0};
    struct range start = found.items[0];
    EACH (scope, atlas->all_scopes)
        if (scope->code.section == start.section && scope->code.offset == start.offset &&
            same_text(scope->name, name) && expr_is(scope->entry, EXPR_AT))
            start.offset = scope->entry->n[0];
    start.size = start.section->size - start.offset;
    return inside(start, units * atlas->module->machine->unit_bits);
}

struct range parse_address(const struct atlas *atlas, const char *text)
{
    const struct module *module = atlas->module;
    const struct machine *machine = module->machine;
    struct range named = after_name(atlas, text, 0);
    char *copy = copy_text(atlas->job, text, strlen(text)), *mark;
    if (named.section)
        return named;
    if (machine->addresses == ADDRESSES_BAR && (mark = strchr(copy, '|')))
        return bar_address(module, copy, mark);
    if (machine->addresses == ADDRESSES_SYLLABLES && strchr(copy, ':'))
        return syllable_address(module, copy);
    if (!(mark = strrchr(copy, '+')))
        return at_address(module, number_in(text, machine->radix));
    *mark++ = 0;
    return after_name(atlas, copy, number_in(mark, machine->radix));
}

static bool holds(struct range range, struct range place)
{
    return range.section == place.section && range.offset <= place.offset &&
           place.offset < range.offset + range.size;
}

// The innermost wins, and of two that are alike, the first.
static void consider(struct whereabouts *found, struct range place, const char *name,
                     struct range code)
{
    if (name && holds(code, place) && (!found->procedure || code.size < found->code.size)) {
        found->procedure = name;
        found->code = code;
    }
}

static void find_line(struct whereabouts *found, const struct unit *unit, struct range place)
{
    EACH (line, unit->lines) {
        const struct line *next =
            line_index + 1 < unit->lines.count ? unit->lines.items[line_index + 1] : NULL;
        bool followed = next && next->section == line->section && next->offset >= line->offset;
        int64_t size = followed ? next->offset - line->offset : 1;
        if (!line->end && holds((struct range){line->section, line->offset, size}, place)) {
            found->file = unit->files.items[line->file];
            found->line = line->line;
        }
    }
}

struct whereabouts whereabouts_of(const struct atlas *atlas, struct range place)
{
    const struct place *share = place_around(&atlas->units, place.section, place.offset);
    struct whereabouts found = {share ? share->entity : NULL,
                                share ? place.offset - share->offset : 0};
    EACH (scope, atlas->all_scopes)
        if (scope->kind == SCOPE_PROCEDURE)
            consider(&found, place, scope->name, scope->code);
    for (size_t i = 0, known = found.procedure != NULL; i < atlas->module->symbols.count && !known;
         i++) {
        const struct symbol *symbol = atlas->module->symbols.items[i];
        if (symbol->kind == SYMBOL_FUNCTION)
            consider(&found, place, symbol->name,
                     (struct range){symbol->section, symbol->offset, symbol->size});
    }
    EACH (unit, atlas->module->units)
        find_line(&found, unit, place);
    return found;
}
