// No table of a listing gives a block's parent or its end. The source gives the nesting, the names
// give each entry's place, and the code shows where a procedure ends. A begin block has the code of
// its lines.
#include "formats/multics/code/procedures.h"
#include "formats/multics/data_types.h"
#include "readers/listing/join/pl1.h"
#include "readers/listing/pl1/layout.h"

#include <sys/param.h>

struct extent {
    int64_t start, entry, end; // in the listing's places
    const char *name;
};

struct block_joiner {
    struct joiner *j;
    struct job *job; // the listing's
    struct program *program;
    int64_t base; // the word at which the unit's text begins
    stretch_list stretches;
    struct map by_entry, extents; // the latter by block
    struct map symbols;           // the names of functions, by word
    size_t *row_lines;            // for each row, the index of its line in the source
};

static void find_code(struct block_joiner *b)
{
    const struct joiner *j = b->j;
    place_list known = {0};
    b->base = j->text.offset / WORD;
    b->by_entry.job = b->extents.job = b->symbols.job = b->job;
    EACH (symbol, j->module->symbols)
        if (symbol->unit == j->unit && symbol->kind == SYMBOL_FUNCTION)
            map_set_number(&b->symbols, symbol->offset / WORD, (void *)symbol->name);
    EACH (name, j->listing->names)
        if (name->class == NAME_ENTRY && name->place > 0)
            APPEND(b->job, known, b->base + name->place);
    if (j->text.section)
        b->stretches = find_stretches(b->job, &j->text.section->contents, b->base,
                                      b->base + text_words(j), &known);
    EACH (stretch, b->stretches)
        map_set_number(&b->by_entry, stretch->entry - b->base, stretch);
}

static struct extent *widen(struct block_joiner *b, const void *block,
                            const struct stretch *stretch)
{
    struct extent *extent = map_find_pointer(&b->extents, block);
    if (!extent) {
        extent = NEW(b->job, struct extent);
        *extent = (struct extent){INT64_MAX, stretch->entry - b->base, 0};
        map_set_pointer(&b->extents, block, extent);
    }
    extent->start = MIN(extent->start, stretch->start - b->base);
    extent->end = MAX(extent->end, stretch->end - b->base);
    return extent;
}

// Of several labels on a procedure statement, the component's name comes first, then the longest.
static bool is_better_name(const struct joiner *j, const char *name, const char *old)
{
    return !old || same_text(name, j->unit->name) ||
           (!same_text(old, j->unit->name) && strlen(name) > strlen(old));
}

static void place_procedures(struct block_joiner *b)
{
    EACH (name, b->j->listing->names) {
        const struct statement *statement =
            span_is(name->type, "entry") ? labelled_statement(b->program, name) : NULL;
        if (statement && statement->entered)
            name->class = NAME_ENTRY;
    }
    find_code(b);
    EACH (name, b->j->listing->names) {
        const struct statement *statement =
            name->class == NAME_ENTRY ? labelled_statement(b->program, name) : NULL;
        const struct stretch *stretch = map_find_number(&b->by_entry, name->place);
        if (!statement || !statement->entered || !stretch)
            continue;
        struct extent *extent = widen(b, statement->entered, stretch);
        if (statement == statement->entered->opening &&
            is_better_name(b->j, name->name, extent->name)) {
            extent->name = name->name;
            extent->entry = name->place;
        }
    }
}

