// The words of an MCP codefile and of its BindInfo.
//
// Burroughs writes a field as [h:n]: n bits from bit h downwards, where bit 47 is the most
// significant. So [39:20] stands here as BIT(39), 20. Every record covers all its bits; those
// that no source describes are fields called spare.
#ifndef FORMATS_MCP_LAYOUTS_H
#define FORMATS_MCP_LAYOUTS_H

#include "formats/layout.h"

#define BIT(number) (47 - (number))

enum {
    SYLLABLE_BITS = 8,
    WORD_SYLLABLES = 6,
    WORD_BITS = 48,
    SECTOR_WORDS = 30,
    SECTOR_OCTETS = SECTOR_WORDS * WORD_SYLLABLES,
    SECTOR_LIMIT = 1 << 18,       // what a data descriptor can address
    SEGMENT_LIMIT = 1 << 16,      // entries in a segment dictionary
    PAGE_WORDS = 256,             // of a paged value array,
    PAGE_SPAN = 9 * SECTOR_WORDS, // each of which takes whole sectors
    DICTIONARY_LEVEL = 1,         // the lexical level of the segment dictionary
    OUTER_LEVEL = 2,              // and of the outer block
    FIRST_DISPLACEMENT = 2,       // after a frame's two control words
};

// Segment Zero

enum segment_zero_word {
    S0_PROG_WORD = 0,
    S0_LIB_WORD = 1,
    S0_ENTRY_POINT = 2,
    S0_ROLL_OUT = 3,
    S0_DATE = 4,
    S0_TIME = 5,
    S0_EXECUTE_INFO = 6,
    S0_CORE_ESTIMATE = 7,
    S0_COMPILE_INFO = 8,
    S0_FIRST_UNKNOWN = 9,
    S0_D1_DESC = 18,
    // No source gives the index of S0SepCompileInfoV. The B6500 prototype had it here.
    S0_GUESSED_BINDINFO = 21,
};

enum { OPERATING_SYSTEM_LEVEL = 3, DESCRIBED_LEVEL = 4, DELTA_CODE_LEVEL = 6, ALGOL_NUMBER = 0 };

#define PROG_WORD(F)                                                                               \
    F(level_number, BIT(47), 8, UNSIGNED)                                                          \
    F(prog_spare, BIT(39), 4, UNSIGNED)                                                            \
    F(prog_release, BIT(35), 8, UNSIGNED)                                                          \
    F(prog_cycle, BIT(27), 12, UNSIGNED)                                                           \
    F(prog_patch, BIT(15), 16, UNSIGNED)
RECORD(prog_word, "program word", WORD_BITS, PROG_WORD)

#define LIB_WORD(F)                                                                                \
    F(lib_spare_47, BIT(47), 4, UNSIGNED)                                                          \
    F(sharing_spec, BIT(43), 4, UNSIGNED)                                                          \
    F(exception_pcw, BIT(39), 16, UNSIGNED)                                                        \
    F(lib_spare_23, BIT(23), 24, UNSIGNED)
RECORD(lib_word, "library word", WORD_BITS, LIB_WORD)

#define EXECUTE_INFO(F)                                                                            \
    F(non_executable, BIT(47), 1, UNSIGNED)                                                        \
    F(not_program, BIT(46), 1, UNSIGNED)                                                           \
    F(unsafe, BIT(45), 1, UNSIGNED)                                                                \
    F(execute_spare_44, BIT(44), 18, UNSIGNED)                                                     \
    F(isolated_use, BIT(26), 1, UNSIGNED)                                                          \
    F(up_level, BIT(25), 1, UNSIGNED)                                                              \
    F(coms, BIT(24), 1, UNSIGNED)                                                                  \
    F(execute_spare_23, BIT(23), 6, UNSIGNED)                                                      \
    F(cobol68, BIT(17), 1, UNSIGNED)                                                               \
    F(fortran66, BIT(16), 1, UNSIGNED)                                                             \
    F(code_gen_level, BIT(15), 8, UNSIGNED)                                                        \
    F(param_count, BIT(7), 8, UNSIGNED)
