// One run of `archive` over its inputs, as the user sees it: progress, messages and the summary.
// walk.c shares out the work, and item.c does it.
#ifndef CONVERT_BAG_RUN_H
#define CONVERT_BAG_RUN_H

#include "convert/bag/item.h"
#include "convert/command.h"

struct run {
    struct archiver archiver;
    struct bag *bag;
    bool terminal;  // standard error is one
    uint64_t files; // on the host, which only a terminal needs to know

    // The rest is private.
    uint64_t counts[OUTCOME_COUNT], warned, files_done;
    LIST(struct cause *) causes;
    struct map by_reason;
    bool stopped;
    int64_t progress_time;
};

// Stores and records the items and all under them. False, after a message, if it had to stop.
bool archive_all(struct run *run, struct branch top, unsigned threads);

enum status summarize(const struct run *run);

#endif
