// Changing a bag in one step, whenever the run is killed or the power fails.
//
// A run stages its files under BAG_DRAFT, which no reader of the bag looks at, and which the next
// run discards. To commit, it forces all to disk and renames the draft to BAG_UNFINISHED. From then
// on the change will happen: the staged files are moved into place, by this run or the next, and
// the folder goes last. An empty BAG_UNFINISHED marks a new bag that is being filled.
#ifndef CONVERT_BAG_COMMIT_H
#define CONVERT_BAG_COMMIT_H

#include "convert/bag/bag.h"

// The part of the draft that mirrors the bag.
#define BAG_STAGE BAG_DRAFT "/ready"

void mark_unfinished(const struct bag *bag);

// Unless it is committed, the draft is removed when the bag's job ends.
void begin_draft(struct bag *bag);
void commit_draft(const struct bag *bag);

// Does nothing unless a draft has been committed and not yet moved into place.
void complete_commit(const struct bag *bag);

#endif
