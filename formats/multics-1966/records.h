// The segment symbol table of "Standard Format for the Segment Symbol Table" (D. B. Wagner, Multics
// System-Programmers' Manual, 1966).
//
// Our copy of the paper has lost its figures of the header and the node, so this is a
// reconstruction, and the only place to change if they turn up. Each field is marked:
//
//     paper   its place, width and meaning are in the paper's text
//     later   it lies so in the header that object_info_.pl1 reads in the oldest object segments
//     guess   the text needs such a field, and we chose where it lies
//
// Pointers count words from the header, and 0 is null. A string begins on a word, or after a byte
// with its length.
//
// The header of the oldest real objects (old_header) goes on after word 9 in another way: it has no
// dope vector, and four words of its own. It is known by the code of its first string.
#ifndef FORMATS_MULTICS_1966_RECORDS_H
#define FORMATS_MULTICS_1966_RECORDS_H

#include "formats/multics/object/old_records.h"

// clang-format off
#define TABLE_HEADER(F) \
    STRING_FIELDS(F, translator, 0)             /* later */ \
    STRING_FIELDS(F, version, 72)               /* later */ \
    NAME_FIELDS(F, translator_date, 144)        /* later */ \
    NAME_FIELDS(F, translation_date, 216)       /* later */ \
    HALVES(F, root, escape, 288)                /* later */ \
    HALVES(F, files, file_count, 324)           /* later */ \
    HALVES(F, dope_vector, dope_words, 360)     /* guess */
RECORD(table_header, "symbol table header", WORDS(11), TABLE_HEADER)

#define FILE_NAME(F) STRING_FIELDS(F, path, 0)  /* guess */
RECORD(file_name, "source file's name", WORDS(2), FILE_NAME)

// Followed by its pointers.
#define TABLE_NODE(F) \
    HALVES(F, back_pointer, pointer_count, 0)   /* guess */ \
    HALVES(F, information, information_words, 36) /* guess */
RECORD(table_node, "node", WORDS(2), TABLE_NODE)

#define TYPED_POINTER(F) HALVES(F, pointer, pointer_type, 0) /* guess */
RECORD(typed_pointer, "node's pointer", WORD, TYPED_POINTER)

// An information block is a bit string: these two, with the name's characters between them, and
// then whatever the translator likes.
#define NAME_SIZE(F) F(name_size, 0, 9, UNSIGNED) /* paper */
RECORD(name_size, "information block", BYTE, NAME_SIZE)

#define SYMBOL_ADDRESS(F) HALVES(F, address, address_type, 0) /* paper */
RECORD(symbol_address, "information block's address", WORD, SYMBOL_ADDRESS)
// clang-format on

// What `info` says of the above.
#define GUESSED_FIELDS                                                                             \
    "guessed: the places of the dope vector's pointer and length, of a file's name, and of a "     \
    "node's back pointer, pointer count, information pointer and length, and typed pointers"
#define LATER_FIELDS                                                                               \
    "taken from a later header: translator, version, dates, root, escape pointer, list of files"

// Higher types are reserved, up to 2^17, or belong to one translator.
enum address_type { NO_ADDRESS, IN_SEGMENT, ARGUMENT_NUMBER, IN_STACK, IN_LINKAGE };

// The model's sections for the program segment and its linkage, which the table does not hold.
#define SEGMENT_SECTION "text"
#define LINKAGE_SECTION "linkage"

// The areas of residue for the rest of an object that holds the table.
#define BEFORE_TABLE "before the table"
#define AFTER_TABLE "after the table"

enum { OCTAL_DIGIT = 3 }; // bits

#endif
