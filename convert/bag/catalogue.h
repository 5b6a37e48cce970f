// The catalogue: a JSON object a line, for each file and member that a run met.
#ifndef CONVERT_BAG_CATALOGUE_H
#define CONVERT_BAG_CATALOGUE_H

#include "convert/bag/file_fixity.h"
#include "convert/load/interface.h"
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
    const char *modified;     // on the host, in ISO 8601

    // These two are only read back. A line from release 0.1.0 is outdated: it has no components,
    // and the object stands for its only one.
    component_list components;
    bool outdated;
};

const char *catalogue_line(struct job *job, const struct entry *entry) FRESH;

// Whether the source was a file that the user gave: not a member, nor something that was found in
// the bag and so is its own source.
bool is_input(const struct entry *entry);

// NULL unless the line is sound. The entry has source, outcome, reason, path, format, fixity and
// `modified`, and a blank member if the source was one.
const struct entry *parse_entry(struct job *job, const char *text, bool with_components);

// Where the entry's file is on the host. Fails for a path that no bag of ours has.
const char *stored_path(struct job *job, const char *bag, const struct entry *entry) FRESH;

// Whether the path is that of a bag with a catalogue.
bool has_catalogue(struct job *job, const char *path);

// Calls `take` for each sound line of a bag's catalogue. The entry lasts as long as the job.
typedef void entry_taker(void *context, const struct entry *entry, const char *line);
// Returns the number of the first line that is not sound, or 0.
size_t read_catalogue(struct job *job, const char *bag, entry_taker *take, void *context);

#endif
