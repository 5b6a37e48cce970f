// Types, and the variables that have them. The conventions of ir/model.h hold here too.
//
// A type in a unit's `types` list has an identity: any number of places may refer to it, from
// any unit, and so may the type itself. Every other type is a plain value, which the JSON form
// writes out wherever it is used. So every cycle passes through a listed type.
#ifndef IR_TYPE_H
#define IR_TYPE_H

#include "ir/expr.h"
#include "ir/image.h"
#include "ir/support/list.h"
#include "ir/value.h"

struct machine;
typedef LIST(struct variable *) variable_list;

// Beside each kind, the fields that it uses. All use name, size, encoding and packed.
enum type_kind {
    TYPE_OPAQUE,      // nothing is known of it but its name and perhaps its size
    TYPE_INTEGER,     // is_unsigned, precision, scale, complex. The value fills its size
    TYPE_FLOAT,       // precision, complex
    TYPE_DECIMAL,     // precision, scale, complex
    TYPE_BOOLEAN,     // the value fills its size
    TYPE_CHARACTER,   // likewise
    TYPE_STRING,      // length in bytes, varying
    TYPE_BITS,        // length, varying
    TYPE_PICTURE,     // length in bytes, picture
    TYPE_POINTER,     // target, if it is typed
    TYPE_OFFSET,      // a relative pointer. target likewise; lower: the address it counts from
    TYPE_LABEL,       // a label variable
    TYPE_PROCEDURE,   // members: its parameters; target: its result. With a size, a variable
    TYPE_AREA,        // length in words
    TYPE_FILE,        // target: its records
    TYPE_DESCRIPTOR,  // target: the array or datum that it describes
    TYPE_RECORD,      // members
    TYPE_VARIANTS,    // members: arms; tag: the member that picks one; target: the tag's type
    TYPE_ARRAY,       // target: its elements; dimensions, in the order of subscripts
    TYPE_ENUMERATION, // members: constants. The value is unsigned and fills its size
    TYPE_SUBRANGE,    // target, lower, upper, bias. Signed only if lower - bias is negative
    TYPE_SET,         // target: its elements. The first bit is the least, or else `lower`
    TYPE_ALIAS,       // target. With a size of its own, the same value in another width
};

// A type's encoding is NULL for the plain ones: two's complement, ASCII, IEEE 754, an address.
// Otherwise it is one of these. A reader may name another, which then shows as raw words.
//
//   multics          float with a binary exponent; pointer (72 bits, or 36 packed), offset, label,
//                    procedure, file, area
//   multics-hex      float
//   decimal9-SIGN    decimal in 9-bit digits, or decimal4-SIGN in 4-bit ones. SIGN is leading,
//                    trailing, unsigned, leading-overpunch, trailing-overpunch, float,
//                    float-extended or float-generic
//   ebcdic           character, string
//   ibm-hex          float
//   packed, zoned    decimal on the S/370
//   s370-address     pointer: an A, V or Y constant
//   s370-base        pointer: an S constant
//   mcp              integer, float or boolean operand of 48 or 96 bits; descriptor; procedure

struct dimension {
    const struct expr *lower, *upper;
    const struct expr *stride; // from one element to the next; NULL if they simply follow
    struct type *index;
    struct value *attributes, *origin;
};

struct type {
    enum type_kind kind;
    const char *name; // the language's or the programmer's own, if it has one
    const char *encoding;
    const struct expr *size;   // NULL where type_bits can tell it from the other fields
    const struct expr *length; // the greatest, if it is varying
    int64_t precision;         // digits, in the type's own base
    int64_t scale;             // the value is the stored one divided by that base to this power
    bool is_unsigned, complex, packed;
    bool incomplete; // the file lists only some of its members
    bool varying;    // a word with the present length comes first
    const char *picture;
    struct type *target;
    variable_list members;
    // The member of the nearest record around, or of an arm on the way, that holds the value
    // which picks an arm. NULL if the value is not stored.
    const char *tag;
    LIST(struct dimension *) dimensions;
    const struct expr *lower, *upper;
    int64_t bias; // the value is the stored one plus this
    struct value *attributes, *origin;
    int64_t measured; // no part of the model: 2 more than the size of its parts, once remembered
};

enum variable_kind {
    VARIABLE_DATA,
    VARIABLE_PARAMETER,
    VARIABLE_RESULT,
    VARIABLE_CONSTANT, // has a value, data or a location
    VARIABLE_LABEL,
    VARIABLE_ENTRY,  // the name of a procedure or entry point, here or elsewhere
    VARIABLE_TYPE,   // declares its name to mean its type
    VARIABLE_MEMBER, // of a record
    VARIABLE_ARM,    // of variants: its type is a record, and `cases` say when it is live
};

enum storage {
    STORAGE_NONE,
    STORAGE_AUTOMATIC,
    STORAGE_STATIC,
    STORAGE_EXTERNAL, // shared with other modules by name
    STORAGE_BASED,
    STORAGE_CONTROLLED,
};

enum passing { PASSING_UNKNOWN, PASSING_VALUE, PASSING_REFERENCE, PASSING_NAME };

struct case_range {
    int64_t low, high;
};

// Whatever a program declares by name, and the parts of a type.
struct variable {
    enum variable_kind kind;
    const char *name;
    struct type *type;
    enum storage storage;
    enum passing passing;
    const struct expr *location;     // its address
    const struct expr *offset;       // of a member or arm, from the start of the type that holds it
    const struct expr *value;        // of a constant that is a whole number
    struct image data;               // of any other constant that lies in no section
    LIST(struct case_range *) cases; // none: the arm for all other values, or for unknown ones
    struct value *attributes, *origin;
};

// The name of an opaque type that stands where the file records none.
#define UNKNOWN_TYPE "unknown"

struct type *type_new(struct job *job, enum type_kind kind) FRESH;
struct dimension *add_dimension(struct job *job, struct type *array, const struct expr *lower,
                                const struct expr *upper) FRESH;
struct variable *add_variable(struct job *job, variable_list *list, enum variable_kind kind,
                              const char *name) FRESH;

// The type behind any aliases, or NULL if they end in nothing or in a cycle.
const struct type *type_resolve(const struct type *type);

// The size of a datum, or -1 if it is not known before run time. A record without a stated size
// ends with its furthest member.
int64_t type_bits(const struct machine *machine, const struct type *type);

// Measures a type of a checked model once and for all, so that type_bits takes no longer for a
// large record than for a number. Its parts must not change afterwards.
void remember_size(const struct machine *machine, struct type *type);

// The stride of an array's dimension, stated or not, or -1 likewise.
int64_t dimension_stride(const struct machine *machine, const struct type *array, size_t index);

#endif