RECORD(execute_info, "execution word", WORD_BITS, EXECUTE_INFO)

#define COMPILE_INFO(F)                                                                            \
    F(ipc_capable, BIT(47), 1, UNSIGNED)                                                           \
    F(sort_capable, BIT(46), 1, UNSIGNED)                                                          \
    F(control_program, BIT(45), 1, UNSIGNED)                                                       \
    F(dms_capable, BIT(44), 1, UNSIGNED)                                                           \
    F(bna_capable, BIT(43), 1, UNSIGNED)                                                           \
    F(privileged_program, BIT(42), 1, UNSIGNED)                                                    \
    F(compile_spare_41, BIT(41), 10, UNSIGNED)                                                     \
    F(language_number, BIT(31), 8, UNSIGNED)                                                       \
    F(mark_level, BIT(23), 8, UNSIGNED)                                                            \
    F(compile_spare_15, BIT(15), 6, UNSIGNED)                                                      \
    F(cycle, BIT(9), 10, UNSIGNED)
RECORD(compile_info, "compilation word", WORD_BITS, COMPILE_INFO)

// TIME(11) counts ticks of 2.4 microseconds, and TIME(15) has two digits for the year.
enum { TICKS_IN_3_SECONDS = 1250000, FIRST_YEAR = 1969 };

// Where a table or a code segment lies. The mark of the BindInfo's own is taken for its version.
#define LOCATOR(F)                                                                                 \
    F(mark, BIT(47), 8, UNSIGNED)                                                                  \
    F(length, BIT(39), 20, UNSIGNED)                                                               \
    F(sector, BIT(19), 20, UNSIGNED)
RECORD(locator, "locator", WORD_BITS, LOCATOR)

// The segment dictionary

enum tag { TAG_CODE = 3, TAG_DESCRIPTOR = 5, TAG_PCW = 7, TAG_LIMIT = 16 };

#define DICTIONARY_ENTRY(F)                                                                        \
    F(tag, 0, 8, UNSIGNED)                                                                         \
    F(flags, 8, 8, UNSIGNED)                                                                       \
    F(word, 16, WORD_BITS, UNSIGNED)
RECORD(dictionary_entry, "segment dictionary entry", 64, DICTIONARY_ENTRY)

#define DESCRIPTOR_HEAD(F)                                                                         \
    F(present, BIT(47), 1, UNSIGNED)                                                               \
    F(copy, BIT(46), 1, UNSIGNED)                                                                  \
    F(indexed, BIT(45), 1, UNSIGNED)                                                               \
    F(paged, BIT(44), 1, UNSIGNED)                                                                 \
    F(read_only, BIT(43), 1, UNSIGNED)                                                             \
    F(element_size, BIT(42), 3, UNSIGNED)                                                          \
    F(length, BIT(39), 20, UNSIGNED)
#define DESCRIPTOR_VALUE(F) DESCRIPTOR_HEAD(F) F(address, BIT(19), 20, UNSIGNED) // in memory
#define DATA_DESCRIPTOR(F)                                                                         \
    DESCRIPTOR_HEAD(F)                                                                             \
    F(spare, BIT(19), 1, UNSIGNED)                                                                 \
    F(in_codefile, BIT(18), 1, UNSIGNED)                                                           \
    F(sector, BIT(17), 18, UNSIGNED)
RECORD(data_descriptor, "data descriptor", WORD_BITS, DATA_DESCRIPTOR)
RECORD(descriptor_value, "data descriptor", WORD_BITS, DESCRIPTOR_VALUE)

enum element_size { DOUBLE_SIZE = 1, EIGHT_BIT_SIZE = 4, INTRINSIC_SIZE = 7 };

enum { MCP_INSTALLATION = 0x7FF };

