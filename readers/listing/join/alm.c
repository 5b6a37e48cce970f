// ALM lists static words among those of the text, under their offsets in the linkage section, and
// nothing marks which are which. So a word is placed by what the object has at its address.
#include "formats/multics/keys.h"
#include "readers/listing/join/joiner.h"

#include <ctype.h>

enum { LINKAGE_HEADER = 8 };
enum place { NOWHERE, IN_TEXT, IN_STATIC };

static bool holds(struct range share, int64_t word, const struct assembled *row)
{
    return word >= 0 && word < share.size / WORD &&
           !((image_unit(&share.section->contents, share.offset / WORD + word) ^ row->word) &
             row->sure);
}

// Where both have it, as they may a zero, it lies where the word before it did.
static enum place place_of(const struct joiner *j, const struct assembled *row, enum place before)
{
    bool text = holds(j->text, row->place, row);
    bool statics = holds(j->statics, row->place - j->listing->static_origin, row);
    return text && statics ? before : text ? IN_TEXT : statics ? IN_STATIC : NOWHERE;
}

static void add_labels(struct joiner *j, const struct assembled *row, enum place place,
                       struct map *taken)
{
    for (struct span rest = trimmed(row->text);; rest = trimmed(rest)) {
        struct span name = {rest.at, rest.at};
        while (name.end < rest.end &&
               (isalnum((uint8_t)*name.end) || *name.end == '_' || *name.end == '.'))
            name.end++;
        rest.at = name.end;
        if (!span_length(name) || !begins_with(rest, ":"))
            return;
        rest.at++;
        const char *text = span_text(j->job, name);
        if (map_find_text(taken, text))
            continue;
        map_set_text(taken, text, taken);
        add_variable(j->job, &j->scope->variables, VARIABLE_LABEL, text)->location =
            place == IN_TEXT ? in_text(j, row->place) : in_static(j, row->place, NULL);
    }
}

// A line's row stands at its first word. A word that no line made ends the row before it.
static void make_rows(struct joiner *j, const struct assembled *const *by_place)
{
    struct compilation *c = j->listing;
    struct position last = {0};
    for (int64_t place = 0; place < text_words(j); place++) {
        struct position at = by_place[place] ? by_place[place]->at : (struct position){0};
        if (position_key(at) != position_key(last))
            APPEND(c->job, c->rows, {last = at, place});
    }
}

void join_alm(struct joiner *j)
{
    struct compilation *c = j->listing;
    bool separate = get_flag(j->job, j->module->attributes, KEY_separate_static);
    c->static_origin = separate ? 0 : LINKAGE_HEADER;
    const struct assembled **by_place = allocate(c->job, text_words(j) + 1, sizeof *by_place);
    // A segdef is already a symbol. An entry's symbol is its entry sequence, and not its label.
    struct map taken = {.job = c->job};
    EACH (symbol, j->module->symbols)
        if (symbol->unit == j->unit && symbol->kind == SYMBOL_OBJECT && symbol->name)
            map_set_text(&taken, symbol->name, symbol);
    enum place place = NOWHERE;
    int64_t expected = -1;
    for (size_t i = 0, labelled = 0; i < c->assembled.count; i++) {
        const struct assembled *row = &c->assembled.items[i];
        if (!row->has_word)
            continue;
        place = place_of(j, row, row->place == expected ? place : NOWHERE);
        expected = row->place + 1;
        if (place == IN_TEXT && !by_place[row->place])
            by_place[row->place] = row;
        for (; labelled <= i; labelled++)
            if (place && c->assembled.items[labelled].place == row->place)
                add_labels(j, &c->assembled.items[labelled], place, &taken);
    }
    make_rows(j, by_place);
}
