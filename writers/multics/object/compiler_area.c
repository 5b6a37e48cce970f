// The area that PL/I, FORTRAN and Pascal share, and the statement map that it leads to.
#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "formats/multics/tree/addressing.h"
#include "writers/multics/writer.h"

int64_t row_word(const struct writer *w, const struct line *line)
{
    if (line->section != w->parts.section[TEXT])
        fail(w->job, "the code of a line must lie in the text");
    return whole_words(w->job, line->offset, "offset of a line's code");
}

static void add_statement(const struct writer *w, struct piece *piece, const struct line *line)
{
    if (line->end)
        ADD(piece, statement, NULL, row_word(w, line), END_FILE, END_LINE, END_STATEMENT,
            line->source_offset, line->source_length);
    else
        ADD(piece, statement, NULL, row_word(w, line), line->file, line->line, line->statement,
            line->source_offset, line->source_length);
}

// The map ends with a mark, which a typed model may leave out.
static int64_t statement_count(const struct block *block)
{
    size_t count = block->unit->lines.count;
    return (int64_t)count + (!block->unit->lines.items[count - 1]->end && !block->area->kept);
}

static void write_statement_map(const struct writer *w, const struct block *block)
{
    const struct unit *unit = block->unit;
    struct section *text = w->parts.section[TEXT];
    struct piece piece = {.area = block->area};
    EACH (line, unit->lines)
        add_statement(w, &piece, line);
    if (statement_count(block) > (int64_t)unit->lines.count) {
        struct range share = unit_range(unit, text);
        int64_t end = share.section ? share.offset + share.size : text->size;
        add_statement(w, &piece, &(struct line){text, round_up(end, WORD), .end = true});
    }
    emit(&piece, unit_place(block, KEY_statement_map_at));
}

int64_t write_compiler_area(struct writer *w, struct block *block)
{
    struct job *job = w->job;
    const struct unit *unit = block->unit;
    const struct value *attributes = unit->attributes;
    const char *name = get_text(job, attributes, KEY_compiled_as, unit->name);
    struct halves segname =
        emit_string(block->area, unit_place(block, KEY_name), same_text(name, " ") ? NULL : name);
    struct short_name identifier = encode_short_name(job, AREA_IDENTIFIER);
    bool removed = get_flag(job, attributes, KEY_table_removed);
    // The area comes before its tables, so that the binder can cut them off.
    int64_t first =
        unit->lines.count ? locate(block->area, unit_place(block, KEY_statement_map_at)) : 0;
    int64_t root = block->tree ? tree_root(block->tree) : 0;
    struct piece piece = {.area = block->area};
    ADD(&piece, compiler_area, unit->origin, .area_version = 1,
        .area_identifier_1 = identifier.first, .area_identifier_2 = identifier.second,
        .has_profile = get_flag(job, attributes, KEY_profile), .has_table = root || removed,
        .has_map = first || removed, .flow = get_flag(job, attributes, KEY_flow),
        .io = get_flag(job, attributes, KEY_io), .table_removed = removed,
        .long_profile = get_flag(job, attributes, KEY_long_profile),
        .greatest_severity = get_number(job, attributes, KEY_severity, 0), .root = root,
        .profile = get_number(job, attributes, KEY_profile_word, 0), .map_first = first,
        .map_last = first ? first + statement_count(block) * (statement_bits / WORD) : 0,
        .segname = segname.upper, .segname_size = segname.lower);
    int64_t at = emit(&piece, unit_place(block, KEY_area_at));
    if (!block->area->kept)
        block->header.maxi_truncate = block->area->next;
    if (block->tree)
        write_tree(block->tree, first);
    if (unit->lines.count)
        write_statement_map(w, block);
    return at;
}
