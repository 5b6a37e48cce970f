// Decodes the words of Multics code, and writes them as the compilers' listings do: numbers in
// decimal, pointer registers as pr6|26, and each operand of an EIS instruction on its own line.
#ifndef FORMATS_MULTICS_CODE_INSTRUCTION_H
#define FORMATS_MULTICS_CODE_INSTRUCTION_H

#include "formats/multics/code/opcodes.h"
#include "ir/support/job.h"

enum { NO_REGISTER = -1, POINTER_REGISTERS = 8 };

enum base {
    BASE_NONE,        // the word has no address, or holds its operand itself
    BASE_SEGMENT,     // the start of the segment that holds the code
    BASE_INSTRUCTION, // the instruction's first word
    BASE_REGISTER,
};

struct address {
    enum base base;
    int pointer_register;
    int64_t offset; // in words
    int64_t bit;    // within that word
    int64_t size;   // of the operand in bits, or 0 if it is not known before run time
    bool indirect;  // the word there leads on to the operand
    bool indexed;   // a register is added first, so the offset alone names no place
};

struct instruction {
    uint64_t word;
    const struct opcode *opcode; // NULL if the word is no instruction
    unsigned operand_words;      // that follow it
    struct address address;
    int changed_register; // the pointer register that it sets, or NO_REGISTER
};

// One line of a listing.
struct word_text {
    const char *octal; // the word, with its fields apart
    const char *mnemonic, *operands;
};

struct instruction decode_instruction(uint64_t word);
struct word_text instruction_text(struct job *job, const struct instruction *instruction);

// For the word that is operand `index`, from 0, of a multiword instruction.
struct address operand_address(const struct instruction *instruction, unsigned index,
                               uint64_t word);
struct word_text operand_text(struct job *job, const struct instruction *instruction,
                              unsigned index, uint64_t word);

// A word of data: as characters if it reads as such, and otherwise in octal.
bool word_is_text(uint64_t word);
struct word_text data_text(struct job *job, uint64_t word);

#endif
