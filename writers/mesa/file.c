// The steps that writing a Mob and a BCD have in common: see writer.h.
#include "formats/mesa/keys.h"
#include "writers/mesa/writer.h"

struct mob_writer *mob_lower(const struct module *module, const struct mob_dialect *dialect,
                             const struct mob_form *form)
{
    struct job *job = module->job;
    struct map empty = {.job = job};
    struct mob_writer *writer = NEW(job, struct mob_writer);
    *writer = (struct mob_writer){job,
                                  module,
                                  form,
                                  mob_file_space(job, dialect),
                                  .labels = empty,
                                  .files = empty,
                                  .modules = empty,
                                  .units = empty,
                                  .configurations = empty,
                                  .code_segments = empty,
                                  .bases = empty,
                                  .entries = empty};
    mob_lower_modules(writer);
    return writer;
}

void mob_arrange(struct mob_writer *writer)
{
    EACH (record, writer->space->tables[MOB_SEGMENTS])
        if (record->contents)
            mob_arrange_segment(record->contents);
    for (enum mob_table table = MOB_CONFIGURATIONS; table < MOB_RUNTIME; table++) {
        mob_order(writer->space, table);
        mob_allot(writer->space, table);
    }
}

// Residue has no place in a file that was laid out afresh, so there it goes at the end.
void mob_put_residue(const struct mob_writer *w, struct image *file, bool kept)
{
    int64_t size = kept ? get_number(w->job, w->module->origin, KEY_size, 0) : 0;
    if (size - (int64_t)file->count <= MOB_TRAILING_LIMIT)
        image_extend(w->job, file, size * MOB_BYTE);
    EACH (residue, w->module->residue) {
        bool fits = kept && residue->offset >= 0 && residue->offset % MOB_BYTE == 0 &&
                    residue->offset - image_bits(file) <= (int64_t)MOB_TRAILING_LIMIT * MOB_BYTE;
        image_paste(w->job, file, fits ? residue->offset : image_bits(file), &residue->contents);
    }
}
