// Builds trees of entries, and flattens them into words.
#include "formats/mcp/keys.h"
#include "writers/mcp/writer.h"

#include <string.h>

struct mcp_entry *mcp_leaf(struct job *job, enum subclass subclass, enum slot slot,
                           struct image words)
{
    struct mcp_entry *entry = NEW(job, struct mcp_entry);
    *entry = (struct mcp_entry){.keyword.subclass = subclass, .words = words, .slot = slot};
    return entry;
}

struct mcp_entry *mcp_word_leaf(struct job *job, enum subclass subclass, enum slot slot,
                                uint64_t word)
{
    struct image words = mcp_no_words();
    mcp_append(job, &words, word);
    return mcp_leaf(job, subclass, slot, words);
}

struct mcp_entry *mcp_tree(struct job *job, struct keyword keyword, enum slot slot,
                           entry_list children)
{
    struct mcp_entry *entry = NEW(job, struct mcp_entry);
    *entry = (struct mcp_entry){keyword, .is_tree = true, .children = children, .slot = slot};
    return entry;
}

static entry_list by_slots(struct job *job, const entry_list *entries, struct mcp_entry *optional)
{
    entry_list sorted = {0};
    for (const char *slot = SLOT_ORDER; *slot; slot++) {
        if (optional && (char)optional->slot == *slot)
            APPEND(job, sorted, optional);
        EACH (entry, *entries)
            if ((char)entry->slot == *slot)
                APPEND(job, sorted, entry);
    }
    return sorted;
}

// The next entry in that slot, looking from `*next` on.
static struct mcp_entry *take_from_slot(const entry_list *entries, char slot, size_t *next)
{
    while (*next < entries->count)
        if ((char)entries->items[(*next)++]->slot == slot)
            return entries->items[*next - 1];
    return NULL;
}

entry_list mcp_arrange(struct job *job, const entry_list *entries, const struct value *origin,
                       struct mcp_entry *optional, bool usual)
{
    const char *order = get_text(job, origin, KEY_order, NULL), *slots = SLOT_ORDER;
    size_t next[sizeof SLOT_ORDER] = {0};
    struct mcp_entry *untaken = optional;
    entry_list arranged = {0};
    for (; order && *order && strchr(slots, *order); order++) {
        struct mcp_entry *entry = untaken;
        if (entry && (char)entry->slot == *order)
            untaken = NULL;
        else if (!(entry = take_from_slot(entries, *order, &next[strchr(slots, *order) - slots])))
            break;
        APPEND(job, arranged, entry);
    }
    if (order && !*order && arranged.count == entries->count + (untaken != optional))
        return arranged;
    return by_slots(job, entries, usual ? optional : NULL);
}

static void flatten(struct job *job, const entry_list *entries, struct image *words)
{
    EACH (entry, *entries) {
        int64_t at = image_bits(words);
        if (entry->is_raw) {
            image_paste(job, words, at, &entry->words);
            continue;
        }
        mcp_append(job, words, 0);
        flatten(job, &entry->children, words);
        image_paste(job, words, image_bits(words), &entry->words);
        struct keyword keyword = entry->keyword;
        enum length length = class_of(entry)->length;
        if (length == LENGTH_N || length == LENGTH_N_IS_1)
            keyword.count = (image_bits(words) - at) / WORD_BITS - 1;
        put_keyword(job, words, at, &keyword);
    }
}

struct image mcp_flatten(struct job *job, const entry_list *entries)
{
    struct image words = mcp_no_words();
    flatten(job, entries, &words);
    return words;
}

void mcp_pad(struct job *job, struct image *words, const struct value *origin)
{
    int64_t zeros = get_number(job, origin, KEY_zero_words, 0);
    if (zeros > 0 && zeros < (int64_t)SECTOR_LIMIT * SECTOR_WORDS)
        image_extend(job, words, image_bits(words) + zeros * WORD_BITS);
}
