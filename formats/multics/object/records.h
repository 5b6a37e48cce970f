// The object map, the definition section and the linkage section. Names follow object_map,
// definition_dcls and object_link_dcls.incl.pl1. Pointers and lengths count words.
#ifndef FORMATS_MULTICS_OBJECT_RECORDS_H
#define FORMATS_MULTICS_OBJECT_RECORDS_H

#include "formats/layout.h"
#include "formats/multics/host/host.h"

#define WORDS(count) ((int64_t)(count)*WORD)

// Eight characters, as two words.
#define NAME_FIELDS(F, name, at) F(name##_1, at, 36, UNSIGNED) F(name##_2, (at) + 36, 36, UNSIGNED)
#define HALVES(F, upper, lower, at) F(upper, at, 18, UNSIGNED) F(lower, (at) + 18, 18, UNSIGNED)

// clang-format off
#define WHOLE_WORD(F) F(value, 0, 36, UNSIGNED)
RECORD(word, "word", WORD, WHOLE_WORD)

#define TWO_HALVES(F) HALVES(F, upper, lower, 0)
RECORD(halves, "pair of halfwords", WORD, TWO_HALVES)

// The object map is a head, a place for each section, in version 2 the text's limits, the
// format flags, and a pointer back to the head.
#define MAP_HEAD(F) F(version, 0, 36, UNSIGNED) NAME_FIELDS(F, identifier, 36)
RECORD(map_head, "object map", WORDS(3), MAP_HEAD)

#define SECTION_PLACE(F) HALVES(F, offset, length, 0)
RECORD(section_place, "object map's entry", WORD, SECTION_PLACE)

#define TEXT_LIMITS(F) HALVES(F, entry_bound, text_link_offset, 0)
RECORD(text_limits, "object map's text limits", WORD, TEXT_LIMITS)

#define MAP_FORMAT(F) \
    F(bound, 0, 1, UNSIGNED) \
    F(relocatable, 1, 1, UNSIGNED) \
    F(procedure, 2, 1, UNSIGNED) \
    F(standard, 3, 1, UNSIGNED) \
    F(separate_static, 4, 1, UNSIGNED) \
    F(links_in_text, 5, 1, UNSIGNED) \
    F(perprocess_static, 6, 1, UNSIGNED) \
    F(format_unused, 7, 29, UNSIGNED)
RECORD(map_format, "object map's format", WORD, MAP_FORMAT)

#define MAP_POINTER(F) HALVES(F, map, pointer_unused, 0)
RECORD(map_pointer, "object map pointer", WORD, MAP_POINTER)

// Pointers in the definition section count from its start.
#define DEFINITION_HEADER(F) \
    HALVES(F, first, msf_map, 0) \
    F(hash_table, 36, 18, UNSIGNED) \
    F(header_flags, 54, 18, UNSIGNED)
RECORD(definition_header, "definition header", WORDS(2), DEFINITION_HEADER)

// In a segment name, `value` leads to the next one and `segname` to its first definition.
#define DEFINITION(F) \
    HALVES(F, forward, backward, 0) \
    F(value, 36, 18, UNSIGNED) \
    F(new_format, 54, 1, UNSIGNED) \
    F(ignore, 55, 1, UNSIGNED) \
    F(entry, 56, 1, UNSIGNED) \
    F(retain, 57, 1, UNSIGNED) \
    F(argcount, 58, 1, UNSIGNED) \
    F(descriptors, 59, 1, UNSIGNED) \
    F(indirect, 60, 1, UNSIGNED) \
    F(unused, 61, 8, UNSIGNED) \
    F(class, 69, 3, UNSIGNED) \
    HALVES(F, name, segname, 72)
RECORD(definition, "definition", WORDS(3), DEFINITION)

// Heads the two hash tables and each table of duplicate names.
#define HASH_HEAD(F) F(count, 0, 36, UNSIGNED)
RECORD(hash_head, "hash table", WORD, HASH_HEAD)

#define HASH_ENTRY(F) HALVES(F, definition, block_header, 0)
RECORD(hash_entry, "hash table's entry", WORD, HASH_ENTRY)

#define EXPRESSION_WORD(F) F(type_pair, 0, 18, UNSIGNED) F(expression, 18, 18, SIGNED)
RECORD(expression_word, "expression word", WORD, EXPRESSION_WORD)

