// How the value of a constant is stored: in its identifier, in one literal, or in a tree of them.
#ifndef FORMATS_MESA_CONSTANTS_H
#define FORMATS_MESA_CONSTANTS_H

#include "formats/mesa/defaults.h"

// The literal that is the whole value of a constant with this extension, or NULL.
struct mob_record *mob_constant_literal(const struct mob_extension *extension);
// Whether the constant is more than an identifier's value can hold, and the literal for it then.
bool mob_needs_literal(const struct mob_space *space, const struct variable *constant);
const struct mob_layout *mob_literal_class(const struct variable *constant);

// What a value of the type is stored less.
int64_t mob_constant_bias(const struct mob_space *space, const struct type *type);
// Whether the number can only be a value of the subrange itself, and not one less its bias. Release
// 0.1.0 wrote constants so.
bool mob_is_unbiased(const struct type *type, int64_t number);
// The bits of a record or array, or else 0.
int64_t mob_aggregate_bits(const struct mob_space *space, const struct type *type);

// A constant's value or data as it is stored, in whole words.
struct image mob_constant_words(const struct mob_space *space, const struct variable *constant);

// A word literal in a tree, and the bits of the constant that it gives.
struct mob_piece {
    struct mob_word_literal *literal;
    int64_t at, width;
};

struct mob_stored {
    struct image words; // empty unless all is made of known values
    LIST(struct mob_piece) pieces;
};

// What the extension's literal or tree holds.
struct mob_stored mob_extension_value(const struct mob_extension *extension,
                                      const struct type *type);
bool mob_same_words(const struct image *a, const struct image *b);

// A BCD has the low word of a long number first, and the model the high one. Returns false, and may
// have changed some, if the type does not tell where they all are.
bool mob_exchange_longs(const struct mob_space *space, const struct type *type,
                        struct image *words);

#endif
