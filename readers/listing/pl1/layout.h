// From a declaration to a type, laid out as the Multics PL/I compiler does, and checked against
// the table of names.
#ifndef READERS_LISTING_PL1_LAYOUT_H
#define READERS_LISTING_PL1_LAYOUT_H

#include "readers/listing/pl1/program.h"

struct laid_out {
    struct type *type;
    bool adjustable;   // an extent is not known to be constant
    bool names_extent; // an extent is constant, but is given by a name
};

// The type lies in `job`. `declared` and `statement` are NULL if the source does not tell.
struct laid_out type_of_name(struct job *job, struct program *program,
                             const struct listed_name *name, const struct declared *declared,
                             const struct statement *statement);

// `attributes` is the text of a `returns` option.
struct type *type_of_result(struct job *job, struct program *program, const char *attributes);

// Evaluates whole numbers, named constants, + - * and `divide`. False for anything else.
bool constant_at(struct program *program, const struct source_block *block, struct tokens *t,
                 int64_t *value, bool *named);

#endif
