// A library (partitioned data set) as IEBCOPY unloads it, and what its directory says of a load
// module.
#ifndef FORMATS_LIBRARY_UNLOAD_H
#define FORMATS_LIBRARY_UNLOAD_H

#include "formats/layout.h"

// clang-format off
#define UNLOAD_HEADER(F) \
    F(pdse,            7,  1, UNSIGNED) \
    F(mark,            8, 24, UNSIGNED) \
    F(organisation,   32, 16, UNSIGNED) \
    F(block_size,     48, 16, UNSIGNED) \
    F(record_length,  64, 16, UNSIGNED) \
    F(format,         80,  8, UNSIGNED) \
    F(tracks,        208, 16, UNSIGNED) /* in a cylinder of the old disk */
RECORD(unload_header, "unload header", 224, UNLOAD_HEADER)

// The second header lists these, from EXTENTS_AT.
#define EXTENT(F) \
    F(cylinder,  48, 16, UNSIGNED) \
    F(head,      64, 16, UNSIGNED) \
    F(tracks,   112, 16, UNSIGNED)
RECORD(extent, "extent", 128, EXTENT)

// Before each block's key and data.
#define BLOCK_HEAD(F) \
    F(flags,       0,  8, UNSIGNED) \
    F(extent,      8,  8, UNSIGNED) \
    F(cylinder,   32, 16, UNSIGNED) \
    F(head,       48, 16, UNSIGNED) \
    F(record,     64,  8, UNSIGNED) \
    F(key_length, 72,  8, UNSIGNED) \
    F(length,     80, 16, UNSIGNED)
RECORD(block_head, "block head", 96, BLOCK_HEAD)

// It follows the member's name, and its user data follow it.
#define DIRECTORY_ENTRY(F) \
    F(ttr,        0, 24, UNSIGNED) \
    F(alias,     24,  1, UNSIGNED) \
    F(pointers,  25,  2, UNSIGNED) /* how many TTRs begin the user data */ \
    F(halfwords, 27,  5, UNSIGNED)
RECORD(directory_entry, "directory entry", 32, DIRECTORY_ENTRY)

// The user data of a load module.
#define MODULE_ENTRY_FIELDS(F) \
    F(entry, 120, 24, UNSIGNED)
RECORD(module_entry, "load module's directory entry", 168, MODULE_ENTRY_FIELDS)

// The user data of a member that the ISPF editor has saved. All are packed decimal.
#define ISPF_STATISTICS(F) \
    F(seconds,  24,  8, UNSIGNED) \
    F(century,  64,  8, UNSIGNED) /* since 1900 */ \
    F(changed,  72, 24, UNSIGNED) /* yyddd */ \
    F(hours,    96,  8, UNSIGNED) \
    F(minutes, 104,  8, UNSIGNED)
RECORD(ispf_statistics, "ISPF statistics", 112, ISPF_STATISTICS)
// clang-format on

// Sizes count octets.
enum {
    UNLOAD_MARK = 0xca6d0f,
    PARTITIONED = 0x0200,
    SHORT_HEADER_SIZE = 52,
    HEADER_SIZE = 56,
    EXTENTS_SIZE = 276,
    EXTENTS_AT = 16,
    BLOCK_HEAD_SIZE = block_head_bits / 8,
    NOTE_LIST_FLAGS = 0xe0,  // a copy of an overlay module's note list, which is no member
    ATTRIBUTE_FLAGS = 0x06,  // in a PDSE, either marks a block that is not data
    RECORDS_PER_TRACK = 256, // that a TTR can count
    DIRECTORY_BLOCK_SIZE = 256,
    DIRECTORY_COUNT_SIZE = 2, // a block begins with how much of it is in use
    MEMBER_NAME_SIZE = 8,
    ENTRY_SIZE = MEMBER_NAME_SIZE + directory_entry_bits / 8,
    ISPF_SIZE = 30,
    LONG_ISPF_SIZE = 40,
};

#define LAST_NAME "\xff\xff\xff\xff\xff\xff\xff\xff"

#endif
