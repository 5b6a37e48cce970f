// No table gives an entry's size. It reaches the next entry or the end of its component, and in
// PL/I no further than its own procedure does.
#include "formats/multics/code/procedures.h"
#include "formats/multics/tree/addressing.h"
#include "readers/multics/reader.h"

static int compare_offsets(const void *left, const void *right)
{
    const struct symbol *a = *(void *const *)left, *b = *(void *const *)right;
    return (a->offset > b->offset) - (a->offset < b->offset);
}

typedef LIST(struct symbol *) symbol_list;

static void reach_next_entry(struct section *text, const symbol_list *entries)
{
    int64_t next = text->size;
    for (size_t i = entries->count; i--;) {
        struct symbol *symbol = entries->items[i];
        if (i + 1 < entries->count && entries->items[i + 1]->offset > symbol->offset)
            next = entries->items[i + 1]->offset;
        struct range share = symbol->unit ? unit_range(symbol->unit, text) : (struct range){0};
        int64_t end = share.offset + share.size;
        symbol->size = (end > symbol->offset && end < next ? end : next) - symbol->offset;
    }
}

// A symbol may have another inside it. But where what lies inside has no name, the outer one ends
// there, or it would lend that code its own.
static void follow_procedures(struct reader *r, const symbol_list *entries)
{
    struct section *text = r->parts.section[TEXT];
    struct map named = {.job = r->job}, stretches = {.job = r->job};
    EACH (symbol, *entries)
        map_set_number(&named, symbol->offset, symbol);
    int64_t searched = 0; // components do not overlap, unless the bind map is damaged
    EACH (unit, r->module->units) {
        struct range share =
            r->format.bound ? unit_range(unit, text) : (struct range){text, 0, text->size};
        if (unit->language != LANGUAGE_PL1 || share.offset < searched)
            continue;
        searched = share.offset + share.size;
        stretch_list found =
            find_stretches(r->job, &text->contents, share.offset / WORD, searched / WORD, NULL);
        EACH (stretch, found) {
            map_set_number(&stretches, WORDS(stretch->entry), stretch);
            struct stretch *outer =
                map_find_number(&named, WORDS(stretch->entry)) ? NULL : stretch->around;
            for (; outer && outer->end > stretch->start; outer = outer->around)
                outer->end = stretch->start;
        }
    }
    EACH (symbol, *entries) {
        const struct stretch *stretch = map_find_number(&stretches, symbol->offset);
        if (stretch)
            symbol->size = WORDS(stretch->end - stretch->entry);
    }
}

void measure_entries(struct reader *r)
{
    struct section *text = r->parts.section[TEXT];
    symbol_list entries = {0};
    EACH (item, r->definitions)
        if (item->symbol->kind == SYMBOL_FUNCTION && item->symbol->section == text)
            APPEND(r->job, entries, item->symbol);
    SORT(entries, compare_offsets);
    reach_next_entry(text, &entries);
    follow_procedures(r, &entries);
}
