// The standard data type codes of std_descriptor_types.incl.pl1, which symbol nodes and argument
// descriptors share, to and from the model's types.
#ifndef FORMATS_MULTICS_DATA_TYPES_H
#define FORMATS_MULTICS_DATA_TYPES_H

#include "ir/model.h"

enum {
    CODE_STRUCTURE = 17,
    CODE_LABEL_CONSTANT = 24,
    CODE_INTERNAL_ENTRY,
    CODE_EXTERNAL_ENTRY,
    CODE_IMPORTED_ENTRY,
    CODE_EXTENDED = 58, // in a descriptor: the true code follows
    CODE_PICTURE = 63,
};

// What a symbol node or a descriptor says of one element.
struct data_type {
    int64_t code;
    const struct expr *size; // a precision or a length; NULL if it is not known
    int64_t scale;
    bool packed;
};

bool is_arithmetic_code(int64_t code);

// A code that we do not know gives an opaque type that keeps it. Members, a picture and the area
// of an offset are the caller's to add.
struct type *decode_data_type(struct job *job, struct data_type data);

// Fails if Multics has no code for the type.
struct data_type encode_data_type(struct job *job, const struct type *type);

struct type *named_opaque(struct job *job, const char *name) FRESH;

// A procedure whose result is not known, and with `with_parameters`, nor are those.
struct type *unknown_function(struct job *job, bool with_parameters) FRESH;

#endif
