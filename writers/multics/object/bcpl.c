// BCPL's area: a line map, as bcpl_cg8.bcpl writes it.
#include "formats/multics/keys.h"
#include "formats/multics/tree/addressing.h"
#include "writers/multics/writer.h"

int64_t write_bcpl_area(struct writer *w, const struct block *block)
{
    const struct unit *unit = block->unit;
    struct range share = unit_range(unit, w->parts.section[TEXT]);
    int64_t start = share.offset / WORD, length = share.size / WORD, count = 0;
    EACH (line, unit->lines) {
        count += !line->end;
        if (line->end)
            length = row_word(w, line) - start;
    }
    struct place place = unit_place(block, KEY_area_at);
    struct piece piece = {.area = block->area};
    ADD(&piece, bcpl_area, unit->origin,
        .line_map = unit->lines.count ? locate(block->area, place) + 1 : 0);
    if (unit->lines.count)
        ADD(&piece, bcpl_map, NULL, length, count);
    EACH (line, unit->lines)
        if (!line->end)
            ADD(&piece, bcpl_line, NULL, row_word(w, line) - start, line->file, line->line);
    return emit(&piece, place);
}
