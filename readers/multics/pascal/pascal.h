// Reading Pascal's symbol nodes, which form a graph. tree/tree.c first notes every block's list.
// Then data.c reads the variables and types.c the types that they lead to, from a queue, so that a
// long chain of types needs no stack. What depends on the whole graph comes last: sizes, constants,
// and the words whose extent no node gives. this folder's tree.c puts the steps in order.
#ifndef READERS_MULTICS_PASCAL_PASCAL_H
#define READERS_MULTICS_PASCAL_PASCAL_H

#include "formats/multics/pascal/types.h"
#include "readers/multics/tree/tree.h"

// A place where a type is used, and what the node there says of the datum's size.
struct type_use {
    struct type **slot;
    struct read_node *target; // NULL for a type without a node
    int64_t size;             // 0 if it says nothing
    bool packed;
};

struct read_node {
    int64_t at;
    struct pascal_node node;
    const char *name;
    struct value **origin;
    struct threaded_node *threaded; // NULL until it has a part to play
    struct variable *variable;      // for a type too: its declaration
    struct type *type;              // that it defines
    struct scope *listed;           // in whose list it is
    bool is_read, is_member;

    LIST(struct type_use) uses;
    int64_t stated_bits; // of a record or set, the least that its uses give
    enum { UNSEEN, OPEN, FINITE, SIZED } progress;
    struct map fields; // of a record, by name
};

struct read_arm {
    struct variable *arm;
    int64_t set_at;
    struct read_node *selector;
};

struct pascal_reader {
    struct job *job;
    struct tree *tree;
    struct map by_place, simple_types;
    LIST(struct read_node *) nodes, listed, types;
    LIST(struct read_arm) arms;
    size_t types_read;
    int64_t words; // in all nodes so far
};

// The node at that place, read from the file only once.
struct read_node *pascal_node_at(struct pascal_reader *p, int64_t at) FRESH;

// Gives a node its part: the variable that it stands for, and the origin that keeps its place.
void adopt_node(struct pascal_reader *p, struct read_node *n, struct variable *variable,
                struct value **origin);

_Noreturn void node_fail(const struct pascal_reader *p, const struct read_node *n,
                         const char *message);

bool is_type_node(const struct read_node *n);

// Gives the node's type its kind and name. The rest waits for read_waiting_types.
struct type *type_of_node(struct pascal_reader *p, struct read_node *n) FRESH;
void read_waiting_types(struct pascal_reader *p);

// Sets `*use.slot` to the type that a code and a pointer of `n` give: NULL if both are 0.
void use_type(struct pascal_reader *p, struct read_node *n, int64_t code, int64_t pointer,
              struct type_use use);

// The node's size, if it gives one as a number.
int64_t stated_size(const struct read_node *n);

void require_finite_types(struct pascal_reader *p);
void settle_pascal_sizes(struct pascal_reader *p);

// The entity that has a bound, length, stride or offset, and the key under which it says more.
struct holder {
    struct value **attributes, **origin;
    const char *key;
};

const struct expr *read_quantity(struct pascal_reader *p, struct read_node *n, int64_t word,
                                 bool is_encoded, enum units units, struct holder holder);
const struct expr *read_node_offset(struct pascal_reader *p, struct read_node *n, enum units usual);
void read_pascal_variable(struct pascal_reader *p, struct read_node *n);
void read_constant_value(struct pascal_reader *p, struct read_node *n);

// Reads the tables of references and the sets of cases. `end` is where the relocation bits begin.
void read_loose_words(struct pascal_reader *p, int64_t end);

#endif
