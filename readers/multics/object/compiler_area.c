// The area that PL/I, FORTRAN and Pascal share, and the statement map that it leads to.
#include "formats/multics/characters.h"
#include "formats/multics/keys.h"
#include "readers/multics/reader.h"

#include <inttypes.h>

struct area_reader {
    struct reader *r;
    struct block *block;
    struct compiler_area area;
    int64_t statement_map; // once it is read
};

void add_statement(struct reader *r, struct block *block, int64_t at, struct line line)
{
    struct unit *unit = block->unit;
    line.section = r->parts.section[TEXT];
    if (line.offset > line.section->size)
        cursor_fail(&block->window, at, "line's entry", "its code lies outside the text section");
    // Rows still say something when the source map is lost, or was cut off.
    if (!line.end && !get_value(unit->origin, KEY_source_map_at))
        set_flag(r->job, &unit->origin, KEY_no_source_map, true);
    while (line.file >= (int64_t)unit->files.count && get_value(unit->origin, KEY_no_source_map))
        add_file(r->job, unit, format_text(r->job, "(source file %zu)", unit->files.count));
    if (!line.end && line.file >= (int64_t)unit->files.count)
        cursor_fail(&block->window, at, "line's entry", "the source map has no file %" PRId64,
                    line.file);
    add_line(r->job, unit, line);
}

static void read_statement_map(void *context)
{
    struct area_reader *a = context;
    const struct cursor *window = &a->block->window;
    int64_t first = WORDS(a->area.map_first), end = WORDS(a->area.map_last);
    cursor_require(window, first, end - first, "statement map");
    if (!first || first == end || (end - first) % statement_bits)
        cursor_fail(window, first, "statement map", "is not a whole number of entries");
    for (int64_t at = first; at < end; at += statement_bits) {
        struct statement s = get_statement(window, at);
        struct line line = {
            .offset = WORDS(s.location), .source_offset = s.start, .source_length = s.length};
        line.end = s.file == END_FILE && s.line == END_LINE && s.statement == END_STATEMENT;
        if (!line.end) {
            line.file = s.file;
            line.line = s.line;
            line.statement = s.statement;
        }
        add_statement(a->r, a->block, at, line);
    }
}

static void read_symbol_tree(void *context)
{
    struct area_reader *a = context;
    read_tree(a->r, a->block, a->area.root, a->statement_map);
}

static void read_tables(struct area_reader *a, struct compiler_area *usual)
{
    struct job *job = a->r->job;
    struct unit *unit = a->block->unit;
    const struct cursor *window = &a->block->window;
    bool has_map = a->area.map_first || a->area.map_last;
    if (has_map && cursor_optional(window, "statement map", read_statement_map, a)) {
        a->statement_map = a->area.map_first;
        set_number(job, &unit->origin, KEY_statement_map_at, a->statement_map);
    } else {
        unit->lines.count = 0;
        usual->map_first = usual->map_last = 0;
    }
    if (!a->area.root || !cursor_optional(window, "symbol tree", read_symbol_tree, a)) {
        *unit->scope = (struct scope){.kind = SCOPE_UNIT};
        unit->types.count = 0;
        usual->root = 0;
    }
    // The binder leaves both flags on when it removes a table: fort_hfp_math.
    usual->has_map = usual->map_first || a->area.table_removed;
    usual->has_table = usual->root || a->area.table_removed;
}

void read_compiler_area(struct reader *r, struct block *block, int64_t at)
{
    struct job *job = r->job;
    struct unit *unit = block->unit;
    struct area_reader a = {r, block, get_compiler_area(&block->window, WORDS(at)), 0};
    struct compiler_area area = a.area, usual = a.area;
    if (!same_text(decode_short_name(job, area.area_identifier_1, area.area_identifier_2),
                   AREA_IDENTIFIER))
        cursor_fail(&block->window, WORDS(at), compiler_area_layout.name, "lacks its identifier");
    set_flag(job, &unit->attributes, KEY_profile, area.has_profile);
    set_flag(job, &unit->attributes, KEY_long_profile, area.long_profile);
    set_flag(job, &unit->attributes, KEY_flow, area.flow);
    set_flag(job, &unit->attributes, KEY_io, area.io);
    set_flag(job, &unit->attributes, KEY_table_removed, area.table_removed);
    set_unusual(job, &unit->attributes, KEY_profile_word, area.profile, 0);
    set_unusual(job, &unit->attributes, KEY_severity, area.greatest_severity, 0);

    const char *name =
        read_block_string(block, (struct halves){area.segname, area.segname_size}, "program's name",
                          KEY_name, &usual.segname, &usual.segname_size);
    if (!unit->name)
        unit->name = name ? name : r->module->name;
    // bound_structure_lib_ was compiled under unique names such as !BBBJQhgkjMLxmn.
    if (!same_text(name, unit->name))
        set_text(job, &unit->attributes, KEY_compiled_as, name ? name : " ");
    read_tables(&a, &usual);
    usual.area_version = 1;
    usual.area_pad = 0;
    note_oddities(job, &unit->origin, &compiler_area_layout, &area, &usual);
}
