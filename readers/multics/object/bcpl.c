// BCPL's area: a line map, as bcpl_cg8.bcpl writes it.
#include "formats/multics/tree/addressing.h"
#include "readers/multics/reader.h"

struct line_map {
    struct reader *r;
    struct block *block;
    int64_t at;
};

static void read_line_map(void *context)
{
    const struct line_map *m = context;
    const struct cursor *window = &m->block->window;
    int64_t start = unit_range(m->block->unit, m->r->parts.section[TEXT]).offset;
    struct bcpl_map map = get_bcpl_map(window, m->at);
    for (int64_t i = 0; i < map.count; i++) {
        int64_t at = m->at + bcpl_map_bits + i * bcpl_line_bits;
        struct bcpl_line entry = get_bcpl_line(window, at);
        add_statement(m->r, m->block, at,
                      (struct line){.offset = start + WORDS(entry.location),
                                    .file = entry.file,
                                    .line = entry.line});
    }
    add_statement(m->r, m->block, m->at,
                  (struct line){.offset = start + WORDS(map.text_length), .end = true});
}

void read_bcpl_area(struct reader *r, struct block *block, int64_t at)
{
    struct unit *unit = block->unit;
    struct bcpl_area area = get_bcpl_area(&block->window, WORDS(at)), usual = {0, at + 1};
    struct line_map map = {r, block, WORDS(area.line_map)};
    if (area.line_map != usual.line_map ||
        !cursor_optional(&block->window, "line map", read_line_map, &map)) {
        unit->lines.count = 0;
        usual.line_map = 0;
    }
    note_oddities(r->job, &unit->origin, &bcpl_area_layout, &area, &usual);
}
