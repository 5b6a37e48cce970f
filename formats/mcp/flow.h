// Finds a module's routines from its code alone.
//
// A routine is what control reaches from an entry, through both ways of each branch and up to EXIT
// or RETN. Its entry is its stack building code, which often comes after its body. That pushes a
// cell for each declaration, and for a procedure the cell is a PCW, made by MPCW: so each routine
// leads to those inside it. Positions here count syllables.
#ifndef FORMATS_MCP_FLOW_H
#define FORMATS_MCP_FLOW_H

#include "formats/mcp/pointer.h"

struct routine {
    struct section *section;
    int64_t entry, level;
    struct routine *builder; // the one whose MPCW leads here, if any does
    int64_t cell;            // how many cells the builder pushes before this one's, or -1
    struct routine *joined;  // one of its level that it branches into, and so is a part of
    bool incomplete;         // control went where it could not be followed
};

// What is known of each syllable of a code segment.
struct syllables {
    struct routine **owner;
    bool *begins; // an operator
    int64_t count;
};

struct mcp_flow {
    struct job *job;
    const struct module *module;
    LIST(struct routine *) routines;
    size_t followed;
    struct map segments;  // code sections, by their index
    struct map syllables; // by section
};

struct mcp_flow mcp_flow_new(const struct module *module);

// The routine that has that syllable, which is made if there is none. NULL outside the code.
struct routine *mcp_routine_at(struct mcp_flow *flow, struct section *section, int64_t entry,
                               int64_t level);

// The same for a PCW's address and level.
struct routine *mcp_routine_of(struct mcp_flow *flow, uint64_t pcw);

// Follows the routines that are new, and those that they lead to.
void mcp_follow(struct mcp_flow *flow);

// The same for each MPCW in code that could not be followed.
void mcp_follow_hidden(struct mcp_flow *flow);

const struct syllables *mcp_syllables(struct mcp_flow *flow, const struct section *section) FRESH;

// Routines that no table names get these, so that they can be told from those of the directory.
#define OUTER_BLOCK_NAME "outer_block"
const char *mcp_routine_name(struct job *job, struct code_address entry) FRESH;
bool mcp_is_routine_name(const char *name);

// Whether the reader found it in the code, so that no table has to hold it.
bool mcp_is_found(const struct scope *scope);

#endif