// The index of the first row past that place.
static size_t row_after(const struct compilation *c, int64_t place)
{
    size_t low = 0, high = c->rows.count;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (c->rows.items[middle].place <= place)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

// It is handed out once.
static const char *symbol_at(struct block_joiner *b, const struct stretch *stretch)
{
    const char *name = map_find_number(&b->symbols, stretch->entry);
    map_set_number(&b->symbols, stretch->entry, NULL);
    return name;
}

// An on-unit is the first of those on its line that has no code yet.
static void place_on_units(struct block_joiner *b)
{
    const struct compilation *c = b->j->listing;
    struct map waiting = {.job = b->job};
    typedef LIST(struct source_block *) block_list;
    for (size_t i = b->program->blocks.count; i--;) {
        struct source_block *block = b->program->blocks.items[i];
        if (block->kind != BLOCK_ON_UNIT)
            continue;
        block_list *list = map_find_number(&waiting, position_key(block->opening->at));
        if (!list)
            map_set_number(&waiting, position_key(block->opening->at),
                           list = NEW(b->job, block_list));
        APPEND(b->job, *list, block);
    }
    EACH (stretch, b->stretches) {
        size_t after = stretch->on_unit ? row_after(c, stretch->start - b->base - 1) : 0;
        block_list *list =
            after ? map_find_number(&waiting, position_key(c->rows.items[after - 1].at)) : NULL;
        if (list && list->count)
            widen(b, list->items[--list->count], stretch)->name = symbol_at(b, stretch);
    }
}

static void index_rows(struct block_joiner *b)
{
    const struct compilation *c = b->j->listing;
    struct map lines = {.job = b->job};
    for (size_t i = 0; i < c->source.count; i++)
        map_set_number(&lines, position_key(c->source.items[i].at), &c->source.items[i]);
    b->row_lines = allocate(b->job, c->rows.count + 1, sizeof *b->row_lines);
    for (size_t i = 0; i < c->rows.count; i++) {
        const struct source_line *line = map_find_number(&lines, position_key(c->rows.items[i].at));
        b->row_lines[i] = line ? (size_t)(line - c->source.items) : SIZE_MAX;
    }
}

static bool is_within(const struct block_joiner *b, size_t row, const struct source_block *block)
{
    return b->row_lines[row] >= block->first_line && b->row_lines[row] <= block->last_line;
}

// Its first line may also have the statement that it is part of, as in `if x then begin`.
static struct range begin_block_code(struct block_joiner *b, const struct source_block *block,
                                     struct range around)
{
    const struct compilation *c = b->j->listing;
    if (!b->row_lines)
        index_rows(b);
    int64_t limit = (around.offset + around.size) / WORD - b->base;
    size_t first = row_after(c, around.offset / WORD - b->base - 1);
    while (first < c->rows.count &&
           !(is_within(b, first, block) && b->row_lines[first + 1] != block->first_line))
        first++;
    size_t end = first;
    while (end < c->rows.count && is_within(b, end, block))
        end++;
    if (first == c->rows.count)
        return (struct range){0};
    return text_range(b->j, c->rows.items[first].place,
                      end < c->rows.count ? MIN(limit, c->rows.items[end].place) : limit);
}

static struct scope *add_procedure(struct joiner *j, struct scope *parent,
                                   const struct extent *extent)
{
    struct scope *scope = add_scope(j->job, parent, SCOPE_PROCEDURE,
                                    extent->name ? kept_name(j, extent->name) : NULL);
    scope->external = parent == j->scope;
    scope->code = text_range(j, extent->start, extent->end);
    scope->entry = extent->entry > extent->start ? in_text(j, extent->entry) : NULL;
    return scope;
}

static struct scope *scope_around(struct scope *scope, int64_t bit)
{
    EACH (inner, scope->scopes) {
        struct scope *found = scope_around(inner, bit);
        if (found)
            return found;
    }
    return scope->code.offset <= bit && bit < scope->code.offset + scope->code.size ? scope : NULL;
}

// Where the lines or the source are lost, an on-unit must still not pass for its parent's code.
static void add_other_on_units(struct block_joiner *b)
{
    EACH (stretch, b->stretches) {
        const char *name = stretch->on_unit ? symbol_at(b, stretch) : NULL;
        struct scope *parent = name ? scope_around(b->j->scope, stretch->entry * WORD) : NULL;
        if (!parent)
            continue;
        struct extent *extent = widen(b, stretch, stretch);
        extent->name = name;
        add_procedure(b->j, parent->kind == SCOPE_PROCEDURE ? parent : b->j->scope, extent);
    }
}

void join_blocks(struct joiner *j, struct program *program)
{
    struct block_joiner b = {j, program->job, program};
    place_procedures(&b);
    place_on_units(&b);
    EACH (block, program->blocks) {
        struct scope *parent = block->parent ? block->parent->scope : j->scope;
        const struct extent *extent = map_find_pointer(&b.extents, block);
        if (!parent)
            continue;
        if (block->kind == BLOCK_BEGIN || (extent && !extent->name)) {
            struct range code = extent ? text_range(j, extent->start, extent->end)
                                       : begin_block_code(&b, block, parent->code);
            block->scope = add_scope(j->job, parent, SCOPE_BLOCK, NULL);
            block->scope->code = code;
        } else if (extent) {
            block->scope = add_procedure(j, parent, extent);
            block->scope->type = type_new(j->job, TYPE_PROCEDURE);
            if (block->opening->result)
                block->scope->type->target =
                    type_of_result(j->job, program, block->opening->result);
        }
    }
    add_other_on_units(&b);
}

struct scope *join_bare_entries(struct joiner *j)
{
    struct block_joiner b = {j, j->listing->job};
    struct scope *outermost = NULL;
    find_code(&b);
    EACH (name, j->listing->names) {
        const struct stretch *stretch = map_find_number(&b.by_entry, name->place);
        if (name->class != NAME_ENTRY || !stretch || map_find_pointer(&b.extents, stretch))
            continue;
        struct extent *extent = widen(&b, stretch, stretch);
        extent->name = name->name;
        struct scope *scope = add_procedure(j, j->scope, extent);
        scope->external = name->external;
        scope->type = unknown_function(j->job, true);
        if (name->external && (!outermost || scope->code.offset < outermost->code.offset))
            outermost = scope;
    }
    add_other_on_units(&b);
    return outermost;
}
