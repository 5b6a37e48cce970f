// The list of definitions. Each becomes a symbol, in the order of the thread.
#include "formats/multics/keys.h"
#include "formats/multics/object/old_records.h"
#include "readers/multics/reader.h"

#include <inttypes.h>

// An obsolete form lists the places of the argument descriptors, in halfwords after their count.
static void read_argument_count(struct reader *r, int64_t at, struct symbol *symbol)
{
    const struct cursor *window = &r->windows[DEFINITIONS];
    const char *what = "definition's descriptors";
    int64_t count = (int64_t)cursor_peek(window, at, HALF, what);
    struct image halves = cursor_take(window, at, round_up((count + 1) * HALF, WORD), what);
    struct value *places = value_new(r->job, VALUE_LIST);
    for (int64_t i = 1; i <= count; i++)
        value_append(r->job, &places,
                     value_of_number(r->job, (int64_t)image_get(&halves, i * HALF, HALF)));
    set_value(r->job, &symbol->attributes, KEY_descriptor_words, places);
    set_unusual(r->job, &symbol->origin, KEY_spare_half,
                (int64_t)image_get(&halves, (count + 1) * HALF, HALF), 0);
}

static void locate_symbol(struct reader *r, const struct definition *d, struct symbol *symbol)
{
    static const enum part parts[] = {TEXT, LINKAGE, SYMBOL, [CLASS_STATIC] = STATIC};
    bool known = d->class <= CLASS_STATIC;
    enum part part = known ? parts[d->class] : TEXT;
    if (part == LINKAGE && lies_in_static(&r->parts, d->value))
        part = STATIC;
    int64_t offset = WORDS(d->value - (part == STATIC ? r->parts.static_bias : 0));
    if (known && cursor_holds(&r->windows[part], offset, 0)) {
        symbol->section = r->parts.section[part];
        symbol->offset = offset;
        set_flag(r->job, &symbol->attributes, KEY_static_class,
                 d->class == CLASS_STATIC && r->parts.static_bias);
        return;
    }
    warn(r->job, "the definition of %s lies in no section, and gets no address", symbol->name);
    symbol->place = PLACE_NOWHERE;
    set_number(r->job, &symbol->attributes, KEY_class, d->class);
    set_number(r->job, &symbol->attributes, KEY_value, d->value);
}

static struct symbol *read_definition(struct reader *r, int64_t at, const struct definition *d)
{
    struct job *job = r->job;
    enum symbol_kind kind = d->class == CLASS_SEGNAME ? SYMBOL_MODULE
                            : d->entry                ? SYMBOL_FUNCTION
                                                      : SYMBOL_OBJECT;
    struct symbol *symbol = add_symbol(r->module, NULL, kind);
    set_number(job, &symbol->origin, KEY_at, at);
    symbol->name =
        read_acc(&r->windows[DEFINITIONS], d->name, "definition's name", &symbol->origin, KEY_name);
    symbol->binding = d->ignore ? BINDING_LOCAL : BINDING_GLOBAL;
    set_flag(job, &symbol->attributes, KEY_retain, d->retain);
    set_flag(job, &symbol->attributes, KEY_indirect, d->indirect);
    set_flag(job, &symbol->attributes, KEY_valid_descriptors, d->descriptors);
    if (d->argcount)
        read_argument_count(r, WORDS(at) + definition_bits, symbol);
    if (kind != SYMBOL_MODULE)
        locate_symbol(r, d, symbol);
    else
        symbol->place = PLACE_NOWHERE;
    if (kind == SYMBOL_MODULE && !r->module->name)
        r->module->name = symbol->name;
    return symbol;
}

static struct definition take_old_definition(struct reader *r, int64_t at)
{
    struct old_definition old = get_old_definition(&r->windows[DEFINITIONS], WORDS(at));
    if (old.class == CLASS_SEGNAME)
        cursor_fail(&r->windows[DEFINITIONS], WORDS(at), old_definition_layout.name,
                    "it has a class of the new format");
    return (struct definition){old.forward, .value = old.value, .class = old.class,
                               .name = at + old_definition_bits / WORD};
}

