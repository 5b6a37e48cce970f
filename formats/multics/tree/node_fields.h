// What the PL/I symbol node of a variable holds, all but its pointers to other records. The
// writer writes these fields. The reader works them out again from the variable that it has made,
// and so finds the oddities.
#ifndef FORMATS_MULTICS_TREE_NODE_FIELDS_H
#define FORMATS_MULTICS_TREE_NODE_FIELDS_H

#include "formats/multics/tree/addressing.h"

enum { MOST_DIMENSIONS = 63 };

struct node_fields {
    struct symbol_node node;
    struct symbol_size size;
    struct symbol_offset offset;
    struct virtual_origin origin;
    struct bounds *bounds; // node.ndims of them

    // Names that the node's pointers lead to, as find_variable takes them.
    const char *base_pointer; // in `location`
    const char *area;         // in `size`

    const struct type *element; // behind any dimensions; NULL for an entry or a scalar label

    // What its members take over.
    const struct expr *start;            // its offset from the start of the outermost structure
    LIST(struct dimension *) dimensions; // the inherited ones first
};

// `parent` is that of the structure around a member, or NULL. Fails for what a node cannot hold.
struct node_fields describe_node(const struct addressing *a, const struct variable *variable,
                                 const struct node_fields *parent);

// Which parts follow the first four words.
bool node_has_size(const struct symbol_node *node);
bool node_has_offset(const struct symbol_node *node);

// The sum of each lower bound times its stride, if a node can hold that; otherwise NULL.
const struct expr *usual_virtual_origin(struct job *job, struct dimension *const *dimensions,
                                        size_t count);

// The units that a node usually gives an array's strides and virtual origin in.
enum units usual_array_units(struct dimension *const *dimensions, size_t count,
                             const struct expr *virtual_origin);

enum units units_of_field(const struct symbol_node *node, int64_t field);

// Puts back the oddities that a variable's attributes keep.
void restore_habits(struct job *job, const struct value *attributes, struct node_fields *f);

#endif
