// What stands in the text around an entry point. Names follow entry_sequence_info and
// arg_descriptor.incl.pl1.
#ifndef FORMATS_MULTICS_OBJECT_ENTRY_RECORDS_H
#define FORMATS_MULTICS_OBJECT_ENTRY_RECORDS_H

#include "formats/multics/object/records.h"

// clang-format off
// The word before the entry. With descriptors, the upper half of the word before that leads to
// a count and then their places, in halfwords.
#define ENTRY_SEQUENCE(F) \
    F(definition, 0, 18, UNSIGNED) \
    F(basic_indicator, 18, 1, UNSIGNED) \
    F(revision_1, 19, 1, UNSIGNED) \
    F(has_descriptors, 20, 1, UNSIGNED) \
    F(variable, 21, 1, UNSIGNED) \
    F(function, 22, 1, UNSIGNED) \
    F(pad, 23, 13, UNSIGNED)
RECORD(entry_sequence, "entry sequence", WORD, ENTRY_SEQUENCE)

// Followed by the bounds of each dimension, the last first. For an arithmetic type, `size` is a
// scale and a precision.
#define DESCRIPTOR(F) \
    F(flag, 0, 1, UNSIGNED) \
    F(type, 1, 6, UNSIGNED) \
    F(packed, 7, 1, UNSIGNED) \
    F(number_dims, 8, 4, UNSIGNED) \
    F(size, 12, 24, UNSIGNED)
RECORD(descriptor, "argument descriptor", WORD, DESCRIPTOR)

#define ARITHMETIC_SIZE(F) F(scale, 0, 12, SIGNED) F(precision, 12, 12, UNSIGNED)
RECORD(arithmetic_size, "descriptor's scale and precision", 24, ARITHMETIC_SIZE)
// clang-format on

enum {
    DESCRIPTOR_SIZE_AT = 12,
    DESCRIPTOR_SIZE_BITS = 24,
    STAR_SIZE = 077777777, // the caller's descriptor gives it
};

#endif
