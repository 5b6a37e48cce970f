// Walks a tree on several threads, and hands in the results in the tree's own order, so that they
// are the same for any number of threads. Only a bounded number of results wait at any time.
#ifndef CONVERT_BAG_WALK_H
#define CONVERT_BAG_WALK_H

#include "ir/support/list.h"

// The nodes under one node.
struct branch {
    struct job *job; // which they live in: freed, unless NULL, when the last has been handed in
    LIST(void *) nodes;
};

struct walker {
    void *context;
    // Runs on any thread. Returns the node's result, and fills `under` if it has nodes under it.
    void *(*work)(void *context, void *node, struct branch *under);
    // Runs for every result, one at a time. Once it has returned false, no more work is begun.
    bool (*hand_in)(void *context, void *result);
};

void walk(const struct walker *walker, struct branch top, unsigned threads);

#endif
