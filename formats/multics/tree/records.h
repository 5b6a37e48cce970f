// The runtime symbol tree of PL/I and FORTRAN. Names follow runtime_symbol.incl.pl1.
//
// A pointer counts words from the node that holds it, modulo 2^18, and 0 is null. A name
// pointer leads to the ACC string inside a token.
#ifndef FORMATS_MULTICS_TREE_RECORDS_H
#define FORMATS_MULTICS_TREE_RECORDS_H

#include "formats/multics/object/records.h"

// clang-format off
#define BLOCK_NODE(F) \
    F(flag, 0, 1, UNSIGNED) \
    F(quick, 1, 1, UNSIGNED) \
    F(fortran, 2, 1, UNSIGNED) \
    F(standard, 3, 1, UNSIGNED) \
    F(owner_flag, 4, 1, UNSIGNED) \
    F(skip, 5, 1, UNSIGNED) \
    F(type, 6, 6, UNSIGNED) \
    F(number, 12, 6, UNSIGNED) \
    F(start, 18, 18, UNSIGNED) \
    HALVES(F, name, brother, 36) \
    HALVES(F, father, son, 72) \
    HALVES(F, map_first, map_last, 108) \
    HALVES(F, entry_info, header, 144)
RECORD(block_node, "block node", WORDS(5), BLOCK_NODE)

// Follows a block node. Each leads to the first symbol, or token, with a name of that length or
// more.
#define BLOCK_SHORTCUTS(F) \
    HALVES(F, chain_2, chain_4, 0) \
    HALVES(F, chain_8, chain_16, 36) \
    HALVES(F, token_1, token_2, 72) \
    HALVES(F, token_4, token_8, 108) \
    HALVES(F, token_16, token_32, 144)
RECORD(block_shortcuts, "block node's shortcuts", WORDS(5), BLOCK_SHORTCUTS)

// Follows the shortcuts if `owner_flag` is set.
#define BLOCK_OWNER(F) HALVES(F, owner, owner_unused, 0)
RECORD(block_owner, "block node's owner", WORD, BLOCK_OWNER)

// Followed by an ACC string.
#define TOKEN(F) HALVES(F, next_token, dcl, 0)
RECORD(token, "token", WORD, TOKEN)

// Then come a size, unless it is a scalar label; an offset, unless it is simple; and for an array
// the virtual origin and the bounds of each dimension.
#define SYMBOL_NODE(F) \
    F(flag, 0, 1, UNSIGNED) \
    F(use_digit, 1, 1, UNSIGNED) \
    F(array_units, 2, 2, UNSIGNED) \
    F(units, 4, 2, UNSIGNED) \
    F(type, 6, 6, UNSIGNED) \
    F(level, 12, 6, UNSIGNED) \
    F(ndims, 18, 6, UNSIGNED) \
    F(aligned, 24, 1, UNSIGNED) \
    F(packed, 25, 1, UNSIGNED) \
    F(simple, 26, 1, UNSIGNED) \
    F(skip, 27, 1, UNSIGNED) \
    F(scale, 28, 8, SIGNED) \
    HALVES(F, name, brother, 36) \
    HALVES(F, father, son, 72) \
    F(location, 108, 18, UNSIGNED) \
    F(class, 126, 4, UNSIGNED) \
    F(next, 130, 14, UNSIGNED)
RECORD(symbol_node, "symbol node", WORDS(4), SYMBOL_NODE)

#define SYMBOL_SIZE(F) F(size, 0, 36, UNSIGNED)
RECORD(symbol_size, "symbol node's size", WORD, SYMBOL_SIZE)

#define SYMBOL_OFFSET(F) F(offset, 0, 36, UNSIGNED)
RECORD(symbol_offset, "symbol node's offset", WORD, SYMBOL_OFFSET)

#define VIRTUAL_ORIGIN(F) F(virtual_org, 0, 36, UNSIGNED)
RECORD(virtual_origin, "symbol node's virtual origin", WORD, VIRTUAL_ORIGIN)

// Descriptors hold these too.
#define BOUNDS(F) \
    F(lower, 0, 36, UNSIGNED) F(upper, 36, 36, UNSIGNED) F(multiplier, 72, 36, UNSIGNED)
RECORD(bounds, "bounds", WORDS(3), BOUNDS)

// A size, offset or bound is a signed number, unless its flag is ENCODED.
#define ENCODED_VALUE(F) \
    F(flag, 0, 2, UNSIGNED) \
    F(code, 2, 4, UNSIGNED) \
    F(n1, 6, 6, UNSIGNED) \
    F(n2, 12, 6, UNSIGNED) \
    F(n3, 18, 18, UNSIGNED)
RECORD(encoded_value, "encoded value", WORD, ENCODED_VALUE)

// In the text, followed by the picture's characters: picture_image.incl.pl1.
#define PICTURE_IMAGE(F) \
    F(type, 0, 9, UNSIGNED) \
    F(prec, 9, 9, UNSIGNED) \
    F(scale, 18, 9, SIGNED) \
    F(piclength, 27, 9, UNSIGNED) \
    F(varlength, 36, 9, UNSIGNED) \
    F(scalefactor, 45, 9, SIGNED) \
    F(explength, 54, 9, UNSIGNED) \
    F(drift_character, 63, 9, UNSIGNED)
RECORD(picture_image, "picture", WORDS(2), PICTURE_IMAGE)
// clang-format on

enum {
    ENCODED = 2,
    USUAL_BLOCK_TYPE = 24,     // though the include file says 0
    SAME_NAME_REACH = 1 << 14, // a symbol's `next` is this less the distance back
};

enum storage_class {
    CLASS_NONE,
    CLASS_AUTOMATIC,
    CLASS_ADJUSTABLE, // through a pointer in the frame
    CLASS_BASED,
    CLASS_INTERNAL_STATIC,
    CLASS_EXTERNAL_STATIC,
    CLASS_INTERNAL_CONTROLLED,
    CLASS_EXTERNAL_CONTROLLED,
    CLASS_MOVING_PARAMETER, // through a pointer in the frame
    CLASS_PARAMETER,
    CLASS_VERY_LARGE_ARRAY,
    CLASS_IN_SYMBOL,
    CLASS_IN_TEXT,
    CLASS_LINK,
};

// With `use_digit`, half words stand for digits of four and a half bits.
enum units { UNITS_WORD, UNITS_BIT, UNITS_BYTE, UNITS_HALF, UNITS_DIGIT };

// Between places in the symbol section, counted in words.
static inline int64_t pointer_to(int64_t node, int64_t target)
{
    return (target - node) & (SEGMENT_WORDS - 1);
}

static inline int64_t follow(int64_t node, int64_t pointer)
{
    return (node + pointer) & (SEGMENT_WORDS - 1);
}

#endif
