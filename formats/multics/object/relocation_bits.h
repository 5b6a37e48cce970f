// Relocation bits give a code to each halfword of a section. In the model, those of code and
// static data are relocations. Those of the tables follow from the records, so the model has no
// need of them: the writer works them out from here, and the reader checks them against the same.
#ifndef FORMATS_MULTICS_OBJECT_RELOCATION_BITS_H
#define FORMATS_MULTICS_OBJECT_RELOCATION_BITS_H

#include "formats/multics/object/block_records.h"

enum relocation_code {
    REL_ABSOLUTE = 0,
    REL_TEXT = 020,
    REL_NEGATIVE_TEXT,
    REL_LINK_18,
    REL_NEGATIVE_LINK_18,
    REL_LINK_15,
    REL_DEFINITIONS,
    REL_SYMBOL,
    REL_NEGATIVE_SYMBOL,
    REL_STATIC_18,
    REL_STATIC_15,
    REL_SELF,
    REL_EXPANDED_ABSOLUTE = 036,
};

enum { REL_CODE_BITS = 5, REL_COUNT_BITS = 10, SHORT_FIELD = 15 };

// The code of each halfword.
typedef LIST(uint8_t) code_list;

// The sections that have relocation bits, in the order of their streams.
enum { STREAM_COUNT = 4 };
extern const enum part streams[STREAM_COUNT];

// The field of a block's header that leads to a stream.
int64_t *stream_pointer(struct symbol_header *header, size_t index);

// A run of absolute halfwords may be a bit each, or expanded: a code and a count. Translators
// differ in which they choose.
struct run_style {
    int64_t least_expanded;
    struct value *expanded; // or, if not NULL, a [first halfword, count] for each expanded item
};

enum { USUAL_LEAST_EXPANDED = 16, PASCAL_LEAST_EXPANDED = 15, NEVER_EXPANDED = 1 << 20 };

// Returns the count of bits, which it writes from bit 0 of `out`.
int64_t encode_codes(struct job *job, const code_list *codes, struct run_style style,
                     struct image *out);

// The code that a relocation of the text or of static data has unless its attributes give
// another, or REL_ABSOLUTE if Multics has none for it.
enum relocation_code usual_relocation_code(const struct parts *parts,
                                           const struct relocation *relocation);

// Sets the codes of the relocations that a section's stream covers. Fails for one that has none.
void mark_relocations(const struct module *module, const struct parts *parts, enum part part,
                      code_list *codes);

// Adds absolute halfwords until there are `count`.
void extend_codes(struct job *job, code_list *codes, size_t count);

// Sets the codes of the records among `claims` that lie in a table. The table begins at bit
// `start` of the image that the claims refer to, and `codes` has an item for each of its halfwords.
// The definitions, if they are in that image, begin at bit `definitions`.
void mark_records(const struct claim *claims, size_t count, const struct image *image,
                  int64_t start, int64_t definitions, code_list *codes);

#endif
