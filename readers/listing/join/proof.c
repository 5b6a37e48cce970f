// A listing belongs to a component if it has the same translator and time, the same length of text,
// and every entry in the same place. Lengths alone prove nothing: another release of the compiler
// often gives the same, with the entries moved.
#include "readers/listing/join/joiner.h"

#include <inttypes.h>
#include <time.h>

enum { SLACK_SECONDS = 6 }; // the heading is cut to a tenth of a minute

static bool same_words(const char *first, const char *second)
{
    struct span a = {first, first + strlen(first)}, b = {second, second + strlen(second)};
    while (!is_blank(a) || !is_blank(b)) {
        struct span one = take_word(&a), other = take_word(&b);
        if (span_length(one) != span_length(other) ||
            memcmp(one.at, other.at, span_length(one)) != 0)
            return false;
    }
    return true;
}

static const char *wrong_time(const struct compilation *c, const char *date)
{
    struct tm made = {0};
    int64_t listed;
    const char *unread = heading_time(c, &listed);
    if (!date || !strptime(date, "%Y-%m-%dT%H:%M:%S", &made))
        return "the component has no time to compare";
    // ALM's listing has the very clock, and so needs no time zone.
    if (unread)
        return c->language == LANGUAGE_ASSEMBLER ? NULL : unread;
    int64_t later = timegm(&made) - listed;
    if (later >= 0 && later <= SLACK_SECONDS)
        return NULL;
    return format_text(c->job, "it is of another compilation, of %s", c->time);
}

static const char *moved_entry(const struct joiner *j)
{
    const struct compilation *c = j->listing;
    struct map places = {.job = c->job};
    EACH (name, c->names)
        if (name->class == NAME_ENTRY && name->place >= 0 &&
            (name->external || c->language == LANGUAGE_FORTRAN))
            map_set_text(&places, name->name, name);
    EACH (symbol, j->module->symbols) {
        if (symbol->unit != j->unit || symbol->kind != SYMBOL_FUNCTION || !symbol->name)
            continue;
        const struct listed_name *name = map_find_text(&places, symbol->name);
        if (name && symbol->offset == j->text.offset + name->place * WORD)
            map_set_text(&places, name->name, NULL);
    }
    EACH (symbol, j->module->symbols)
        if (symbol->unit == j->unit && symbol->kind == SYMBOL_FUNCTION && symbol->name &&
            map_find_text(&places, symbol->name))
            return format_text(c->job, "it has the entry %s in another place", symbol->name);
    return NULL;
}

const char *disproof(struct compilation *listing, const struct module *module,
                     const struct unit *unit)
{
    struct compilation *c = listing;
    const struct provenance *made = &unit->provenance;
    if (c->language != unit->language)
        return "it is from another translator";
    const char *wrong = wrong_time(c, made->date);
    if (wrong)
        return wrong;
    if (!made->version || !same_words(made->version, c->translator))
        return format_text(c->job, "it is from %s", c->translator);
    read_tables(c);
    if (c->language == LANGUAGE_ASSEMBLER && !same_text(c->clock, made->date))
        return c->clock ? "it is of another assembly" : "it has lost the time of its assembly";
    struct joiner j = joiner_for(module, unit, c);
    // The binder rounds a length up to even.
    if (c->text_words >= 0 && round_up(c->text_words, 2) != round_up(text_words(&j), 2))
        return format_text(c->job, "it has %" PRId64 " words of text, not %" PRId64, c->text_words,
                           text_words(&j));
    return moved_entry(&j);
}
