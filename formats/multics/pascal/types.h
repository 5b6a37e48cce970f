// What the reader and the writer both know of Pascal's types: those that need no node, the sizes
// of MTB 632's Appendix A, and the units in which the compiler gives offsets and strides.
#ifndef FORMATS_MULTICS_PASCAL_TYPES_H
#define FORMATS_MULTICS_PASCAL_TYPES_H

#include "formats/multics/pascal/records.h"

// A file is a pointer to a status block whose form is no standard.
#define PASCAL_FILE_ENCODING "multics-pascal"

// integer, real, char, boolean or text. Any other code gives an opaque type that keeps it.
struct type *pascal_simple_type(struct job *job, int64_t code);

// The reverse, or -1 for a type that needs a node.
int64_t pascal_simple_code(struct job *job, const struct type *type);

// A packed datum has a type of its own width: a nameless alias with a size. This looks past it.
const struct type *without_width(const struct type *type);

// The type behind any aliases and subranges, or NULL.
const struct type *pascal_host_type(const struct type *type);

// The size of an unpacked datum of a type that packing makes narrower, or 0 for any other type.
// A set has none, since the MTB and the compiler disagree about it.
int64_t unpacked_bits(const struct type *type);

// How many ordinals, from 0, a set has a bit for; and the size that Appendix A then gives it.
int64_t pascal_set_length(const struct type *set);
int64_t pascal_set_bits(int64_t length);

// What a node's size says of a datum of `bits`: a number's precision, or else all of them.
int64_t pascal_size_of(const struct type *type, int64_t bits);

// The compiler's units for an array's strides.
enum units pascal_array_units(const struct type *array);

// The compiler's sets of cases for a tag of this type: the value of the first bit, and their size.
struct case_sets {
    int64_t first, words;
};
struct case_sets usual_case_sets(const struct type *tag);

// Whether a unit's symbol tree has Pascal's nodes rather than PL/I's.
bool has_pascal_nodes(struct job *job, const struct unit *unit);

#endif
