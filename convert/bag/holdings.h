// What a bag held before a run, and the one rule about it: a file of the payload is replaced only
// when what it holds is proved to be kept.
//
// The proof comes from the files. The old manifest and catalogue count only if the tag manifest
// vouches for both.
#ifndef CONVERT_BAG_HOLDINGS_H
#define CONVERT_BAG_HOLDINGS_H

#include "convert/bag/bag.h"

struct holdings {
    struct bag *bag;
    bool trusted;
    struct manifest manifest; // these two are empty unless it is
    LIST(const struct entry *) entries;
    struct map by_path; // the entries
};

struct holdings read_holdings(struct bag *bag);

// When the run's own files are staged and recorded: fails if committing them would lose anything,
// and otherwise records the old files that stay.
void settle_holdings(struct holdings *holdings);

#endif
