// The one table of the Multics processor's opcodes.
#ifndef FORMATS_MULTICS_CODE_OPCODES_H
#define FORMATS_MULTICS_CODE_OPCODES_H

#include <stdbool.h>

enum { OPCODE_COUNT = 01000, MOST_OPERANDS = 3 };

// What an instruction does with its address. Where a pointer register is set, the last character
// of the mnemonic says which.
enum use {
    USE_WORD,           // reads or writes what is there
    USE_PAIR,           // the same, two words
    USE_OCTAL_TAG,      // the same, but the tag is a mask or a code and no modifier
    USE_NUMBER,         // takes the address as a number, or ignores it
    USE_POINT,          // makes a pointer register point there
    USE_SET_POINTER,    // changes a pointer register in some other way
    USE_ADD_TO_ADDRESS, // changes the pointer register that the address names
    USE_JUMP,
    USE_BRANCH,
    USE_CALL,
    USE_CALL_POINTER, // leaves the return address in a pointer register
    USE_EXECUTE,
    USE_REPEAT,    // has a tally and conditions in place of an address
    USE_MULTIWORD, // EIS: has its operands in the words that follow
};

enum operand { OPERAND_NONE, OPERAND_CHARACTERS, OPERAND_BITS, OPERAND_DECIMAL, OPERAND_ADDRESS };

// What the leading bits of a multiword instruction hold.
enum control {
    CONTROL_NONE,
    CONTROL_FILL,
    CONTROL_MASK,
    CONTROL_FILL_BIT,
    CONTROL_BOOLEAN,
    CONTROL_DECIMAL,
};

struct multiword {
    enum control control;
    enum operand operands[MOST_OPERANDS];
};

struct opcode {
    const char *mnemonic;
    enum use use;
    const struct multiword *multiword;
};

// NULL if the processor has no such instruction.
const struct opcode *find_opcode(unsigned code, bool extension);

#endif
