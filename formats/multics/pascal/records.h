// Pascal's symbol nodes: MTB 632, "Pascal Symbol Tables", as pascal_symbol_node.incl.pl1 and
// pascal_ref_info.incl.pl1 amend it. A node is a header and then those items that the header's
// flags ask for, in the order below. Pointers are as in tree/records.h.
#ifndef FORMATS_MULTICS_PASCAL_RECORDS_H
#define FORMATS_MULTICS_PASCAL_RECORDS_H

#include "formats/multics/tree/records.h"

// clang-format off
#define PASCAL_HEADER(F) \
    F(version_flag, 0, 1, UNSIGNED) \
    F(aligned, 1, 1, UNSIGNED) \
    F(packed, 2, 1, UNSIGNED) \
    F(in_with_block, 3, 1, UNSIGNED) \
    F(has_name, 4, 1, UNSIGNED) \
    F(has_base_type, 5, 1, UNSIGNED) \
    F(has_address, 6, 1, UNSIGNED) \
    F(has_father, 7, 1, UNSIGNED) \
    F(has_son, 8, 1, UNSIGNED) \
    F(has_successor, 9, 1, UNSIGNED) \
    F(has_size, 10, 1, UNSIGNED) \
    F(has_offset, 11, 1, UNSIGNED) \
    F(has_limits, 12, 1, UNSIGNED) \
    F(has_array, 13, 1, UNSIGNED) \
    F(has_variants, 14, 1, UNSIGNED) \
    F(size_is_encoded, 15, 1, UNSIGNED) \
    F(header_pad, 16, 2, UNSIGNED) \
    F(version, 18, 18, SIGNED) \
    HALVES(F, type, type_offset, 36)
RECORD(pascal_header, "Pascal node", WORDS(2), PASCAL_HEADER)

#define PASCAL_NAME(F) HALVES(F, name, next_declaration, 0)
RECORD(pascal_name, "Pascal node's name", WORD, PASCAL_NAME)

#define PASCAL_BASE_TYPE(F) HALVES(F, base_type, base_type_offset, 0)
RECORD(pascal_base_type, "Pascal node's base type", WORD, PASCAL_BASE_TYPE)

#define PASCAL_ADDRESS(F) \
    F(location, 0, 18, UNSIGNED) \
    F(class, 18, 6, UNSIGNED) \
    F(units, 24, 3, UNSIGNED) \
    F(offset_is_encoded, 27, 1, UNSIGNED) \
    F(address_pad, 28, 8, UNSIGNED)
RECORD(pascal_address, "Pascal node's address", WORD, PASCAL_ADDRESS)

#define PASCAL_FATHER(F) HALVES(F, father, brother, 0)
RECORD(pascal_father, "Pascal node's father and brother", WORD, PASCAL_FATHER)

#define PASCAL_SON(F) F(son, 0, 18, UNSIGNED) F(level, 18, 6, UNSIGNED) F(son_pad, 24, 12, UNSIGNED)
RECORD(pascal_son, "Pascal node's son", WORD, PASCAL_SON)

#define PASCAL_SUCCESSOR(F) HALVES(F, father_type, successor, 0)
RECORD(pascal_successor, "Pascal node's successor", WORD, PASCAL_SUCCESSOR)

#define PASCAL_SIZE(F) F(size, 0, 36, SIGNED)
RECORD(pascal_size, "Pascal node's size", WORD, PASCAL_SIZE)

#define PASCAL_OFFSET(F) F(offset, 0, 36, SIGNED)
RECORD(pascal_offset, "Pascal node's offset", WORD, PASCAL_OFFSET)

#define PASCAL_LIMITS(F) \
    F(lower_is_encoded, 0, 1, UNSIGNED) \
    F(upper_is_encoded, 1, 1, UNSIGNED) \
    F(limits_pad, 2, 34, UNSIGNED) \
    F(lower, 36, 36, SIGNED) \
    F(upper, 72, 36, SIGNED)
RECORD(pascal_limits, "Pascal node's subrange limits", WORDS(3), PASCAL_LIMITS)

// Followed by the bounds of each dimension.
#define PASCAL_ARRAY(F) \
    F(ndims, 0, 6, UNSIGNED) \
    F(array_units, 6, 3, UNSIGNED) \
    F(virtual_origin_is_encoded, 9, 1, UNSIGNED) \
    F(array_pad, 10, 26, UNSIGNED) \
    F(virtual_origin, 36, 36, SIGNED)
RECORD(pascal_array, "Pascal node's array information", WORDS(2), PASCAL_ARRAY)

#define PASCAL_BOUNDS(F) \
    F(lower, 0, 36, SIGNED) \
    F(upper, 36, 36, SIGNED) \
    F(multiplier, 72, 36, SIGNED) \
    HALVES(F, subscript_type, subscript_type_offset, 108) \
    F(lower_is_encoded, 144, 1, UNSIGNED) \
    F(upper_is_encoded, 145, 1, UNSIGNED) \
    F(multiplier_is_encoded, 146, 1, UNSIGNED) \
    F(bounds_pad, 147, 33, UNSIGNED)
