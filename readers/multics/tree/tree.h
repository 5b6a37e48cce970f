// Reading one unit's symbol tree. tree.c walks the blocks and keeps the tokens; symbol_node.c
// reads PL/I's symbols, and pascal.h has Pascal's. Places count words in the unit's symbol block.
#ifndef READERS_MULTICS_TREE_TREE_H
#define READERS_MULTICS_TREE_TREE_H

#include "formats/multics/tree/addressing.h"
#include "formats/multics/tree/threads.h"
#include "readers/multics/reader.h"

struct name_use {
    struct threaded_token *token;
    struct value **origin; // of the entity that has the name
};

struct tree {
    struct job *job;
    const struct cursor *window;
    struct unit *unit;
    struct addressing addressing;
    int64_t statement_map; // 0 if there is none

    struct map places; // every node read so far, to its struct tree_place
    struct map tokens; // by place, to struct threaded_token
    struct map names;  // for find_variable
    LIST(struct name_use) name_uses;
    struct threads threads;
    LIST(struct read_block *) blocks;
    LIST(struct read_symbol *) symbols; // the outermost ones
    struct pascal_reader *pascal;       // NULL if the symbols are PL/I's
};

// Notes that a node is there. Fails if another pointer has led to it already.
struct tree_place *visit_node(struct tree *t, int64_t at, const char *what,
                              struct tree_place place);

// The name that a node's pointer leads to; NULL if the pointer is 0.
struct threaded_token *read_name(struct tree *t, int64_t node, int64_t pointer,
                                 struct value **origin);

struct threaded_node *add_threaded_node(struct tree *t, int64_t at, struct threaded_token *token);

// Reads a symbol of a block's list, and its members, into `scope`. Sets the pointer to its brother.
struct threaded_node *read_pl1_symbol(struct tree *t, int64_t at, int64_t father,
                                      struct scope *scope, int64_t *brother);

// Once all nodes are read and threaded: follows their pointers to each other, and notes oddities.
void finish_pl1_symbols(struct tree *t);

// The same for Pascal, whose lists are only noted at first. read_pascal_nodes then reads them and
// all that they lead to, and check_pascal_nodes notes the oddities once they are threaded.
struct pascal_reader *new_pascal_reader(struct tree *t) FRESH;
struct threaded_node *note_pascal_symbol(struct tree *t, int64_t at, struct scope *scope,
                                         int64_t *brother);
struct type *note_pascal_record(struct tree *t, int64_t at) FRESH;
void read_pascal_nodes(struct tree *t, int64_t end);
void check_pascal_nodes(struct tree *t);

#endif
