// The byte code of the Mesa machine, and how a module lays it out.
//
// A module's code begins at its base with a prefix, which leads to its catch tables. Each procedure
// and catch phrase is a byte that picks the size of its frame, and then its instructions. Strings,
// constants and jump tables lie between them, so only following control finds the instructions.
// Addresses count bytes from the base.
#ifndef FORMATS_MESA_BCD_CODE_H
#define FORMATS_MESA_BCD_CODE_H

#include "ir/model.h"

enum { BCD_PREFIX_BYTES = 8 };

// Operands are letters: b byte, s signed byte, w word, p two nibbles, f field, c address in the
// code, j and k a jump by a signed byte or word.
struct bcd_instruction {
    char name[8]; // empty for an unassigned code, or one that is cut short
    const char *forms;
    int64_t operands[2];
    int64_t length;
    int64_t target; // of a jump, or -1
    bool ends;      // control does not go on to the next
};

// operators.c
struct bcd_instruction bcd_decode(struct bytes code, int64_t at);

// The number that the name of a short form holds, as the 3 of LL3, or else the first operand.
// It is -1 unless the name begins with that stem, and goes on with digits, B or W alone.
int64_t bcd_number_after(const struct bcd_instruction *instruction, const char *stem);

// flow.c
enum bcd_mark { BCD_UNREACHED, BCD_FRAME_SIZE, BCD_OPCODE, BCD_OPERAND, BCD_JUMP_TABLE };

struct bcd_flow {
    struct job *job;
    struct bytes code;     // from the base to the end of the segment
    uint8_t *marks;        // an enum bcd_mark for each byte
    LIST(int64_t) phrases; // their addresses, by number
};

struct bcd_flow bcd_flow_new(struct job *job, const struct section *section, int64_t base);
// Follows control from the procedures and phrases at these addresses, which need not be sound.
void bcd_follow(struct bcd_flow *flow, const int64_t *starts, size_t count);
// The bytes from a start to the end of the last instruction before the next start.
int64_t bcd_extent(const struct bcd_flow *flow, int64_t start);

// The names of what no symbol segment names: DMT.procedure.0 and DMT.catch.0.
const char *bcd_entry_name(struct job *job, const char *module, int64_t entry) FRESH;
const char *bcd_phrase_name(struct job *job, const char *module, int64_t phrase) FRESH;
bool bcd_is_phrase_name(const char *name);

// steps.c: the line table has steps, each of which moves on in the code or the source.
typedef LIST(int64_t) bcd_steps;
typedef LIST(const struct line *) bcd_rows;
// Adds the unit's rows for the steps of the code. Returns false if one lies outside it.
bool bcd_add_rows(struct job *job, struct unit *unit, struct range code, int64_t position,
                  const int64_t *steps, size_t count);
// The reverse. Returns false if the rows go back in the source.
bool bcd_add_steps(struct job *job, const bcd_rows *rows, struct range code, int64_t position,
                   bcd_steps *steps);
// The unit's rows without their ends, in the order of their places.
bcd_rows bcd_sorted_rows(struct job *job, const struct unit *unit);

#endif
