// The threads of a symbol tree: the list of all tokens in order, the chain through the
// declarations of each name, and each block's shortcuts. They follow from the names and from where
// the records lie, as mst.pl1 makes them. The writer sets them from here, and the reader checks
// them against the same.
//
// Places count words in one symbol block.
#ifndef FORMATS_MULTICS_TREE_THREADS_H
#define FORMATS_MULTICS_TREE_THREADS_H

#include "formats/multics/tree/records.h"

struct threaded_token {
    const char *name;
    int64_t at;
    struct token record;          // set by work_out_threads
    struct threaded_node *latest; // likewise
};

struct threaded_node {
    int64_t at;
    struct threaded_token *token; // NULL if it has no name
    struct threaded_node *before; // of the same name; set by work_out_threads
};

struct threaded_block {
    int64_t at;
    LIST(struct threaded_node *) symbols; // its own list, in order
    struct block_shortcuts record;        // set by work_out_threads
};

struct threads {
    bool pascal;
    LIST(struct threaded_token *) tokens;
    LIST(struct threaded_node *) nodes;
    LIST(struct threaded_block *) blocks;
};

// Sorts the tokens and the nodes as it goes.
void work_out_threads(struct threads *threads);

// The `next` of a PL/I symbol node: 0 if the node before is out of reach, as in FORTRAN's tables.
int64_t same_name_link(const struct threaded_node *node);

// The same for a Pascal node, where it is an ordinary pointer.
int64_t same_name_pointer(const struct threaded_node *node);

#endif
