// The catalogue: a JSON object a line, for each file and member that a run met.
#ifndef CONVERT_BAG_CATALOGUE_H
#define CONVERT_BAG_CATALOGUE_H

#include "convert/bag/file_fixity.h"
#include "ir/model.h"
#include "readers/container/container.h"

enum outcome {
    OUTCOME_CONVERTED, // stored as ELF; the next four are stored as they are
    OUTCOME_UNPACKED,
    OUTCOME_KEPT,
    OUTCOME_DAMAGED,
    OUTCOME_FAILED,  // it was read, but its ELF could not be made or did not check
    OUTCOME_SKIPPED, // this and the next are not stored
    OUTCOME_UNREADABLE,
    OUTCOME_COUNT,
};

extern const char *const outcome_names[OUTCOME_COUNT];

// Pointers are NULL where they do not apply.
struct entry {
    const char *source;
    enum outcome outcome;
    const char *reason;
    const char *path;     // of what is stored
    struct fixity fixity; // of the source, if something is
    const char *format;
    const struct member *member;
    const struct module *module;
    const struct listing *listing;
    const struct job *reader; // for its warnings
};

const char *catalogue_line(struct job *job, const struct entry *entry) FRESH;

// Calls `take` for each sound line of a bag's catalogue that has a stored file. It sets source,
// outcome, path and the digest; `member` tells whether the source was in a container.
typedef void entry_taker(void *context, const struct entry *entry, bool member);
void read_catalogue(struct job *job, const char *bag, entry_taker *take, void *context);

#endif
