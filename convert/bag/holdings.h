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

    // Once begin_adding has run:
    struct map taken;   // the paths of files and folders, in lower case
    struct map folders; // those from the host, by the path around each and then its own true name
    struct map inputs;  // by input_key
};

struct holdings read_holdings(struct bag *bag);

// For `archive --add`: records all the old files again, so that the new follow them. The holdings
// must be trusted.
void begin_adding(struct holdings *holdings);

// Whether that folder of the bag has a file that came with that name and those contents.
bool holds_input(const struct holdings *holdings, struct job *job, const char *path,
                 const char *source, const struct fixity *fixity);

// When the run's own files are staged and recorded: fails if committing them would lose anything,
// and otherwise records the old files that stay.
void settle_holdings(struct holdings *holdings);

#endif
