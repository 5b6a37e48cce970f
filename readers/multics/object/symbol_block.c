// One symbol block: its header, and the tables that the header leads to.
#include "formats/multics/characters.h"
#include "formats/multics/clock.h"
#include "formats/multics/keys.h"
#include "readers/multics/reader.h"

struct block *open_block(struct reader *r, int64_t at, int64_t end)
{
    struct block *block = NEW(r->job, struct block);
    block->window = cursor_window(&r->windows[SYMBOL], WORDS(at), WORDS(end - at), "symbol block");
    block->at = at;
    block->header = peek_symbol_header(&block->window, 0);
    block->usual =
        (struct symbol_header){.dcl_version = 1, .backpointer = at, .block_size = end - at};
    return block;
}

static bool is_binders(const struct block *block)
{
    return !block->unit->scope;
}

// A date that cannot be is no date, and stays among the oddities.
static const char *read_date(struct job *job, int64_t high, int64_t low, int64_t *usual_high,
                             int64_t *usual_low)
{
    const char *date = decode_clock(job, (struct clock){high, low});
    *usual_high = date ? high : 0;
    *usual_low = date ? low : 0;
    return date;
}

const char *read_block_string(struct block *block, struct halves place, const char *what,
                              const char *key, int64_t *usual_at, int64_t *usual_length)
{
    const struct cursor *window = &block->window;
    *usual_at = *usual_length = 0;
    if (!place.lower)
        return NULL;
    if (!cursor_holds(window, WORDS(place.upper), place.lower * BYTE)) {
        warn(window->module->job, "%s at %s: lies outside the symbol block, and is left out", what,
             place_text(window->module, window->start + WORDS(place.upper)));
        return NULL;
    }
    *usual_at = place.upper;
    *usual_length = place.lower;
    return read_string(window, place.upper, place.lower, what, &block->unit->origin, key);
}

static void read_provenance(struct job *job, struct block *block)
{
    const struct symbol_header *h = &block->header;
    struct symbol_header *usual = &block->usual;
    struct unit *unit = block->unit;
    struct provenance *p = &unit->provenance;
    p->translator = decode_short_name(job, h->generator_1, h->generator_2);
    unit->language = language_of_generator(p->translator);
    p->date = read_date(job, h->object_created_1, h->object_created_2, &usual->object_created_1,
                        &usual->object_created_2);
    p->version = read_block_string(block, (struct halves){h->gen_version, h->gen_version_size},
                                   "translator's version", KEY_version, &usual->gen_version,
                                   &usual->gen_version_size);
    p->user = read_block_string(block, (struct halves){h->userid, h->userid_size}, "user's name",
                                KEY_user, &usual->userid, &usual->userid_size);
    p->options = read_block_string(block, (struct halves){h->comment, h->comment_size},
                                   "translator's options", KEY_options, &usual->comment,
                                   &usual->comment_size);
    set_text(job, &unit->attributes, KEY_translator_date,
             read_date(job, h->gen_created_1, h->gen_created_2, &usual->gen_created_1,
                       &usual->gen_created_2));
    set_unusual(job, &unit->attributes, KEY_translator_number, h->gen_number, 0);
    set_unusual(job, &unit->attributes, KEY_text_boundary, h->text_boundary, USUAL_BOUNDARY);
    set_unusual(job, &unit->attributes, KEY_static_boundary, h->stat_boundary, USUAL_BOUNDARY);
    usual->generator_1 = h->generator_1;
    usual->generator_2 = h->generator_2;
    usual->gen_number = h->gen_number;
    usual->text_boundary = h->text_boundary;
    usual->stat_boundary = h->stat_boundary;
}

struct table {
    struct reader *r;
    struct block *block;
    int64_t at;
    void (*read)(struct reader *r, struct block *block, int64_t at);
};

static void read_table(void *context)
{
    const struct table *table = context;
    table->read(table->r, table->block, table->at);
}

// Returns whether the table was read. One that the binder has cut off is not damaged.
static bool read_optional(struct table table, const char *name)
{
    bool cut_off = table.r->format.bound && table.at >= window_words(&table.block->window);
    return table.at > 0 && !cut_off &&
           cursor_optional(&table.block->window, name, read_table, &table);
}

static bool is_compiler_area(struct job *job, const struct block *block, int64_t at)
{
    if (!cursor_holds(&block->window, WORDS(at), compiler_area_bits))
        return false;
    struct compiler_area area = peek_compiler_area(&block->window, WORDS(at));
    return same_text(decode_short_name(job, area.area_identifier_1, area.area_identifier_2),
                     AREA_IDENTIFIER);
}

// The area's form is the translator's own. One that we do not know stays where it is, as residue.
static bool read_area(struct reader *r, struct block *block, int64_t at)
{
    struct unit *unit = block->unit;
    bool standard = is_compiler_area(r->job, block, at);
    struct table table = {r, block, at, NULL};
    if (standard || usually_has_compiler_area(unit->language))
        table.read = read_compiler_area;
    else if (unit->language == LANGUAGE_BCPL)
        table.read = read_bcpl_area;
    else if (unit->language == LANGUAGE_LISP)
        table.read = read_lisp_area;
    bool read = table.read && read_optional(table, "translator's area");
    if (read)
        set_number(r->job, &unit->origin, KEY_area_at, at);
    else if (at > 0 && at < window_words(&block->window))
        set_number(r->job, &unit->origin, KEY_foreign_area_at, at);
    set_flag(r->job, &unit->origin, KEY_no_area,
             !read && usually_has_compiler_area(unit->language));
    set_flag(r->job, &unit->attributes, KEY_compiler_area,
             read && standard && !usually_has_compiler_area(unit->language));
    return read || get_value(unit->origin, KEY_foreign_area_at);
}

void read_block(struct reader *r, struct block *block)
{
    struct job *job = r->job;
    struct unit *unit = block->unit;
    struct symbol_header header = get_symbol_header(&block->window, 0), *usual = &block->usual;
    job->subject = r->format.bound ? unit->name : NULL;
    if (!is_binders(block)) {
        set_number(job, &unit->origin, KEY_at, block->at);
        set_number(job, &unit->origin, KEY_length, window_words(&block->window));
    }
    const char *identifier = decode_short_name(job, header.identifier_1, header.identifier_2);
    if (!same_text(identifier, is_binders(block) ? BINDER_IDENTIFIER : BLOCK_IDENTIFIER))
        set_text(job, &unit->attributes, KEY_identifier, identifier ? identifier : " ");
    usual->identifier_1 = header.identifier_1;
    usual->identifier_2 = header.identifier_2;
    read_provenance(job, block);

    int64_t bias = same_text(identifier, DATA_SEGMENT_IDENTIFIER) ? block->at : 0;
    if (read_optional((struct table){r, block, header.source_map - bias, read_source_map},
                      "source map"))
        usual->source_map = header.source_map;
    if (is_binders(block))
        usual->block_size = binder_block_size(usual, window_words(&block->window));
    else if (read_area(r, block, header.area_pointer - bias))
        usual->area_pointer = header.area_pointer;
    else
        usual->area_pointer = bias;
    if (!is_binders(block) && !unit->name && !r->format.bound)
        unit->name = r->module->name;

    // The first block of an unbound object has yet to be read for its relocation bits.
    if (r->format.bound || block->at)
        note_oddities(job, &unit->origin, &symbol_header_layout, &header, usual);
    job->subject = NULL;
}