RECORD(pascal_bounds, "Pascal node's bounds", WORDS(5), PASCAL_BOUNDS)

// Followed by the cases.
#define PASCAL_VARIANTS(F) \
    HALVES(F, number_of_variants, variants_pad, 0) \
    F(first_value_in_set, 36, 36, SIGNED)
RECORD(pascal_variants, "Pascal node's variant information", WORDS(2), PASCAL_VARIANTS)

#define PASCAL_CASE(F) HALVES(F, set_offset, first_field, 0)
RECORD(pascal_case, "Pascal node's case", WORD, PASCAL_CASE)

// Unlike PL/I's, it has no mark of its own: a flag elsewhere in the node says that it is one.
#define PASCAL_ENCODED(F) \
    F(code, 0, 6, UNSIGNED) F(n1, 6, 6, UNSIGNED) F(n2, 12, 6, UNSIGNED) F(n3, 18, 18, UNSIGNED)
RECORD(pascal_encoded, "Pascal encoded value", WORD, PASCAL_ENCODED)

// With -ref_table, the word before the node of a variable or procedure. It leads to one bit,
// `set_in_value_section`, which the references follow without padding.
#define PASCAL_REFERENCES(F) HALVES(F, place, count, 0)
RECORD(pascal_references, "Pascal reference table's header", WORD, PASCAL_REFERENCES)

#define PASCAL_REFERENCE(F) F(modified, 0, 1, UNSIGNED) F(map_index, 1, 18, UNSIGNED)
RECORD(pascal_reference, "Pascal reference", 19, PASCAL_REFERENCE)

// Follows the owner in the node of a `with` block. `with_string` leads to a bare ACC string.
#define WITH_BLOCK(F) HALVES(F, with_string, real_level_1, 0)
RECORD(with_block, "with block's text and record", WORD, WITH_BLOCK)

// In a descriptor of type 58, follows the bounds. The offset counts from the compiler area.
#define EXTENDED_TYPE(F) HALVES(F, real_type, type_offset, 0)
RECORD(extended_type, "descriptor's extended type", WORD, EXTENDED_TYPE)
// clang-format on

// Labels and procedures have the codes of data_types.h.
enum pascal_code {
    PASCAL_INTEGER = 1,
    PASCAL_REAL = 4,
    PASCAL_POINTER_TYPE = 64,
    PASCAL_CHAR,
    PASCAL_BOOLEAN,
    PASCAL_FILE_TYPE,
    PASCAL_RECORD_TYPE,
    PASCAL_SET_TYPE,
    PASCAL_ENUMERATED_TYPE,
    PASCAL_ELEMENT,
    PASCAL_ENUMERATED_INSTANCE,
    PASCAL_USER_TYPE, // an array, a subrange or an alias
    PASCAL_USER_INSTANCE,
    PASCAL_TEXT,
    PASCAL_PROCEDURE_TYPE,
    PASCAL_VARIABLE_FORMAL,
    PASCAL_VALUE_FORMAL,
    PASCAL_PROCEDURE_FORMAL,
    PASCAL_PROCEDURE_PARAMETER,
    PASCAL_STRING_TYPE = 87,
};

enum block_type { BLOCK_EXTERNAL = 1, BLOCK_INTERNAL, BLOCK_QUICK, BLOCK_BEGIN, BLOCK_WITH };

enum {
    VALUE_OF_NODE = 16, // the code of an encoded value: n2 bits, signed if n1, of the node at n3
    PASCAL_SET_BITS = WORDS(8),
    PASCAL_PROCEDURE_BITS = WORDS(6),
    FIRST_REFERENCE = 1, // its bit
};

struct pascal_node {
    struct pascal_header header;
    struct pascal_name name;
    struct pascal_base_type base;
    struct pascal_address address;
    struct pascal_father father;
    struct pascal_son son;
    struct pascal_successor successor;
    struct pascal_size size;
    struct pascal_offset offset;
    struct pascal_limits limits;
    struct pascal_array array;
    struct pascal_variants variants;
    struct pascal_bounds *bounds;
    struct pascal_case *cases;
};

// One record of a node.
struct pascal_item {
    const struct layout *layout;
    void *record;
    int64_t index; // of its dimension or case, or -1
    size_t step;   // private
};

// Steps through the records of a node, from an item that is all zeros. Each step looks only at
// the records before it, so they may be filled in on the way; it makes `bounds` and `cases` if
// they are not there.
bool next_pascal_item(struct job *job, struct pascal_node *node, struct pascal_item *item);

// Between a field of units, whose first bit is the MTB's `use_digit`, and what it means.
enum units pascal_units(int64_t field);
int64_t pascal_units_field(enum units units);

// Between an encoded value below 16 and the word that stands for it in a PL/I node.
uint64_t pascal_to_pl1_value(struct job *job, struct pascal_encoded value);
int64_t pl1_to_pascal_value(struct job *job, uint64_t word, int64_t *is_encoded);

#endif
