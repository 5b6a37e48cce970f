// Writes a model as an MCP codefile, or as its program description alone.
//
// The model is lowered into trees of entries (items.c, leaves.c, references.c), from which every
// count follows. Each segment and table is placed as soon as it is whole (place.c), so whatever
// locates it can be made next: segments, local directories, the procedure directory, the program
// description, the segment dictionary, and last Segment Zero.
#ifndef WRITERS_MCP_WRITER_H
#define WRITERS_MCP_WRITER_H

#include "formats/mcp/meaning.h"
#include "formats/mcp/pointer.h"
#include "formats/mcp/words.h"

enum { ITEM_LIMIT = 1 << 21 };

// An entry of the segment dictionary.
struct dictionary_cell {
    struct dictionary_entry entry;
    const char *intrinsic;
    const struct value *open_pcw; // the record of a PCW that takes its address from the model
};

// An entry of the procedure directory, for a scope or else for a symbol.
struct listed {
    const struct scope *scope;
    const struct symbol *symbol;
    const struct listed *parent;
    const struct value *attributes, *origin; // its records "directory_entry"
    const struct section *section;
    LIST(const struct section *) pieces; // the other segments that hold its code
    int64_t entry;                       // in bits
    struct procedure_1 fields;
    struct value *extra_segments;
};

typedef LIST(const struct relocation *) relocation_list;

struct reference_list {
    relocation_list relocations;
    const char *holder; // the name of the item that has it among its entries, if one has
    size_t records;     // how many such entries there are, for a list without a number
    bool written;
};

struct mcp_writer {
    struct job *job;
    const struct module *module;
    bool whole;        // a codefile is being made, and not only a description
    struct scope root; // the unit's, with items and scopes added for symbols that have none

    struct image file;
    bool *taken; // for each word that the file had when it was read
    int64_t old_words;
    bool packing; // the file ends with a local directory, which the next may follow at once

    struct map cells;        // by index
    struct map segments;     // a segment_place for each section
    struct map value_arrays; // by section: the type of the constant that lies there
    int64_t cell_limit, next_cell, entry_point;

    LIST(struct listed *) listed;
    struct map listed_scopes;
    struct mcp_declarations declarations;
    struct map declared; // names of the items that may hold a symbol's references

    struct map numbered_lists;     // by their attribute "list"
    struct map named_lists;        // for relocations without one: by the name of their symbol
    struct map unnumbered_records; // the named list that each stands for
    LIST(struct reference_list *) lists;
    struct reference_list loose_list; // for those without a symbol either

    int64_t items;
    bool warned_of_subclasses;
};

// Makes messages begin with the entity.
void mcp_set_subject(struct job *job, const char *kind, const char *name);

// place.c

struct place {
    int64_t sector, word;
};

enum placing { IN_NEW_SECTOR, IN_PAGES, PACKED };

void mcp_start_file(struct mcp_writer *w);

// Puts the words where the origin says if they still fit there, and otherwise at the end.
struct place mcp_place(struct mcp_writer *w, const struct image *words, const struct value *origin,
                       enum placing placing);
void mcp_finish_file(struct mcp_writer *w);

// dictionary.c

struct segment_place {
    int64_t index, sector;
};

// The first fills the entries whose indexes the model states, and the second finds the rest.
void mcp_start_dictionary(struct mcp_writer *w);
void mcp_number_segments(struct mcp_writer *w);
void mcp_place_segments(struct mcp_writer *w);
struct segment_place *mcp_segment(const struct mcp_writer *w, const struct section *section);
struct code_address mcp_address_in(const struct mcp_writer *w, const struct section *section,
                                   int64_t offset);

// Gives the address to the PCW at that index. Returns false if there is none that wants one.
bool mcp_close_pcw(struct mcp_writer *w, int64_t index, struct code_address address);

// Keeps a level 1 item's entry from any segment, and describes it if it is a new intrinsic.
void mcp_reserve_cell(struct mcp_writer *w, const struct variable *variable);

struct locator mcp_write_dictionary(struct mcp_writer *w);

// segment_zero.c

// `description` has no length if there is no BindInfo.
void mcp_write_segment_zero(struct mcp_writer *w, struct locator dictionary,
                            struct locator description);

// plan.c

// Decides what goes in the procedure directory, and completes the root.
void mcp_plan(struct mcp_writer *w);

// directory.c

// Places the local directories and the procedure directory. Returns the entry that locates the
// latter, or NULL if the module has none. `mark` is set to that of the description's locator.
struct mcp_entry *mcp_write_directory(struct mcp_writer *w, int64_t *mark);

// items.c

// `extra` is an entry that the scope itself does not give, or NULL.
entry_list mcp_lower_directory(struct mcp_writer *w, const struct scope *scope,
                               struct mcp_entry *extra);

// The same inside a local directory, or as one entry if the file had it so.
entry_list mcp_lower_contents(struct mcp_writer *w, const struct scope *scope,
                              struct mcp_entry *extra);

// Whether the variable names a value array, and so is no item.
static inline bool lies_in_section(const struct variable *variable)
{
    return expr_is(variable->location, EXPR_AT);
}

// Whether it may stand for a symbol of its name.
bool mcp_may_have_symbol(struct job *job, const struct scope *scope,
                         const struct variable *variable);

// types.c

struct keyword mcp_item_keyword(struct mcp_writer *w, const struct variable *variable);
void mcp_lower_dimensions(struct job *job, const struct variable *variable, entry_list *entries);

// references.c

void mcp_note_lists(struct mcp_writer *w, const struct value *attributes, const char *holder);
void mcp_gather_references(struct mcp_writer *w);

// The pointers of the relocations that belong to a record among "entries".
struct image mcp_references_of(struct mcp_writer *w, const struct value *record);

// Appends the list of relocations that lead to the variable's name but have no list of their
// own. If `variable` is NULL, appends the list of those relocations that have no symbol at all.
void mcp_lower_new_references(struct mcp_writer *w, const struct variable *variable,
                              entry_list *entries);
void mcp_check_references(const struct mcp_writer *w);

// leaves.c

// Appends the entries that the attribute `key` holds.
void mcp_lower_others(struct mcp_writer *w, const struct value *attributes, const char *key,
                      const struct value *origin, entry_list *entries);
void mcp_append_couples(struct job *job, struct image *words, const struct value *couples);

// tree.c

struct mcp_entry *mcp_leaf(struct job *job, enum subclass subclass, enum slot slot,
                           struct image words);
struct mcp_entry *mcp_word_leaf(struct job *job, enum subclass subclass, enum slot slot,
                                uint64_t word);
struct mcp_entry *mcp_tree(struct job *job, struct keyword keyword, enum slot slot,
                           entry_list children);

// The entries in the origin's order if that accounts for them all, and otherwise by their slots.
// An order may take the `optional` entry or leave it; without one it is taken if `usual`.
entry_list mcp_arrange(struct job *job, const entry_list *entries, const struct value *origin,
                       struct mcp_entry *optional, bool usual);

struct image mcp_flatten(struct job *job, const entry_list *entries);

// Adds the zeros that followed a table, as its origin counts them.
void mcp_pad(struct job *job, struct image *words, const struct value *origin);

#endif
