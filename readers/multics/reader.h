// The state that the parts of the Multics reader share. read.c calls them in the order below.
//
// Places here count words, as the format's own pointers do, from the start of the window that
// they are used with. Each entity's origin keeps the places of its records under keys that the
// writer looks for, and whatever the writer could not work out: see
// formats/multics/unexpected_fields.h.
#ifndef READERS_MULTICS_READER_H
#define READERS_MULTICS_READER_H

#include "formats/multics/object/block_records.h"
#include "formats/multics/object/definition_list.h"
#include "formats/multics/object/relocation_bits.h"
#include "formats/multics/unexpected_fields.h"

// One symbol block.
struct block {
    struct cursor window;
    int64_t at; // in the symbol section
    struct symbol_header header;
    struct symbol_header usual; // the header less its oddities
    struct unit *unit;
};

// A node of a symbol tree that code may point at. For a Pascal type, `variable` declares it, and
// the path is that of any variable that has it.
struct tree_place {
    struct scope *scope;
    struct variable *variable; // NULL for a block node
    const char *path;
};

struct object_map {
    int64_t at, version;
    struct section_place places[PART_COUNT];
};

struct stream {
    code_list codes;
    struct value *origin; // NULL if the stream is not there
};

struct reader {
    struct job *job;
    struct module *module;
    struct cursor file, windows[PART_COUNT];
    struct parts parts;
    struct map_format format;

    definition_list definitions;
    struct map definitions_by_place; // to struct listed
    int64_t definitions_end;

    LIST(struct block *) blocks; // those of the units
    struct map blocks_by_unit;   // those with a tree
    struct map tree_places;      // by place in the symbol section

    struct stream streams[STREAM_COUNT];
    struct map code_pointers; // RELOCATION_RECORD in the text, by its offset
};

void read_object_map(struct reader *r, struct image words);
void read_definitions(struct reader *r);
void read_linkage(struct reader *r);
void read_symbol_section(struct reader *r);
void check_definition_threads(struct reader *r);
void read_hash_tables(struct reader *r);
void read_relocation_bits(struct reader *r);
void read_entries(struct reader *r);
void measure_entries(struct reader *r);
void find_tree_pointers(struct reader *r);
void find_results(struct reader *r);
void find_initial_values(struct reader *r);
void check_relocation_bits(struct reader *r);

// An object older than the standard format. `last` is the place of its last word.
void read_old_map(struct reader *r, int64_t last, struct object_map *map);
void read_old_symbol_section(struct reader *r);

// A part's window, with the definitions if they end it.
static inline struct cursor whole_part(const struct reader *r, enum part part)
{
    struct cursor window = r->windows[part];
    if (is_old(&r->parts) && part == r->parts.around_definitions)
        window.size += r->windows[DEFINITIONS].size;
    return window;
}

// The parts of the symbol section.
struct block *open_block(struct reader *r, int64_t at, int64_t end);
void read_block(struct reader *r, struct block *block);
void read_source_map(struct reader *r, struct block *block, int64_t at);
bool read_bind_map(struct reader *r, struct block *binder);
void read_compiler_area(struct reader *r, struct block *block, int64_t at);
void read_tree(struct reader *r, struct block *block, int64_t root, int64_t statement_map);
// Adds a row of a statement map or line map, whose entry is at bit `at`.
void add_statement(struct reader *r, struct block *block, int64_t at, struct line line);
void read_bcpl_area(struct reader *r, struct block *block, int64_t at);
void read_lisp_area(struct reader *r, struct block *block, int64_t at);

// Whether an entry begins as the PL/I and FORTRAN compilers make them.
bool has_pl1_prologue(const struct reader *r, const struct symbol *entry);

// The relocation for a halfword of the text that points into a table, made if need be.
struct relocation *code_pointer(struct reader *r, int64_t offset, enum part table);

// The Pascal type whose node a halfword of the unit's text points at, counting from the compiler
// area; NULL if there is none. If `kind` is not TYPE_OPAQUE, only a type of that kind will do.
struct type *pascal_type_pointer(struct reader *r, const struct unit *unit, int64_t offset,
                                 enum type_kind kind);

// A string of the block's unit, by its place and length. Sets the two usual values of the fields
// that gave those. One that lies outside the block costs a warning.
const char *read_block_string(struct block *block, struct halves place, const char *what,
                              const char *key, int64_t *usual_at, int64_t *usual_length);

// Strings. Each sets `key` of the origin to the string's place, and to its padding if it has any.
const char *read_acc(const struct cursor *window, int64_t at, const char *what,
                     struct value **origin, const char *key);
// This one cuts trailing blanks, and gives NULL if nothing is left.
const char *read_string(const struct cursor *window, int64_t at, int64_t length, const char *what,
                        struct value **origin, const char *key);

static inline int64_t window_words(const struct cursor *window)
{
    return window->size / WORD;
}

#endif
