// The hash tables of the definitions. They add nothing to the model, so reading them means
// checking that they are what the definitions give, and noting where collisions put each name.
#include "formats/multics/keys.h"
#include "readers/multics/reader.h"

struct tables {
    struct reader *r;
    const struct cursor *window;
    int64_t at;
    struct value *origin;
};

static _Noreturn void disagree(const struct tables *t, int64_t at)
{
    cursor_fail(t->window, at, hash_entry_layout.name, "does not agree with the definitions");
}

// What a slot leads to is a definition, or else a table of duplicates that begins with one.
static struct listed *first_member(const struct tables *t, int64_t target)
{
    const struct map *definitions = &t->r->definitions_by_place;
    struct listed *item = map_find_number(definitions, target);
    if (item)
        return item;
    struct hash_entry entry = peek_hash_entry(t->window, WORDS(target) + hash_head_bits);
    return map_find_number(definitions, entry.definition);
}

static void expect_entry(const struct tables *t, int64_t at, int64_t definition,
                         const struct listed *block)
{
    struct hash_entry entry = get_hash_entry(t->window, at);
    if (entry.definition != definition || entry.block_header != (block ? block->at : 0))
        disagree(t, at);
}

static void read_duplicates(const struct tables *t, int64_t slot_at, const struct bucket *bucket)
{
    int64_t at = peek_hash_entry(t->window, slot_at).definition;
    expect_entry(t, slot_at, at, NULL);
    if (get_hash_head(t->window, WORDS(at)).count != (int64_t)bucket->members.count)
        disagree(t, slot_at);
    EACH (item, bucket->members)
        expect_entry(t, WORDS(at + 1 + item_index), item->at, item->block);
    set_number(t->r->job, &bucket->members.items[0]->symbol->origin, KEY_duplicates_at, at);
}

// Returns the table's size.
static int64_t read_table(const struct tables *t, int64_t at, const bucket_list *buckets,
                          bool of_segnames)
{
    struct job *job = t->r->job;
    int64_t size = get_hash_head(t->window, WORDS(at)).count, first = WORDS(at) + hash_head_bits;
    cursor_require(t->window, first, WORDS(size), hash_head_layout.name);
    if (!size || size < (int64_t)buckets->count)
        cursor_fail(t->window, WORDS(at), hash_head_layout.name,
                    "is too small for the definitions");
    for (int64_t slot = 0; slot < size; slot++) {
        int64_t target = peek_hash_entry(t->window, first + WORDS(slot)).definition;
        struct listed *item = target ? first_member(t, target) : NULL;
        if (item)
            set_unusual(job, &item->symbol->origin, KEY_slot, slot,
                        home_slot(job, item->symbol->name, size));
    }
    struct bucket **slots = fill_table(job, buckets, size);
    for (int64_t slot = 0; slot < size; slot++) {
        const struct listed *item = slots[slot] ? slots[slot]->members.items[0] : NULL;
        if (item && slots[slot]->members.count > 1)
            read_duplicates(t, first + WORDS(slot), slots[slot]);
        else
            expect_entry(t, first + WORDS(slot), item ? item->at : 0,
                         item && of_segnames ? item->block : NULL);
    }
    return size;
}

static void read_tables(void *context)
{
    struct tables *t = context;
    struct job *job = t->r->job;
    bucket_list names = name_buckets(job, &t->r->definitions);
    int64_t size = read_table(t, t->at, &names, false);
    set_number(job, &t->origin, KEY_at, t->at);
    set_unusual(job, &t->origin, KEY_size, size, usual_table_size(&names));
    if (!has_duplicates(&names))
        return;
    bucket_list segnames = segname_buckets(job, &t->r->definitions);
    size = read_table(t, t->at + 1 + size, &segnames, true);
    set_unusual(job, &t->origin, KEY_segname_size, size, usual_table_size(&segnames));
}

void read_hash_tables(struct reader *r)
{
    struct section *section = r->parts.section[DEFINITIONS];
    struct tables t = {.r = r, .window = &r->windows[DEFINITIONS]};
    struct definition_header header = peek_definition_header(t.window, 0);
    struct definition_header usual = {.first = header.first, .header_flags = NEW_AND_IGNORE};
    t.at = header.hash_table;
    if (t.at && cursor_optional(t.window, "hash table", read_tables, &t)) {
        usual.hash_table = t.at;
        set_value(r->job, &section->origin, KEY_hash_table, t.origin);
    } else {
        set_flag(r->job, &section->origin, KEY_no_hash_table, true);
    }
    note_oddities(r->job, &section->origin, &definition_header_layout, &header, &usual);
}
