// The operators of the Burroughs B6500, which later machines have kept.
//
// An operator is one or more syllables of eight bits, and may cross from one word to the next.
// Positions here count syllables from the start of a code segment.
#ifndef FORMATS_MCP_OPERATORS_H
#define FORMATS_MCP_OPERATORS_H

#include "formats/mcp/layouts.h"

enum operand_form {
    NO_OPERAND,
    COUPLE_OPERAND,
    NUMBER_OPERAND,
    FIELD_OPERAND, // a bit and a width, or two bits and a width
    BRANCH_OPERAND,
    EDIT_OPERAND, // characters
    WORD_OPERAND, // the next whole word
};

enum effect {
    PASSES,
    MAY_BRANCH,
    BRANCHES,
    RETURNS,
    MAY_BRANCH_ANYWHERE, // to an address on the stack
    BRANCHES_ANYWHERE,
    STARTS_EDIT, // the next operator is one of edit mode
};

struct mcp_operator {
    const char *name; // NULL for a code that is not assigned, or an operator that is cut short
    int64_t code;     // its first syllable
    enum operand_form form;
    enum effect effect;
    int64_t length; // of the operator itself
    int64_t end;    // past any word that it takes
    uint64_t
        operand; // the syllables after its code; a couple's 14 bits; the word; a branch's target
};

struct mcp_operator mcp_operator_at(const struct image *code, int64_t at, bool edit_mode);

// How many bits give the level depends on the level of the code that is running.
struct address_couple mcp_couple_of(uint64_t operand, int64_t running_level);

// Whether the word before this one ends with MPCW, which makes this one a PCW.
bool mcp_follows_mpcw(const struct image *code, size_t word);

#endif
