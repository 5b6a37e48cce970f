// The halfwords of code and data that point into the tables: an entry's definition, a block's
// node, the variables of data-directed I/O. They are set once the tables have their places.
#include "formats/multics/keys.h"
#include "writers/multics/writer.h"

#include <inttypes.h>

// Whether the records of a table are still where the model's fields say.
static bool has_stayed(const struct writer *w, const struct section *table)
{
    if (table == w->parts.section[DEFINITIONS])
        return w->areas[DEFINITIONS]->kept;
    bool kept = w->areas[SYMBOL]->kept;
    EACH (block, w->blocks)
        kept &= block->area->kept;
    return kept;
}

// The start of a table, its header, never moves.
static void require_unmoved(const struct writer *w, const struct relocation *pointer, int64_t word,
                            bool stayed)
{
    int64_t header_bits =
        pointer->target == w->parts.section[SYMBOL] ? symbol_header_bits : definition_header_bits;
    if ((WORDS(word) >= header_bits || get_value(pointer->attributes, KEY_from_area)) && !stayed)
        fail(w->job,
             "word 0o%" PRIo64 " of %s points at something unknown in the section %s, which has "
             "had to be laid out afresh",
             pointer->offset / WORD, pointer->section->name, pointer->target->name);
}

static int64_t record_place(const struct writer *w, const struct relocation *pointer)
{
    const struct listed *item =
        pointer->symbol ? map_find_pointer(&w->listed, pointer->symbol) : NULL;
    int64_t place = item ? item->at : -1;
    if (!item && pointer->scope)
        place = get_flag(w->job, pointer->attributes, KEY_from_area)
                    ? type_node_offset(w, pointer->scope, pointer->variable)
                    : node_place(w, pointer->scope, pointer->variable);
    if (place < 0 || pointer->width != HALF)
        fail(w->job,
             "word 0o%" PRIo64 " of %s: a pointer into a table is a halfword, for a definition, "
             "scope or variable that is there",
             pointer->offset / WORD, pointer->section->name);
    return place;
}

void set_code_pointers(struct writer *w, const int64_t places[PART_COUNT])
{
    struct section *const *parts = w->parts.section;
    bool definitions_stayed = has_stayed(w, parts[DEFINITIONS]),
         symbols_stayed = has_stayed(w, parts[SYMBOL]);
    if (w->format.links_in_text && !definitions_stayed)
        fail(w->job,
             "links in the text point into the definitions, which have had to be laid out afresh");
    EACH (pointer, w->module->relocations) {
        bool into_symbols = pointer->target && pointer->target == parts[SYMBOL];
        if (pointer->kind == RELOCATION_LINK && into_symbols)
            require_unmoved(w, pointer, pointer->addend, symbols_stayed);
        if (pointer->kind != RELOCATION_RECORD || pointer->section->kind == SECTION_TABLE)
            continue;
        int64_t at =
            WORDS(places[pointer->section == parts[TEXT] ? TEXT : STATIC]) + pointer->offset;
        if (pointer->symbol || pointer->scope)
            image_put(w->job, &w->segment->image, at, HALF, record_place(w, pointer));
        else if (pointer->target)
            require_unmoved(w, pointer, (int64_t)image_get(&w->segment->image, at, HALF),
                            into_symbols ? symbols_stayed : definitions_stayed);
    }
}
