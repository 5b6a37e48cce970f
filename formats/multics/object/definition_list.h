// The threads and hash tables of the definitions follow from their order and their names. The
// writer works them out from here, and the reader checks them against the same.
#ifndef FORMATS_MULTICS_OBJECT_DEFINITION_LIST_H
#define FORMATS_MULTICS_OBJECT_DEFINITION_LIST_H

#include "formats/multics/object/records.h"

struct listed {
    struct symbol *symbol;
    int64_t at;

    // Set by thread_definitions.
    struct definition threads;  // forward, backward, segname; and a segment name's value
    const struct listed *block; // the first segment name of its block, or NULL
};

typedef LIST(struct listed *) definition_list;

static inline bool is_segment_name(const struct symbol *symbol)
{
    return symbol->kind == SYMBOL_MODULE;
}

// An old object may have definitions of either form.
bool has_old_definition(const struct parts *parts, const struct symbol *symbol);

// The part to whose relocation bits a definition of an old object leads, or PART_COUNT.
enum part old_stream_of(const struct parts *parts, const struct symbol *symbol);

// A block is the segment names of one unit, and the definitions after them. `end` is the place of
// the zero word that ends the list.
void thread_definitions(const definition_list *list, int64_t end);

// What one slot leads to: a definition, or a table of several with the same name.
struct bucket {
    definition_list members;
};

typedef LIST(struct bucket *) bucket_list;

// Those of the table of entry names, or of the table of segment names. The second is there only
// to tell duplicates in the first apart.
bucket_list name_buckets(struct job *job, const definition_list *list);
bucket_list segname_buckets(struct job *job, const definition_list *list);

bool has_duplicates(const bucket_list *buckets);

// The size that the binder would choose.
int64_t usual_table_size(const bucket_list *buckets);

// Gives `size` slots, which must be at least as many as the buckets. A bucket stands in the slot
// that its first member's origin names, if a search would find them all so.
struct bucket **fill_table(struct job *job, const bucket_list *buckets, int64_t size);

#endif
