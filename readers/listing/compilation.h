// What the parsers find in a listing. Places count words from the start of the component's text,
// as the listing does, and -1 is none.
#ifndef READERS_LISTING_COMPILATION_H
#define READERS_LISTING_COMPILATION_H

#include "readers/listing/listing.h"
#include "readers/listing/span.h"

// Where a statement stands. Files count from 0, and lines from 1.
struct position {
    int32_t file, line;
};

static inline uint64_t position_key(struct position at)
{
    return (uint64_t)at.file << 32 | (uint32_t)at.line;
}

struct source_line {
    struct position at;
    struct span text;
};

struct line_row {
    struct position at;
    int64_t place;
};

enum name_class {
    NAME_OTHER, // a builtin function, a condition, or a generic name
    NAME_AUTOMATIC,
    NAME_STATIC,
    NAME_EXTERNAL,
    NAME_CONSTANT,
    NAME_PARAMETER,
    NAME_BASED,
    NAME_DEFINED,
    NAME_CONTROLLED,
    NAME_LABEL,
    NAME_ENTRY, // of this compilation
};

// A row of the table of names.
struct listed_name {
    const char *name;
    enum name_class class;
    int64_t place;
    int64_t offset; // of a member, in bits from its outermost structure
    int level;      // of a structure or member; for a FORTRAN parameter, its position
    struct span type;
    bool array, packed, is_unsigned, external, referenced;
    struct position declared;
    struct listed_name *namesake,
        *fellow; // the next at level 1 with its name; the next member of its statement
};

// A line of ALM that has an address.
struct assembled {
    struct position at;
    int64_t place;
    bool has_word;
    uint64_t word, sure; // the bits of `sure` are those that no binder changes
    struct span text;
};

// A FORTRAN program unit: where its names and rows begin in the compilation's lists.
struct program_unit {
    size_t first_name, first_row;
};

struct compilation {
    struct job *job;
    struct span text, body; // all of it, and what follows the heading
    enum language language;
    const char *name, *path, *translator, *time, *options;
    const char *clock; // of ALM's symbol block, as ISO 8601

    bool tables_read;
    text_list lost;
    int64_t text_words, static_origin; // the latter is the LOC of the first static word
    LIST(struct source_line) source;   // in the listing's order
    text_list paths;                   // by file number
    LIST(struct line_row) rows;
    LIST(struct listed_name *) names;
    bool blocks_listed;
    struct map adjustable; // by name, the blocks that have adjustable automatic variables
    LIST(struct assembled) assembled;
    LIST(struct program_unit) units;
};

// Each reads the tables of one translator.
void read_pl1_tables(struct compilation *c);
void read_fortran_tables(struct compilation *c);
void read_alm_tables(struct compilation *c);
void read_lisp_tables(struct compilation *c);
void read_tables(struct compilation *c);

// Runs read(c). If that fails, notes that the table is lost, and returns false.
bool read_table(struct compilation *c, const char *table, void (*read)(void *));

// What the PL/I and FORTRAN compilers print alike. The first two return false for another line.
bool take_source_line(struct compilation *c, struct span line);
bool take_line_cells(struct compilation *c, struct span line);
void read_lengths(struct compilation *c, struct span rest);

// Takes "18" or "2-18".
bool take_position(struct span *text, struct position *at);

// The time of the heading in seconds of the calendar, GMT. NULL, or why it cannot be had.
const char *heading_time(const struct compilation *c, int64_t *seconds);

#endif
