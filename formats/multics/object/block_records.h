// The symbol section, apart from the symbol tree. Names follow std_symbol_header, source_map,
// bind_map, pl1_symbol_block, statement_map and lisp_symb_tree.incl.pl1, and bcpl_cg8.bcpl.
// Pointers count words from the symbol block's header; the length of a string counts characters.
#ifndef FORMATS_MULTICS_OBJECT_BLOCK_RECORDS_H
#define FORMATS_MULTICS_OBJECT_BLOCK_RECORDS_H

#include "formats/multics/object/records.h"

// clang-format off
// `next_block` alone counts from the start of the section.
#define SYMBOL_HEADER(F) \
    F(dcl_version, 0, 36, UNSIGNED) \
    NAME_FIELDS(F, identifier, 36) \
    F(gen_number, 108, 36, UNSIGNED) \
    NAME_FIELDS(F, gen_created, 144) \
    NAME_FIELDS(F, object_created, 216) \
    NAME_FIELDS(F, generator, 288) \
    HALVES(F, gen_version, gen_version_size, 360) \
    HALVES(F, userid, userid_size, 396) \
    HALVES(F, comment, comment_size, 432) \
    HALVES(F, text_boundary, stat_boundary, 468) \
    HALVES(F, source_map, area_pointer, 504) \
    HALVES(F, backpointer, block_size, 540) \
    HALVES(F, next_block, rel_text, 576) \
    HALVES(F, rel_def, rel_link, 612) \
    HALVES(F, rel_symbol, mini_truncate, 648) \
    HALVES(F, maxi_truncate, header_unused, 684)
RECORD(symbol_header, "symbol block header", WORDS(20), SYMBOL_HEADER)

#define SOURCE_MAP(F) F(source_map_version, 0, 36, UNSIGNED) F(number, 36, 36, UNSIGNED)
RECORD(source_map, "source map", WORDS(2), SOURCE_MAP)

#define SOURCE_ENTRY(F) \
    HALVES(F, pathname, pathname_size, 0) \
    F(uid, 36, 36, UNSIGNED) \
    NAME_FIELDS(F, dtm, 72)
RECORD(source_entry, "source map's entry", WORDS(4), SOURCE_ENTRY)

#define BIND_MAP(F) F(version, 0, 36, UNSIGNED) F(n_components, 36, 36, UNSIGNED)
RECORD(bind_map, "bind map", WORDS(2), BIND_MAP)

#define COMPONENT(F) \
    HALVES(F, name, name_lng, 0) \
    NAME_FIELDS(F, comp_name, 36) \
    HALVES(F, text_start, text_lng, 108) \
    HALVES(F, stat_start, stat_lng, 144) \
    HALVES(F, symb_start, symb_lng, 180) \
    HALVES(F, defblock, n_blocks, 216)
RECORD(component, "bind map's component", WORDS(7), COMPONENT)

// Ends a bind map of version 2, and is followed by two dates as text.
#define BINDFILE(F) HALVES(F, bf_name, bf_name_lng, 0)
RECORD(bindfile, "bind map's bindfile", WORD, BINDFILE)

#define COMPILER_AREA(F) \
    F(area_version, 0, 36, UNSIGNED) \
    NAME_FIELDS(F, area_identifier, 36) \
    F(has_profile, 108, 1, UNSIGNED) \
    F(has_table, 109, 1, UNSIGNED) \
    F(has_map, 110, 1, UNSIGNED) \
    F(flow, 111, 1, UNSIGNED) \
    F(io, 112, 1, UNSIGNED) \
    F(table_removed, 113, 1, UNSIGNED) \
    F(long_profile, 114, 1, UNSIGNED) \
    F(area_pad, 115, 29, UNSIGNED) \
    F(greatest_severity, 144, 36, SIGNED) \
    HALVES(F, root, profile, 180) \
    HALVES(F, map_first, map_last, 216) \
    HALVES(F, segname, segname_size, 252)
RECORD(compiler_area, "compiler area", WORDS(8), COMPILER_AREA)