#define INTRINSIC_DESCRIPTOR(F)                                                                    \
    F(spare_47, BIT(47), 5, UNSIGNED)                                                              \
    F(element_size, BIT(42), 3, UNSIGNED)                                                          \
    F(spare_39, BIT(39), 16, UNSIGNED)                                                             \
    F(installation, BIT(23), 11, UNSIGNED)                                                         \
    F(number, BIT(12), 13, UNSIGNED)
RECORD(intrinsic_descriptor, "intrinsic descriptor", WORD_BITS, INTRINSIC_DESCRIPTOR)

// Code

// A syllable pointer is a PCW without its tag. Its version tells which layout it has.
#define BETA_POINTER(F)                                                                            \
    F(version, BIT(47), 3, UNSIGNED)                                                               \
    F(spare, BIT(44), 9, UNSIGNED)                                                                 \
    F(syllable, BIT(35), 3, UNSIGNED)                                                              \
    F(word, BIT(32), 13, UNSIGNED)                                                                 \
    F(control_state, BIT(19), 1, UNSIGNED)                                                         \
    F(delta, BIT(18), 1, UNSIGNED)                                                                 \
    F(lex_level, BIT(17), 4, UNSIGNED)                                                             \
    F(d0d1_bit, BIT(13), 1, UNSIGNED)                                                              \
    F(segment, BIT(12), 13, UNSIGNED)
RECORD(beta_pointer, "syllable pointer", WORD_BITS, BETA_POINTER)

#define DELTA_POINTER(F)                                                                           \
    F(version, BIT(47), 3, UNSIGNED)                                                               \
    F(spare_44, BIT(44), 3, UNSIGNED)                                                              \
    F(word, BIT(41), 13, UNSIGNED)                                                                 \
    F(syllable, BIT(28), 3, UNSIGNED)                                                              \
    F(control_state, BIT(25), 1, UNSIGNED)                                                         \
    F(spare_24, BIT(24), 1, UNSIGNED)                                                              \
    F(lex_level, BIT(23), 4, UNSIGNED)                                                             \
    F(spare_19, BIT(19), 4, UNSIGNED)                                                              \
    F(segment, BIT(15), 16, UNSIGNED)
RECORD(delta_pointer, "syllable pointer", WORD_BITS, DELTA_POINTER)

enum { NARROW_SEGMENT_LIMIT = 1 << 13 }; // of a Beta pointer and of a directory of version 0

// MPCW takes the next whole word as its operand. NVLD fills the gap before that word.
enum opcode {
    VARI = 0x95,
    ZERO = 0xB0,
    ONE = 0xB1,
    LT8 = 0xB2,
    LT16 = 0xB3,
    LT48 = 0xBE,
    MPCW = 0xBF,
    XTND = 0xCE,
    NVLD = 0xFF
};
enum variant_opcode { STAG = 0xB4 }; // after VARI

// VALC and NAMC. The level's bits come first, reversed, so level 1 is the first bit alone.
#define COUPLE_OPERATOR(F)                                                                         \
    F(is_other_operator, 0, 1, UNSIGNED)                                                           \
    F(is_name_call, 1, 1, UNSIGNED)                                                                \
    F(level_is_odd, 2, 1, UNSIGNED)                                                                \
    F(dictionary_index, 3, 13, UNSIGNED)
RECORD(couple_operator, "VALC or NAMC", 16, COUPLE_OPERATOR)

// BindInfo

// The spec's UCCF [45:5] cannot hold the classes from 64 up, so the class is all of UCF.
#define KEYWORD(F)                                                                                 \
    F(universal_class, BIT(47), 8, UNSIGNED)                                                       \
    F(subclass, BIT(39), 20, UNSIGNED)                                                             \
    F(count, BIT(19), 20, UNSIGNED)
RECORD(keyword, "keyword", WORD_BITS, KEYWORD)

