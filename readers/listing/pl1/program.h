// A listed PL/I program: its blocks, and the statements that declare names.
//
// Include files make most declarations, and the program uses few of them. So the source is only
// scanned for its statements, and a declaration is parsed when the table of names leads to it.
#ifndef READERS_LISTING_PL1_PROGRAM_H
#define READERS_LISTING_PL1_PROGRAM_H

#include "readers/listing/compilation.h"
#include "readers/listing/pl1/tokens.h"

enum block_kind { BLOCK_PROCEDURE, BLOCK_BEGIN, BLOCK_ON_UNIT };

struct source_block {
    enum block_kind kind;
    struct source_block *parent; // NULL for the external procedure
    struct statement *opening;
    size_t first_line, last_line;     // indexes among the source's lines
    LIST(struct statement *) entries; // of a procedure, its own statement first
    struct scope *scope;              // once it is joined
};

// One that has a label, or opens a block, or is a declaration.
struct statement {
    struct position at;
    struct source_block *block;
    struct source_block *entered; // by a procedure or entry statement, whose labels lie outside it
    text_list labels, parameters;
    const char *declarations, *result; // their text
    bool parsed;
    LIST(struct declared *) declared; // the names at level 1
    struct statement *fellow;         // the next on its line
};

// Extents are kept as the places of their text.
struct attributes {
    enum type_kind kind; // TYPE_OPAQUE if none is stated
    bool floating, decimal, complex, varying, is_unsigned;
    enum { ALIGNMENT_UNSTATED, ALIGNED, UNALIGNED } alignment;
    const char *precision, *length, *picture, *dimensions, *like, *based, *initial;
};

struct declared {
    const char *name;
    int64_t level;
    struct attributes is;
    LIST(struct declared *) members;
};

struct program {
    struct job *job;
    struct compilation *listing;
    LIST(struct source_block *) blocks; // each before those inside it
    struct map statements;              // by position
    struct map names, rows;             // the listed names: level 1 by name, members by position
    struct map replacements;            // of %replace: the text of each value
    bool has_defaults;
};

// Fails if the blocks do not nest. The maps of names are then still whole.
void scan_program(struct program *program);

// These give NULL if there is none.
struct statement *labelled_statement(const struct program *program, const struct listed_name *name);
struct declared *declaration_of(struct program *program, const struct listed_name *name,
                                struct statement **statement);
// The declaration at level 1 that a name has in a block.
const struct listed_name *visible_name(struct program *program, const char *name,
                                       const struct source_block *block);

// Reads attributes up to a comma, a closing bracket or a semicolon.
void read_attributes(struct tokens *t, struct attributes *is);

#endif