#define STATEMENT(F) \
    F(location, 0, 18, UNSIGNED) \
    F(file, 18, 8, UNSIGNED) \
    F(line, 26, 14, UNSIGNED) \
    F(statement, 40, 5, UNSIGNED) \
    F(start, 45, 18, UNSIGNED) \
    F(length, 63, 9, UNSIGNED)
RECORD(statement, "statement map's entry", WORDS(2), STATEMENT)

#define RELOCATION_HEAD(F) F(version, 0, 36, UNSIGNED) F(n_bits, 36, 36, UNSIGNED)
RECORD(relocation_head, "relocation bits", WORDS(2), RELOCATION_HEAD)

// BCPL's area. Its symbol table was never implemented, and is one word of zeros.
#define BCPL_AREA(F) HALVES(F, symbol_table, line_map, 0)
RECORD(bcpl_area, "BCPL area", WORD, BCPL_AREA)

#define BCPL_MAP(F) HALVES(F, text_length, count, 0)
RECORD(bcpl_map, "BCPL line map", WORD, BCPL_MAP)

// The binder does not relocate `location`.
#define BCPL_LINE(F) F(location, 0, 18, UNSIGNED) F(file, 18, 5, UNSIGNED) F(line, 23, 13, UNSIGNED)
RECORD(bcpl_line, "BCPL line map's entry", WORD, BCPL_LINE)

// LISP's area lists what the loader must make. Its pointers count from this root.
#define LISP_ROOT(F) \
    F(version, 0, 36, UNSIGNED) \
    F(number_objects, 36, 36, UNSIGNED) \
    HALVES(F, fixnums, flonums, 72) \
    HALVES(F, strings, bignums, 108) \
    HALVES(F, atoms, conses, 144) \
    F(subr_block_size, 180, 36, UNSIGNED) \
    HALVES(F, entries, constants, 216) \
    HALVES(F, links, actions, 252) \
    HALVES(F, array_links, pad, 288)
RECORD(lisp_root, "LISP symbol root", WORDS(9), LISP_ROOT)

#define LISP_BLOCK(F) F(count, 0, 36, UNSIGNED)
RECORD(lisp_block, "LISP block", WORD, LISP_BLOCK)

#define LISP_STRING(F) F(length, 0, 36, UNSIGNED)
RECORD(lisp_string, "LISP string", WORD, LISP_STRING)

#define LISP_BIGNUM(F) F(sign, 0, 18, UNSIGNED) F(precision, 18, 18, UNSIGNED)
RECORD(lisp_bignum, "LISP bignum", WORD, LISP_BIGNUM)
// clang-format on

#define BLOCK_IDENTIFIER "symbtree"
#define BINDER_IDENTIFIER "bind_map"
#define AREA_IDENTIFIER "pl1info"
// Once bound, the pointers of these blocks count from the section: see cds components.
#define DATA_SEGMENT_IDENTIFIER "symbol_t"

enum {
    BIND_MAP_VERSION = 2,
    BINDFILE_DATE_LENGTH = 24,
    USUAL_BOUNDARY = 2,
    LISP_VERSION = 2,
    // The last entry of a statement map.
    END_FILE = 0377,
    END_LINE = 037777,
    END_STATEMENT = 037,
};

enum lisp_item { LISP_WORDS, LISP_PAIRS, LISP_HALVES, LISP_STRINGS, LISP_BIGNUMS };
enum lisp_total { LISP_OBJECTS, LISP_SUBR_BLOCK, LISP_UNCOUNTED };

// One block of LISP's area: a count, and that many items.
struct lisp_list {
    const char *name; // in the unit's attributes
    size_t pointer;   // its offset in struct lisp_root
    enum lisp_item item;
    enum lisp_total total; // which sum in the root counts it
};

// In the order in which the compiler writes them. The last has no name.
extern const struct lisp_list lisp_lists[];

static inline int64_t *lisp_pointer(struct lisp_root *root, const struct lisp_list *list)
{
    return (int64_t *)root + list->pointer / sizeof(int64_t);
}

// The binder's block is the section less the components, which lie before its user's name.
int64_t binder_block_size(const struct symbol_header *header, int64_t section_length);

enum language language_of_generator(const char *generator);
const char *generator_of_language(enum language language);

// Whether the language's compiler writes a compiler area.
bool usually_has_compiler_area(enum language language);

#endif
