// The list of definitions: one for each symbol that the module defines, in the model's order.
#include "formats/multics/keys.h"
#include "formats/multics/object/old_records.h"
#include "formats/multics/unexpected_fields.h"
#include "writers/multics/writer.h"

static void add_listed(struct writer *w, struct symbol *symbol)
{
    struct listed *item = NEW(w->job, struct listed);
    item->symbol = symbol;
    APPEND(w->job, w->definitions, item);
    map_set_pointer(&w->listed, symbol, item);
}

// The linker looks for an entry among the definitions that follow a segment name, so a typed
// module that begins without one gets its own.
static void list_segment_name(struct writer *w, const struct symbol *first)
{
    const char *name = w->module->name ? w->module->name : first ? first->name : NULL;
    if (!name || w->origins[DEFINITIONS] || is_old(&w->parts) || (first && is_segment_name(first)))
        return;
    struct symbol *symbol = NEW(w->job, struct symbol);
    *symbol = (struct symbol){name, SYMBOL_MODULE, .place = PLACE_NOWHERE,
                              .unit = first ? first->unit : NULL};
    add_listed(w, symbol);
}

void list_definitions(struct writer *w)
{
    EACH (symbol, w->module->symbols) {
        if (symbol->place == PLACE_UNDEFINED)
            continue;
        if (!symbol->name)
            fail(w->job, "symbol %zu has no name, which a definition needs", symbol_index);
        if (!w->definitions.count)
            list_segment_name(w, symbol);
        add_listed(w, symbol);
    }
    if (!w->definitions.count)
        list_segment_name(w, NULL);
}

static void locate_value(struct writer *w, const struct symbol *symbol, struct definition *d)
{
    struct job *job = w->job;
    struct section *const *parts = w->parts.section;
    if (symbol->place == PLACE_NOWHERE && get_value(symbol->attributes, KEY_class)) {
        d->class = get_number(job, symbol->attributes, KEY_class, 0);
        d->value = get_number(job, symbol->attributes, KEY_value, 0);
        return;
    }
    if (symbol->place != PLACE_SECTION || symbol->section == parts[DEFINITIONS])
        fail(job, "a definition must lie in the text, linkage, static or symbol section");
    d->value = whole_words(job, symbol->offset, "offset");
    if (symbol->section == parts[STATIC]) {
        bool own_class =
            !w->parts.static_bias || get_flag(job, symbol->attributes, KEY_static_class);
        d->class = own_class ? CLASS_STATIC : CLASS_LINKAGE;
        d->value += w->parts.static_bias;
    } else if (old_stream_of(&w->parts, symbol) != PART_COUNT) {
        d->class = CLASS_SYMBOL;
        d->value = stream_place(w, old_stream_of(&w->parts, symbol));
    } else if (symbol->section == parts[SYMBOL]) {
        struct block *block = map_find_pointer(&w->blocks_by_unit, symbol->unit);
        d->class = CLASS_SYMBOL;
        d->value =
            (block && !is_old(&w->parts) ? locate(w->areas[SYMBOL], unit_place(block, KEY_at))
                                         : 0) +
            sign_extend(get_number(job, symbol->attributes, KEY_block_offset, 0), WORD);
        d->value &= SEGMENT_WORDS - 1;
    } else {
        d->class = symbol->section == parts[TEXT] ? CLASS_TEXT : CLASS_LINKAGE;
    }
}

static void add_argument_count(struct piece *piece, const struct symbol *symbol,
                               const struct value *places)
{
    struct job *job = piece->area->job;
    struct halves halves = {.upper = (int64_t)value_count(places)};
    for (struct value *place = value_first(places);; place = place->next) {
        halves.lower = place ? value_expect(job, place, VALUE_NUMBER, KEY_descriptor_words)->number
                             : get_number(job, symbol->origin, KEY_spare_half, 0);
        add_record(piece, &halves_layout, &halves, NULL);
        if (!place || !(place = place->next))
            return;
        halves.upper = value_expect(job, place, VALUE_NUMBER, KEY_descriptor_words)->number;
    }
}

static struct place place_of(const struct listed *item, const char *key)
{
    return (struct place){item, item->symbol->origin, key, 0};
}

static void write_definition(struct writer *w, const struct listed *item)
{
    struct job *job = w->job;
    struct area *area = w->areas[DEFINITIONS];
    const struct symbol *symbol = item->symbol;
    const struct value *places = get_list(job, symbol->attributes, KEY_descriptor_words);
    if (symbol->binding == BINDING_WEAK)
        fail(job, "Multics has no weak definitions");
    struct definition d = item->threads;
    d.new_format = 1;
    d.ignore = symbol->binding == BINDING_LOCAL;
    d.entry = symbol->kind == SYMBOL_FUNCTION;
    d.retain = get_flag(job, symbol->attributes, KEY_retain);
    d.indirect = get_flag(job, symbol->attributes, KEY_indirect);
    d.descriptors = get_flag(job, symbol->attributes, KEY_valid_descriptors);
    d.argcount = places != NULL;
    d.name = emit_acc(area, place_of(item, KEY_name), symbol->name);
    if (is_segment_name(symbol))
        d.class = CLASS_SEGNAME;
    else
        locate_value(w, symbol, &d);
    struct piece piece = {.area = area};
    add_record(&piece, &definition_layout, &d, symbol->origin);
    if (places)
        add_argument_count(&piece, symbol, places);
    emit(&piece, place_of(item, KEY_at));
}

static void write_old_definition(struct writer *w, const struct listed *item)
{
    struct definition d = {0};
    locate_value(w, item->symbol, &d);
    struct old_definition old = {item->threads.forward, .value = d.value, .class = d.class};
    restore_oddities(w->job, item->symbol->attributes, &old_definition_layout, &old);
    struct piece piece = {.area = w->areas[DEFINITIONS]};
    add_record(&piece, &old_definition_layout, &old, item->symbol->origin);
    add_acc(&piece, place_of(item, KEY_name), item->symbol->name);
    emit(&piece, place_of(item, KEY_at));
}

// The targets of the links are added to this section afterwards.
void write_definitions(struct writer *w)
{
    struct area *area = w->areas[DEFINITIONS];
    begin_pass(area, is_old(&w->parts) ? 0 : definition_header_bits / WORD);
    struct place end_place = part_place(w, DEFINITIONS, KEY_end_at);
    int64_t end = locate(area, end_place);
    EACH (item, w->definitions)
        item->at = locate(area, place_of(item, KEY_at));
    thread_definitions(&w->definitions, end);
    EACH (item, w->definitions) {
        w->job->subject = item->symbol->name;
        (has_old_definition(&w->parts, item->symbol) ? write_old_definition
                                                     : write_definition)(w, item);
    }
    w->job->subject = NULL;

    struct piece zero = {.area = area}, header = {.area = area};
    ADD(&zero, word, NULL, 0);
    emit(&zero, end_place);
    if (is_old(&w->parts))
        return;
    int64_t hash_table = write_hash_tables(w);
    ADD(&header, definition_header, w->origins[DEFINITIONS],
        .first = w->definitions.count ? w->definitions.items[0]->at : end, .hash_table = hash_table,
        .header_flags = NEW_AND_IGNORE);
    emit_at(&header, 0, definition_header_layout.name);
}