#define ADDRESS_COUPLE(F)                                                                          \
    F(spare, BIT(47), 8, UNSIGNED)                                                                 \
    F(lex_level, BIT(39), 20, UNSIGNED)                                                            \
    F(displacement, BIT(19), 20, UNSIGNED)
RECORD(address_couple, "address couple", WORD_BITS, ADDRESS_COUPLE)

// An integer is an operand whose exponent is 0. A parameter count sets bit 47 for "unknown".
#define OPERAND(F)                                                                                 \
    F(unknown, BIT(47), 1, UNSIGNED)                                                               \
    F(negative, BIT(46), 1, UNSIGNED)                                                              \
    F(exponent, BIT(45), 7, UNSIGNED)                                                              \
    F(mantissa, BIT(38), 39, UNSIGNED)
RECORD(operand, "integer", WORD_BITS, OPERAND)

#define OPERAND_ACCESS(F)                                                                          \
    F(spare_47, BIT(47), 44, UNSIGNED)                                                             \
    F(initialized, BIT(3), 1, UNSIGNED)                                                            \
    F(spare_2, BIT(2), 1, UNSIGNED)                                                                \
    F(public, BIT(1), 1, UNSIGNED)                                                                 \
    F(spare_0, BIT(0), 1, UNSIGNED)
RECORD(operand_access, "operand access", WORD_BITS, OPERAND_ACCESS)

// The bit of a syllable pointer that (0,78) and (0,79) take for themselves.
#define STACK_CHOICE(F)                                                                            \
    F(high, BIT(47), 1, UNSIGNED)                                                                  \
    F(double_stack, BIT(46), 1, UNSIGNED)                                                          \
    F(low, BIT(45), 46, UNSIGNED)
RECORD(stack_choice, "syllable pointer", WORD_BITS, STACK_CHOICE)

#define HEAP_ACCESS(F)                                                                             \
    F(spare, BIT(47), 46, UNSIGNED)                                                                \
    F(public, BIT(1), 1, UNSIGNED)                                                                 \
    F(external, BIT(0), 1, UNSIGNED)
RECORD(heap_access, "heap item access", WORD_BITS, HEAP_ACCESS)

#define D1_OFFSET(F)                                                                               \
    F(spare, BIT(47), 32, UNSIGNED)                                                                \
    F(d1_offset, BIT(15), 16, UNSIGNED)
RECORD(d1_offset, "D[1] offset", WORD_BITS, D1_OFFSET)

// The spec gives bit 14 two names, and no other bit is free.
#define STACK_CELL(F)                                                                              \
    F(syllables, BIT(47), 16, UNSIGNED)                                                            \
    F(syllable, BIT(31), 3, UNSIGNED)                                                              \
    F(word, BIT(28), 13, UNSIGNED)                                                                 \
    F(al_in, BIT(15), 1, UNSIGNED)                                                                 \
    F(init_or_fix_branches, BIT(14), 1, UNSIGNED)                                                  \
    F(init_code, BIT(13), 1, UNSIGNED)                                                             \
    F(segment, BIT(12), 13, UNSIGNED)
RECORD(stack_cell, "D[2] stack building code array cell", WORD_BITS, STACK_CELL)

// The procedure directory

#define PROCEDURE_0(F)                                                                             \
    F(external, BIT(47), 1, UNSIGNED)                                                              \
    F(owns, BIT(46), 1, UNSIGNED)                                                                  \
    F(disk_segment, BIT(45), 18, UNSIGNED)                                                         \
    F(new_proc, BIT(27), 1, UNSIGNED)                                                              \
    F(value_array, BIT(26), 1, UNSIGNED)                                                           \
    F(local_word, BIT(25), 5, UNSIGNED)                                                            \
    F(nest_level, BIT(20), 5, UNSIGNED)                                                            \
    F(segs_bit, BIT(15), 1, UNSIGNED)                                                              \
    F(message_array, BIT(14), 1, UNSIGNED)                                                         \
    F(critical_block_info, BIT(13), 1, UNSIGNED)                                                   \
    F(segment_index, BIT(12), 13, UNSIGNED)
