// Every kind of BindInfo entry: the universal classes, and the subclasses of class 0.
//
// Nothing in an entry says whether it holds other entries or data, so this table must. An entry
// of class 0 states a fact about its parent. An entry of any other class is an item, which is
// something that the program declares; its subclass is its type, and an odd class is the even one
// below it, called by name.
#ifndef FORMATS_MCP_CLASSES_H
#define FORMATS_MCP_CLASSES_H

#include "formats/mcp/layouts.h"

enum universal_class {
    UC_INFO = 0,
    UC_OPERAND_48 = 2,
    UC_OPERAND_96 = 4,
    UC_SINGLE_DESCRIPTOR = 6,
    UC_DOUBLE_DESCRIPTOR = 10,
    UC_STRING_DESCRIPTOR = 14,
    UC_SUBROUTINE = 18,
    UC_FUNCTION = 20,
    UC_FILE = 22,
    UC_DESCRIPTOR_PAIR = 26,
    UC_INTRINSIC_SUBROUTINE = 34,
    UC_INTRINSIC_FUNCTION = 36,
    UC_STRING = 42,
    UC_STRING_ARRAY = 44,
    UC_STRING_PROCEDURE = 46,
    UC_LIBRARY_ENTRYPOINT = 56,
    UC_EXPORTED = 58,
    UC_LAST = 100,
    UC_BY_NAME = 1, // added to a class
};

enum subclass {
    SC_IDENTIFIER = 1,
    SC_ADDRESS_COUPLES = 2,
    SC_PARAMETER_LIST = 3,
    SC_GLOBAL_DIRECTORY = 4,
    SC_D1_REFERENCES = 5,
    SC_GLOBAL_REFERENCES = 6,
    SC_PARAMETER_COUNT = 9,
    SC_OWN_DIRECTORY = 11,
    SC_OWN_REFERENCES = 12,
    SC_STACK_ARRAY = 13,
    SC_DIMENSIONS = 15,
    SC_DIMENSION_SIZES = 16,
    SC_FIRST_EXECUTABLE = 19,
    SC_UNBOUNDED_DIMENSIONS = 27,
    SC_LOCAL_DIRECTORY = 33,
    SC_PROCEDURE_DIRECTORY = 34,
    SC_MESSAGE_ARRAY = 65,
    SC_MEMORY_MODEL = 84,
    SC_LAST = 123,

    SC_REAL = 1, // of an item: the only type whose number is known
};

enum contents {
    CONTENTS_WORDS, // a leaf that the spec does not describe
    CONTENTS_TREE,
    CONTENTS_INTEGERS,
    CONTENTS_FIELDS, // one word, with a layout
    CONTENTS_COUPLES,
    CONTENTS_POINTERS,
    CONTENTS_REFERENCES, // pointers to the operators that refer to an item
    CONTENTS_STANDARD_NAME,
    CONTENTS_SIMPLE_NAME, // perhaps with a type description after it
    CONTENTS_LOCATOR,
    CONTENTS_MESSAGE_ARRAY, // pointers, and a simple-form name
    CONTENTS_PARTS,         // different things, one after another
    CONTENTS_GROUPS,        // the same, repeated
};

enum part_form {
    PART_COUPLE,
    PART_POINTER,
    PART_STACK_POINTER, // in which bit 46 chooses the software stack
    PART_INTEGER,
    PART_NAME,   // in standard form, or else in simple form
    PART_STRING, // in simple form
};

// An entry may lack its last parts.
struct part {
    const char *key; // NULL ends a list
    enum part_form form;
};

// Indexed by the value of (0,84), and ended by NULL.
extern const char *const mcp_memory_models[];

// How many words follow the keyword, whose count is N.
enum length {
    LENGTH_N,
    LENGTH_N_IS_1,     // N, which the spec gives as 1
    LENGTH_1,          // one, for N is the size of what that word locates
    LENGTH_N_AND_NAME, // N, and then a simple-form name
};

// What an item holds: itself, in its elements, or as its result.
enum element {
    ELEMENT_NONE,
    ELEMENT_SINGLE,
    ELEMENT_DOUBLE,
    ELEMENT_CHARACTER,
    ELEMENT_STRING,
    ELEMENT_IF_TYPED, // a single, unless the subclass is 0
};

struct mcp_class {
    const char *name; // NULL if the spec has none
    enum contents contents;
    enum length length;
    const struct layout *fields;
    const struct part *parts;

    // Items only
    const char *type_name;
    enum type_kind type_kind;
    enum element element;
};

// Never NULL: what the spec does not list is a leaf of N words.
const struct mcp_class *mcp_class(int64_t universal_class, int64_t subclass);

// Such as "identifier (0,1)".
const char *mcp_entry_title(struct job *job, int64_t universal_class, int64_t subclass);

// Sets the keyword's class, and for class 0 its subclass. Returns false if none has the name.
bool mcp_class_named(const char *name, struct keyword *keyword);

static inline bool is_by_name(int64_t universal_class)
{
    return universal_class & UC_BY_NAME;
}

static inline int64_t by_value(int64_t universal_class)
{
    return universal_class & ~(int64_t)UC_BY_NAME;
}

static inline bool is_intrinsic(int64_t universal_class)
{
    return by_value(universal_class) == UC_INTRINSIC_SUBROUTINE ||
           by_value(universal_class) == UC_INTRINSIC_FUNCTION;
}

// Whether the system or a library defines it, wherever it is listed.
static inline bool is_imported(int64_t universal_class)
{
    return is_intrinsic(universal_class) || by_value(universal_class) == UC_LIBRARY_ENTRYPOINT;
}

#endif
