// Writing one unit's symbol tree. tree.c has the blocks and the tokens, symbol_node.c PL/I's
// symbols and pascal/nodes.c Pascal's. The tree is planned once. In each pass its nodes are then
// located, threaded and written.
#ifndef WRITERS_MULTICS_TREE_TREE_H
#define WRITERS_MULTICS_TREE_TREE_H

#include "formats/multics/tree/node_fields.h"
#include "formats/multics/tree/threads.h"
#include "writers/multics/writer.h"

// The name of a node, and the place that its origin gives for it.
struct name {
    const char *text; // NULL if it has none
    const struct value *origin;
    struct planned_token *token; // set in each pass
};

struct planned_token {
    struct threaded_token threaded;
    const struct name *first; // of the names that share it
    bool written;
};

struct planned_symbol {
    const struct variable *variable;
    const struct planned_block *block;
    const char *path; // from its block
    struct name name;
    struct threaded_node threaded; // its place, in each pass
    struct node_fields fields;
    LIST(struct planned_symbol *) members;
};

struct planned_block {
    const struct scope *scope;
    const struct planned_block *father;
    const struct block *block;
    size_t number; // among the tree's blocks
    struct name name;
    struct threaded_block threaded;
    LIST(struct planned_symbol *) symbols;
    LIST(struct planned_block *) sons;
    struct map by_path; // its symbols and their members
};

struct planned_tree {
    struct job *job;
    struct writer *writer;
    const struct block *block;
    struct addressing addressing;
    LIST(struct planned_block *) blocks;   // in order, the root first
    LIST(struct planned_symbol *) symbols; // members too
    struct pascal_writer *pascal;          // if set, it has the symbols
    int64_t statement_map;
};

// Adds a symbol, whose node and members are then the caller's to plan.
struct planned_symbol *add_planned_symbol(struct planned_tree *t, struct planned_block *block,
                                          const struct variable *variable,
                                          const struct planned_symbol *parent);

// As find_variable finds it, or NULL.
const struct planned_symbol *find_planned_symbol(const struct planned_block *block,
                                                 const char *path);

// Gives a name its token, among `tokens` by text, and adds a new one to the threads.
struct threaded_token *share_token(struct planned_tree *t, struct name *name, struct map *tokens,
                                   struct threads *threads);

// Writes the name's token unless that is done, and returns the pointer to it from a node.
int64_t write_name(struct planned_tree *t, struct name *name, int64_t node);

static inline struct place symbol_place(const struct planned_symbol *symbol, const char *key)
{
    return (struct place){symbol, symbol->variable->origin, key, 0};
}

struct planned_symbol *plan_pl1_symbol(struct planned_tree *t, struct planned_block *block,
                                       const struct variable *variable,
                                       const struct planned_symbol *parent);

// `brother` is NULL for the last of a list.
void write_pl1_symbol(struct planned_tree *t, struct planned_symbol *symbol, int64_t father,
                      const struct planned_symbol *brother);

// The same three steps for all of Pascal's nodes at once.
struct pascal_writer *plan_pascal_nodes(struct planned_tree *t) FRESH;
void locate_pascal_nodes(struct planned_tree *t, struct map *tokens, struct threads *threads);
void write_pascal_nodes(struct planned_tree *t);

// The places of the node of a `with` block's record, of a variable's node, and of the node of that
// variable's type; -1 if there is none.
int64_t pascal_record_place(const struct planned_tree *t, const struct planned_block *block);
int64_t pascal_symbol_place(const struct planned_tree *t, const struct planned_block *block,
                            const char *name, bool of_type);

#endif