RECORD(procedure_0, "procedure directory entry", WORD_BITS, PROCEDURE_0)

// The spec leaves bits 23 to 16 of the second word unexplained. They are taken for the high bits
// of the disk segment, which has 18 bits in version 0.
#define PROCEDURE_1(F)                                                                             \
    F(external, BIT(47), 1, UNSIGNED)                                                              \
    F(owns, BIT(46), 1, UNSIGNED)                                                                  \
    F(segs_bit, BIT(45), 1, UNSIGNED)                                                              \
    F(message_array, BIT(44), 1, UNSIGNED)                                                         \
    F(critical_block_info, BIT(43), 1, UNSIGNED)                                                   \
    F(entry_size, BIT(42), 15, UNSIGNED)                                                           \
    F(new_proc, BIT(27), 1, UNSIGNED)                                                              \
    F(value_array, BIT(26), 1, UNSIGNED)                                                           \
    F(spare_0, BIT(25), 6, UNSIGNED)                                                               \
    F(nest_level, BIT(19), 4, UNSIGNED)                                                            \
    F(segment_index, BIT(15), 16, UNSIGNED)                                                        \
    F(spare_1, WORD_BITS + BIT(47), 19, UNSIGNED)                                                  \
    F(local_word, WORD_BITS + BIT(28), 5, UNSIGNED)                                                \
    F(disk_segment, WORD_BITS + BIT(23), 24, UNSIGNED)
RECORD(procedure_1, "procedure directory entry", 2 * WORD_BITS, PROCEDURE_1)

enum { STATED_DISK_SEGMENTS = 1 << 16 }; // in the bits that the spec gives the field in version 1

// In both versions the first three fields are the indexes, in order.
enum { SEGMENTS_IN_WORD = 3 };

#define EXTRA_SEGMENTS_0(F)                                                                        \
    F(index_0, BIT(12), 13, UNSIGNED)                                                              \
    F(index_1, BIT(28), 13, UNSIGNED)                                                              \
    F(index_2, BIT(44), 13, UNSIGNED)                                                              \
    F(segs_bit, BIT(15), 1, UNSIGNED)                                                              \
    F(spare_47, BIT(47), 3, UNSIGNED)                                                              \
    F(spare_31, BIT(31), 3, UNSIGNED)                                                              \
    F(spare_14, BIT(14), 2, UNSIGNED)
RECORD(extra_segments_0, "extra segments", WORD_BITS, EXTRA_SEGMENTS_0)

#define EXTRA_SEGMENTS_1(F)                                                                        \
    F(index_0, BIT(15), 16, UNSIGNED)                                                              \
    F(index_1, BIT(31), 16, UNSIGNED)                                                              \
    F(index_2, BIT(47), 16, UNSIGNED)
RECORD(extra_segments_1, "extra segments", WORD_BITS, EXTRA_SEGMENTS_1)

// A standard-form name is this, and then each part in simple form: a length and the characters.
#define STANDARD_NAME(F)                                                                           \
    F(total_length, 0, 8, UNSIGNED)                                                                \
    F(qualifier, 8, 8, UNSIGNED)                                                                   \
    F(parts, 16, 8, UNSIGNED)
RECORD(standard_name, "standard-form name", 24, STANDARD_NAME)

static inline int64_t words_for(int64_t bits)
{
    return round_up(bits, WORD_BITS) / WORD_BITS;
}

static inline int64_t sectors_for(int64_t words)
{
    return round_up(words, SECTOR_WORDS) / SECTOR_WORDS;
}

// The first tick of that second of the day.
static inline int64_t ticks_at(int64_t seconds)
{
    return round_up(seconds * TICKS_IN_3_SECONDS, 3) / 3;
}

#endif
