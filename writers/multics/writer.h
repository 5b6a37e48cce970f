// The state that the parts of the Multics writer share. They mirror those of the reader, and
// write.c calls them once in each pass: see area.h.
#ifndef WRITERS_MULTICS_WRITER_H
#define WRITERS_MULTICS_WRITER_H

#include "formats/multics/object/block_records.h"
#include "formats/multics/object/definition_list.h"
#include "writers/multics/area.h"

// One symbol block.
struct block {
    const struct unit *unit;
    struct area *area;  // the binder's block lies in the symbol section's own
    int64_t at, length; // in the symbol section, as of the latest pass
    struct symbol_header header;
    struct planned_tree *tree; // NULL if it has none
};

struct writer {
    struct job *job;
    const struct module *module;
    struct parts parts;
    const struct value *origins[PART_COUNT]; // of the sections
    struct map_format format;
    bool unsettled;

    struct area *segment, *areas[PART_COUNT]; // of the three table sections
    struct image text, statics;               // their contents, to their full sizes

    definition_list definitions;
    struct map listed; // by symbol

    struct block *binder; // NULL if there is none
    LIST(struct block *) blocks;
    struct map blocks_by_unit;
    struct map planned_blocks; // the block nodes of all trees, by scope
};

struct area *new_area(struct writer *w, const char *name, const char *residue_area,
                      const struct unit *unit);

// Before the first pass.
void list_definitions(struct writer *w);
void plan_blocks(struct writer *w);
struct planned_tree *plan_tree(struct writer *w, struct block *block);

// In each pass.
void write_definitions(struct writer *w);
int64_t write_hash_tables(struct writer *w);
void write_linkage(struct writer *w);
void write_symbol_section(struct writer *w);
void write_segment(struct writer *w, int64_t places[PART_COUNT]);

// The parts of the symbol section. Those that return a number give the place of what they wrote.
void begin_block(struct writer *w, struct block *block);
void write_block(struct writer *w, struct block *block);
void finish_block(struct block *block);
int64_t write_source_map(struct writer *w, const struct block *block);
int64_t write_bind_map(struct writer *w);
int64_t write_compiler_area(struct writer *w, struct block *block);
int64_t tree_root(struct planned_tree *tree);
void write_tree(struct planned_tree *tree, int64_t statement_map);
int64_t write_bcpl_area(struct writer *w, const struct block *block);
int64_t write_lisp_area(struct writer *w, const struct block *block);
void write_relocation_bits(struct writer *w, struct block *block);

// In place of a block and the object map, for an object older than the standard format.
void write_old_block(struct writer *w, struct block *block);
void write_old_map(struct writer *w, const struct section_place *sections);

// The length of a part, with the definitions if they end it.
int64_t whole_part_words(const struct writer *w, enum part part);

// Where a part's relocation bits are in the first block, as of the latest pass.
int64_t stream_place(struct writer *w, enum part part);

// The word of the text at which a row's code begins.
int64_t row_word(const struct writer *w, const struct line *line);

// The place in the symbol section of a scope's node, or of a variable's in it; -1 if it has none.
int64_t node_place(const struct writer *w, const struct scope *scope, const char *variable);

// Likewise for the Pascal node of a variable's type, but counted from its unit's compiler area.
int64_t type_node_offset(const struct writer *w, const struct scope *scope, const char *variable);

// After the last pass: sets the halfwords of code and data that point into the tables.
void set_code_pointers(struct writer *w, const int64_t places[PART_COUNT]);

static inline struct place unit_place(const struct block *block, const char *key)
{
    return (struct place){block, block->unit->origin, key, 0};
}

static inline struct place part_place(const struct writer *w, enum part part, const char *key)
{
    return (struct place){&w->origins[part], w->origins[part], key, 0};
}

// A place or size in whole words. Fails, calling it `what`, for any other.
int64_t whole_words(struct job *job, int64_t bits, const char *what);

#endif