#define TYPE_PAIR(F) HALVES(F, type, trap, 0) HALVES(F, segname, offsetname, 36)
RECORD(type_pair, "type pair", WORDS(2), TYPE_PAIR)

// Each half is the place of a link.
#define TRAP_PAIR(F) HALVES(F, call, info, 0)
RECORD(trap_pair, "trap pair", WORD, TRAP_PAIR)

#define LINK_INIT(F) F(n_words, 0, 36, UNSIGNED) F(type, 36, 36, UNSIGNED)
RECORD(link_init, "initial value of a link", WORDS(2), LINK_INIT)

#define LINKAGE_HEADER(F) \
    F(pad, 0, 36, UNSIGNED) \
    HALVES(F, def_offset, first_ref, 36) \
    NAME_FIELDS(F, filled_in_later, 72) \
    NAME_FIELDS(F, unused, 144) \
    HALVES(F, link_begin, linkage_length, 216) \
    HALVES(F, segno_pad, static_length, 252)
RECORD(linkage_header, "linkage header", WORDS(8), LINKAGE_HEADER)

#define LINK(F) \
    F(header, 0, 18, SIGNED) \
    F(mbz, 18, 12, UNSIGNED) \
    F(tag, 30, 6, UNSIGNED) \
    F(expression, 36, 18, UNSIGNED) \
    F(mbz2, 54, 12, UNSIGNED) \
    F(modifier, 66, 6, UNSIGNED)
RECORD(object_link, "link", WORDS(2), LINK)

#define TRAPS_HEAD(F) F(traps_version, 0, 36, UNSIGNED) F(n_traps, 36, 36, UNSIGNED)
RECORD(traps_head, "first-reference traps", WORDS(2), TRAPS_HEAD)
// clang-format on

#define MAP_IDENTIFIER "obj_map"

// In the object map's order. Version 1 has no entry for static.
enum part { TEXT, DEFINITIONS, LINKAGE, STATIC, SYMBOL, BREAK_MAP, PART_COUNT };

// The model's names for them.
extern const char *const part_names[PART_COUNT];

struct parts {
    struct section *section[PART_COUNT]; // NULL for any that the model lacks
    int64_t
        static_bias; // words by which offsets into static count the linkage header: 0 if separate
    // In an old object, the part whose section ends with the definitions. Else DEFINITIONS.
    enum part around_definitions;
};

static inline bool is_old(const struct parts *parts)
{
    return parts->around_definitions != DEFINITIONS;
}

// Whether that word of the linkage section is static data.
bool lies_in_static(const struct parts *parts, int64_t word);

// A definition's class, or the section of a link to its own segment.
enum section_code {
    CLASS_TEXT,
    CLASS_LINKAGE,
    CLASS_SYMBOL,
    CLASS_SEGNAME,
    CLASS_STATIC,
    CLASS_SYSTEM,
    CLASS_HEAP,
    CLASS_COUNT,
};

// As links spell them: "*text", "*system".
extern const char *const section_code_names[CLASS_COUNT];

enum link_type {
    LINK_SELF_BASE = 1,
    LINK_REFNAME_BASE = 3,
    LINK_REFNAME_OFFSETNAME,
    LINK_SELF_OFFSETNAME,
    LINK_CREATE_IF_NOT_FOUND,
};

enum init_type { INIT_COPY_INFO = 3, INIT_LIST_TEMPLATE = 5, INIT_DEFERRED = 6 };

enum {
    NEW_AND_IGNORE = 0600000, // the flags of a definition header
    FAULT_TAG_2 = 046,        // marks a link that is not yet snapped
    LINKAGE_HEADER_WORDS = linkage_header_bits / WORD,
};

// The type that a link to a symbol of this name has, unless its attributes give another.
enum link_type usual_link_type(const char *name);

// The header of a linkage section of `length` words, but for its first-reference traps.
struct linkage_header usual_linkage_header(const struct parts *parts, int64_t definitions_at,
                                           int64_t length);

// Turns that into an old object's, given the places of its text, definitions and linkage.
void make_old_linkage_header(const struct parts *parts, const struct section_place *places,
                             struct linkage_header *header);

// The section code that "*system$name" begins with, or -1.
int link_section_code(const char *name);

// The slot at which a hash table's search for a name begins.
int64_t home_slot(struct job *job, const char *name, int64_t table_size);

#endif
