#include "formats/multics/object/definition_list.h"

#include "formats/multics/keys.h"
#include "formats/multics/object/old_records.h"

bool has_old_definition(const struct parts *parts, const struct symbol *symbol)
{
    return is_old(parts) && !get_value(symbol->attributes, KEY_new_format);
}

enum part old_stream_of(const struct parts *parts, const struct symbol *symbol)
{
    if (!is_old(parts) || !symbol->section || symbol->section != parts->section[SYMBOL])
        return PART_COUNT;
    enum part part = TEXT;
    while (part < PART_COUNT && !same_text(symbol->name, old_stream_names[part]))
        part++;
    return part;
}

static bool begins_block(const struct listed *item, const struct listed *before)
{
    return is_segment_name(item->symbol) && (!before || !is_segment_name(before->symbol) ||
                                             before->symbol->unit != item->symbol->unit);
}

void thread_definitions(const definition_list *list, int64_t end)
{
    const struct listed *before = NULL;
    EACH (item, *list) {
        item->block = begins_block(item, before) ? item : before ? before->block : NULL;
        item->threads.backward = before ? before->at : end;
        item->threads.segname = item->block ? item->block->at : 0;
        before = item;
    }
    int64_t next = end, next_segname = end, after_names = end;
    for (size_t i = list->count; i--;) {
        struct listed *item = list->items[i];
        item->threads.forward = next;
        next = item->at;
        if (is_segment_name(item->symbol)) {
            item->threads.value = next_segname;
            item->threads.segname = after_names;
            next_segname = item->at;
        }
        if (!is_segment_name(item->symbol) || item->block == item)
            after_names = item->at;
    }
}

static struct bucket *add_bucket(struct job *job, bucket_list *buckets)
{
    struct bucket *bucket = NEW(job, struct bucket);
    APPEND(job, *buckets, bucket);
    return bucket;
}

bucket_list name_buckets(struct job *job, const definition_list *list)
{
    bucket_list buckets = {0};
    struct map by_name = {.job = job};
    EACH (item, *list) {
        if (is_segment_name(item->symbol) || item->symbol->binding == BINDING_LOCAL)
            continue;
        struct bucket *bucket = map_find_text(&by_name, item->symbol->name);
        if (!bucket)
            map_set_text(&by_name, item->symbol->name, bucket = add_bucket(job, &buckets));
        APPEND(job, bucket->members, item);
    }
    return buckets;
}

bucket_list segname_buckets(struct job *job, const definition_list *list)
{
    bucket_list buckets = {0};
    EACH (item, *list)
        if (is_segment_name(item->symbol) && item->symbol->binding != BINDING_LOCAL) {
            struct bucket *bucket = add_bucket(job, &buckets);
            APPEND(job, bucket->members, item);
        }
    return buckets;
}

bool has_duplicates(const bucket_list *buckets)
{
    EACH (bucket, *buckets)
        if (bucket->members.count > 1)
            return true;
    return false;
}

int64_t usual_table_size(const bucket_list *buckets)
{
    static const int64_t sizes[] = {13, 27, 53, 89, 157, 307, 503, 733, 1009, 1451, 2003};
    int64_t needed = (int64_t)buckets->count * 5 / 4; // a fifth stays empty
    for (size_t i = 0; i < COUNT(sizes); i++)
        if (needed <= sizes[i])
            return sizes[i];
    return needed;
}

static const struct symbol *first_symbol(const struct bucket *bucket)
{
    return bucket->members.items[0]->symbol;
}

// A search goes on from a name's home until it meets an empty slot.
static bool all_are_found(struct job *job, struct bucket *const *slots, int64_t size)
{
    int64_t filled = 0; // slots in a row, up to this one
    for (int64_t i = 0; i < 2 * size; i++) {
        const struct bucket *bucket = slots[i % size];
        filled = bucket ? filled + 1 : 0;
        if (bucket && i >= size &&
            (i - home_slot(job, first_symbol(bucket)->name, size)) % size >= filled)
            return false;
    }
    return true;
}

static struct bucket **fill_from_origins(struct job *job, const bucket_list *buckets, int64_t size)
{
    struct bucket **slots = allocate(job, size, sizeof *slots);
    EACH (bucket, *buckets) {
        const struct symbol *symbol = first_symbol(bucket);
        int64_t slot =
            get_number(job, symbol->origin, KEY_slot, home_slot(job, symbol->name, size));
        if (slot < 0 || slot >= size || slots[slot])
            return NULL;
        slots[slot] = bucket;
    }
    return all_are_found(job, slots, size) ? slots : NULL;
}

struct bucket **fill_table(struct job *job, const bucket_list *buckets, int64_t size)
{
    struct bucket **slots = fill_from_origins(job, buckets, size);
    if (slots)
        return slots;
    slots = allocate(job, size, sizeof *slots);
    // Names that begin alike share a home, so each search resumes where the last from there ended.
    int64_t *taken = allocate(job, size, sizeof *taken);
    EACH (bucket, *buckets) {
        int64_t home = home_slot(job, first_symbol(bucket)->name, size);
        while (slots[(home + taken[home]) % size])
            taken[home]++;
        slots[(home + taken[home]) % size] = bucket;
    }
    return slots;
}
