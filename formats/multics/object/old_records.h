// Object segments from before the standard format of 1972. Names follow `old_map` and `osb` in
// object_info_.pl1, and symbol_header.incl.pl1.
//
// The definitions have no section of their own, but end the text or the linkage section. They have
// no header, no segment names and no hash table. Three of them lead to the relocation bits.
#ifndef FORMATS_MULTICS_OBJECT_OLD_RECORDS_H
#define FORMATS_MULTICS_OBJECT_OLD_RECORDS_H

#include "formats/multics/object/records.h"

// clang-format off
// The last word is the start of a fourth entry, for the break map, and leads to the map itself.
#define OLD_PLACE(F, name, at) F(name##_offset, at, 36, UNSIGNED) F(name##_bits, (at) + 36, 36, UNSIGNED)
#define OLD_MAP(F) \
    NAME_FIELDS(F, sentinel, 0) \
    NAME_FIELDS(F, second_sentinel, 72) \
    OLD_PLACE(F, text, 144) \
    OLD_PLACE(F, link, 216) \
    OLD_PLACE(F, symbol, 288)
RECORD(old_map, "old object map", WORDS(10), OLD_MAP)

// Followed by its name, as an ACC string.
#define OLD_DEFINITION(F) \
    HALVES(F, forward, trap, 0) \
    F(value, 36, 18, UNSIGNED) \
    F(new_format, 54, 1, UNSIGNED) \
    F(unused, 55, 14, UNSIGNED) \
    F(class, 69, 3, UNSIGNED)
RECORD(old_definition, "old definition", WORDS(2), OLD_DEFINITION)

// A string's offset from the header and its length count bits.
#define STRING_FIELDS(F, name, at) \
    F(name##_offset, at, 36, UNSIGNED) HALVES(F, name##_code, name##_length, (at) + 36)

#define OLD_HEADER(F) \
    STRING_FIELDS(F, translator, 0) \
    STRING_FIELDS(F, version, 72) \
    NAME_FIELDS(F, translator_date, 144) \
    NAME_FIELDS(F, translation_date, 216) \
    HALVES(F, root, extension, 288) \
    HALVES(F, map, n_files, 324) \
    HALVES(F, next_header, bind_indicator, 360) \
    HALVES(F, text_size, link_size, 396) \
    STRING_FIELDS(F, program, 432)
RECORD(old_header, "old symbol header", WORDS(14), OLD_HEADER)

#define OLD_RELOCATION_HEAD(F) F(n_bits, 0, 36, UNSIGNED)
RECORD(old_relocation_head, "relocation bits", WORD, OLD_RELOCATION_HEAD)
// clang-format on

#define OLD_SENTINEL INT64_C(0525252525252)
#define OTHER_SENTINEL INT64_C(0252525252525) // may stand for the second

enum {
    STRING_CODE = 0240000,
    DEFINITIONS_IN_LINK = 020, // the first word of the linkage header
};

// `last` is the place of the last word that is not zero.
static inline bool has_old_map(const struct image *words, int64_t last)
{
    uint64_t at = image_unit(words, last);
    return at < (uint64_t)last && image_unit(words, at) == OLD_SENTINEL &&
           image_unit(words, at + 1) == OLD_SENTINEL;
}

// The names of the definitions that lead to relocation bits. Only three parts have them.
static const char *const old_stream_names[PART_COUNT] = {
    [TEXT] = "rel_text", [LINKAGE] = "rel_link", [SYMBOL] = "rel_symbol"};

#endif
