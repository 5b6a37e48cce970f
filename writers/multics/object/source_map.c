// The source map: the files that a translator read.
#include "formats/multics/clock.h"
#include "formats/multics/keys.h"
#include "writers/multics/writer.h"

static void add_source_entry(struct piece *piece, const struct source_file *file)
{
    struct job *job = piece->area->job;
    struct halves path =
        emit_string(piece->area, (struct place){file, file->origin, KEY_path, 0}, file->path);
    struct clock date = encode_clock(job, file->date);
    int64_t uid = get_number(job, file->attributes, KEY_uid, 0);
    if (piece->area->kept && !uid && get_flag(job, file->origin, KEY_date_early))
        ADD(piece, source_entry, file->origin, path.upper, path.lower, date.high, date.low, 0);
    else
        ADD(piece, source_entry, file->origin, path.upper, path.lower, uid, date.high, date.low);
}

int64_t write_source_map(struct writer *w, const struct block *block)
{
    const struct unit *unit = block->unit;
    if (get_flag(w->job, unit->origin, KEY_no_source_map) ||
        (!unit->files.count && !get_value(unit->origin, KEY_source_map_at)))
        return 0;
    struct piece piece = {.area = block->area, .even = true};
    ADD(&piece, source_map, NULL, 1, (int64_t)unit->files.count);
    EACH (file, unit->files)
        add_source_entry(&piece, file);
    return emit(&piece, unit_place(block, KEY_source_map_at));
}
