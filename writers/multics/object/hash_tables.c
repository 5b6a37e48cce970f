// The hash tables of the definitions, as hash_defs_.pl1 makes them.
#include "formats/multics/keys.h"
#include "writers/multics/writer.h"

static void add_entry(struct piece *piece, const struct listed *item)
{
    ADD(piece, hash_entry, NULL, item->at, item->block ? item->block->at : 0);
}

static int64_t write_duplicates(struct area *area, const struct bucket *bucket)
{
    struct piece piece = {.area = area};
    const struct listed *first = bucket->members.items[0];
    ADD(&piece, hash_head, NULL, (int64_t)bucket->members.count);
    EACH (item, bucket->members)
        add_entry(&piece, item);
    return emit(&piece, (struct place){first, first->symbol->origin, KEY_duplicates_at, 0});
}

static void add_table(struct piece *piece, const bucket_list *buckets, int64_t size,
                      bool of_segnames)
{
    if (!piece->area->kept || size < 1 || size < (int64_t)buckets->count || size > SEGMENT_WORDS)
        size = usual_table_size(buckets);
    struct bucket **slots = fill_table(piece->area->job, buckets, size);
    ADD(piece, hash_head, NULL, size);
    for (int64_t i = 0; i < size; i++) {
        const struct bucket *bucket = slots[i];
        if (!bucket)
            ADD(piece, hash_entry, NULL, 0, 0);
        else if (bucket->members.count > 1)
            ADD(piece, hash_entry, NULL, write_duplicates(piece->area, bucket), 0);
        else if (of_segnames)
            add_entry(piece, bucket->members.items[0]);
        else
            ADD(piece, hash_entry, NULL, bucket->members.items[0]->at, 0);
    }
}

int64_t write_hash_tables(struct writer *w)
{
    struct job *job = w->job;
    if (get_flag(job, w->origins[DEFINITIONS], KEY_no_hash_table))
        return 0;
    const struct value *origin = get_record(job, w->origins[DEFINITIONS], KEY_hash_table);
    struct piece piece = {.area = w->areas[DEFINITIONS]};
    bucket_list names = name_buckets(job, &w->definitions);
    add_table(&piece, &names, get_number(job, origin, KEY_size, 0), false);
    if (has_duplicates(&names)) {
        bucket_list segnames = segname_buckets(job, &w->definitions);
        add_table(&piece, &segnames, get_number(job, origin, KEY_segname_size, 0), true);
    }
    return emit(&piece, (struct place){&w->definitions, origin, KEY_at, 0});
}