static void check_old_definition(struct reader *r, const struct listed *item)
{
    struct old_definition old = peek_old_definition(&r->windows[DEFINITIONS], WORDS(item->at));
    struct old_definition usual = {old.forward, .value = old.value, .class = old.class},
                          threaded = old;
    threaded.forward = item->threads.forward;
    note_oddities(r->job, &item->symbol->attributes, &old_definition_layout, &old, &usual);
    note_oddities(r->job, &item->symbol->origin, &old_definition_layout, &old, &threaded);
}

void read_definitions(struct reader *r)
{
    const struct cursor *window = &r->windows[DEFINITIONS];
    int64_t at = is_old(&r->parts) ? 0 : get_definition_header(window, 0).first;
    while (cursor_peek(window, WORDS(at), WORD, definition_layout.name)) {
        if (map_find_number(&r->definitions_by_place, at))
            cursor_fail(window, WORDS(at), definition_layout.name, "the list loops back to it");
        bool old = is_old(&r->parts) && !peek_old_definition(window, WORDS(at)).new_format;
        struct definition d = old ? take_old_definition(r, at) : get_definition(window, WORDS(at));
        struct listed *item = NEW(r->job, struct listed);
        *item = (struct listed){.symbol = read_definition(r, at, &d), .at = at};
        set_flag(r->job, &item->symbol->attributes, KEY_new_format, is_old(&r->parts) && !old);
        APPEND(r->job, r->definitions, item);
        map_set_number(&r->definitions_by_place, at, item);
        at = d.forward;
        // A last pointer that leaves the section may count from the start of the text instead.
        if (old && at >= window_words(window) && at >= window->start / WORD)
            at -= window->start / WORD;
    }
    cursor_claim(window, WORDS(at), WORD, "end of the definitions");
    r->definitions_end = at;
    set_number(r->job, &r->parts.section[DEFINITIONS]->origin, KEY_end_at, at);
}

// The bind map has given each component's first segment name its unit. The rest of that block
// follow it: a further segment name is of the block if it leads to the same definitions.
static void assign_units(struct reader *r)
{
    struct unit *unit =
        !r->format.bound && r->module->units.count ? r->module->units.items[0] : NULL;
    struct definition before = {0};
    EACH (item, r->definitions) {
        struct definition d = {0};
        if (r->format.bound)
            d = peek_definition(&r->windows[DEFINITIONS], WORDS(item->at));
        bool synonym = before.class == CLASS_SEGNAME && before.segname == d.segname;
        if (r->format.bound && d.class == CLASS_SEGNAME && (item->symbol->unit || !synonym))
            unit = item->symbol->unit;
        item->symbol->unit = unit;
        before = d;
    }
}

// A symbol in the symbol section moves with its unit's block.
static void note_block_offset(struct reader *r, struct symbol *symbol)
{
    int64_t block = symbol->unit ? get_number(r->job, symbol->unit->origin, KEY_at, 0) : 0;
    set_unusual(r->job, &symbol->attributes, KEY_block_offset, symbol->offset / WORD - block, 0);
}

void check_definition_threads(struct reader *r)
{
    assign_units(r);
    thread_definitions(&r->definitions, r->definitions_end);
    EACH (item, r->definitions) {
        if (item->symbol->section == r->parts.section[SYMBOL] &&
            old_stream_of(&r->parts, item->symbol) == PART_COUNT)
            note_block_offset(r, item->symbol);
        if (has_old_definition(&r->parts, item->symbol)) {
            check_old_definition(r, item);
            continue;
        }
        struct definition actual = peek_definition(&r->windows[DEFINITIONS], WORDS(item->at));
        struct definition usual = actual;
        usual.backward = item->threads.backward;
        usual.segname = item->threads.segname;
        usual.new_format = 1;
        usual.unused = 0;
        if (is_segment_name(item->symbol)) {
            usual.value = item->threads.value;
            usual.entry = 0;
        }
        note_oddities(r->job, &item->symbol->origin, &definition_layout, &actual, &usual);
    }
}
