// The source map: the files that a translator read.
#include "formats/multics/clock.h"
#include "formats/multics/keys.h"
#include "readers/multics/reader.h"

#include <inttypes.h>

static struct source_file *read_source_entry(struct job *job, const struct cursor *window,
                                             int64_t at)
{
    struct source_entry entry = get_source_entry(window, at), usual = entry;
    struct source_file *file = NEW(job, struct source_file);
    const char *path = read_string(window, entry.pathname, entry.pathname_size,
                                   "source file's path", &file->origin, KEY_path);
    file->path = path ? path : "";
    if (!entry.pathname_size)
        usual.pathname = 0;
    file->date = decode_clock(job, (struct clock){entry.dtm_1, entry.dtm_2});
    // Binders 10.2 to 11 put the date one word early, over the unique id: bound_fdoc_.
    if (!file->date && !entry.dtm_2 &&
        (file->date = decode_clock(job, (struct clock){entry.uid, entry.dtm_1})))
        set_flag(job, &file->origin, KEY_date_early, true);
    else
        set_unusual(job, &file->attributes, KEY_uid, entry.uid, 0);
    if (!file->date)
        usual.dtm_1 = usual.dtm_2 = 0;
    note_oddities(job, &file->origin, &source_entry_layout, &entry, &usual);
    return file;
}

void read_source_map(struct reader *r, struct block *block, int64_t at)
{
    const struct cursor *window = &block->window;
    struct source_map map = get_source_map(window, WORDS(at));
    if (map.source_map_version != 1)
        cursor_fail(window, WORDS(at), source_map_layout.name, "version %" PRId64 " is not known",
                    map.source_map_version);
    int64_t first = WORDS(at) + source_map_bits;
    cursor_require(window, first, map.number * source_entry_bits, source_map_layout.name);
    __typeof__(block->unit->files) files = {0};
    for (int64_t i = 0; i < map.number; i++)
        APPEND(r->job, files, read_source_entry(r->job, window, first + i * source_entry_bits));
    block->unit->files = files;
    set_number(r->job, &block->unit->origin, KEY_source_map_at, at);
}
