// The two halves of the join of a PL/I listing.
#ifndef READERS_LISTING_JOIN_PL1_H
#define READERS_LISTING_JOIN_PL1_H

#include "readers/listing/join/joiner.h"
#include "readers/listing/pl1/program.h"

// Gives each of the program's blocks that has code its scope.
void join_blocks(struct joiner *j, struct program *program);

// For a listing whose source is lost: a procedure for each entry. Returns the outermost, or NULL.
struct scope *join_bare_entries(struct joiner *j);

#endif
